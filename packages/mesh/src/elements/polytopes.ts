import { cubeRule, prismRule, type QuadratureRule, simplexRule } from './quadrature.js';
import { type Edges, extruded, linearSimplex, type ShapeFunctions, tensorProduct } from './shapes.js';

/** A reference domain, as Gmsh numbers it. */
export interface Polytope {
  readonly vertices: readonly (readonly number[])[];
  readonly edges: Edges;
  /** The vertices of each face, ordered so that its normal points outward. */
  readonly faces: readonly (readonly number[])[];
  /** The functions that interpolate between the vertices. */
  readonly linear: ShapeFunctions;
  readonly rule: (degree: number) => QuadratureRule;
  /** How far a point is outside, in reference coordinates; 0 or less if it is inside. */
  readonly excess: (xi: ArrayLike<number>) => number;
}

type Skeleton = Omit<Polytope, 'linear' | 'rule' | 'excess'>;

function simplexExcess(xi: ArrayLike<number>, dimension: number): number {
  let excess = -Infinity;
  let sum = 0;
  for (let k = 0; k < dimension; k++) {
    excess = Math.max(excess, -xi[k]);
    sum += xi[k];
  }
  return Math.max(excess, sum - 1);
}

function cubeExcess(xi: ArrayLike<number>): number {
  let farthest = 0;
  for (let k = 0; k < xi.length; k++) farthest = Math.max(farthest, Math.abs(xi[k]));
  return farthest - 1;
}

function simplex(skeleton: Skeleton): Polytope {
  const dimension = skeleton.vertices[0].length;
  return {
    ...skeleton,
    linear: linearSimplex(dimension),
    rule: (degree) => simplexRule(dimension, degree),
    excess: (xi) => simplexExcess(xi, dimension),
  };
}

function cube(skeleton: Skeleton): Polytope {
  const dimension = skeleton.vertices[0].length;
  const linear = tensorProduct(dimension, 1, Float64Array.from(skeleton.vertices.flat()));
  return { ...skeleton, linear, rule: (degree) => cubeRule(dimension, degree), excess: cubeExcess };
}

export const POINT: Polytope = {
  ...simplex({ vertices: [[]], edges: [], faces: [] }),
  rule: (degree) => cubeRule(0, degree),
};

export const LINE = cube({ vertices: [[-1], [1]], edges: [[0, 1]], faces: [[0], [1]] });

// prettier-ignore
export const TRIANGLE = simplex({
  vertices: [[0, 0], [1, 0], [0, 1]],
  edges: [[0, 1], [1, 2], [2, 0]],
  faces: [[0, 1], [1, 2], [2, 0]],
});

// prettier-ignore
export const QUADRANGLE = cube({
  vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
  edges: [[0, 1], [1, 2], [2, 3], [3, 0]],
  faces: [[0, 1], [1, 2], [2, 3], [3, 0]],
});

// prettier-ignore
export const TETRAHEDRON = simplex({
  vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
  edges: [[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
  faces: [[0, 2, 1], [0, 1, 3], [0, 3, 2], [3, 1, 2]],
});

// prettier-ignore
export const HEXAHEDRON = cube({
  vertices: [[-1, -1, -1], [1, -1, -1], [1, 1, -1], [-1, 1, -1], [-1, -1, 1], [1, -1, 1], [1, 1, 1], [-1, 1, 1]],
  edges: [[0, 1], [0, 3], [0, 4], [1, 2], [1, 5], [2, 3], [2, 6], [3, 7], [4, 5], [4, 7], [5, 6], [6, 7]],
  faces: [[0, 3, 2, 1], [0, 1, 5, 4], [0, 4, 7, 3], [1, 2, 6, 5], [2, 3, 7, 6], [4, 5, 6, 7]],
});

const PRISM_VERTICES = LINE.vertices.flatMap(([z]) => TRIANGLE.vertices.map((xy) => [...xy, z]));

// prettier-ignore
export const PRISM: Polytope = {
  vertices: PRISM_VERTICES,
  edges: [[0, 1], [0, 2], [0, 3], [1, 2], [1, 4], [2, 5], [3, 4], [3, 5], [4, 5]],
  faces: [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [0, 3, 5, 2], [1, 2, 5, 4]],
  linear: extruded(
    { nodes: TRIANGLE.vertices, shapes: TRIANGLE.linear },
    { nodes: LINE.vertices, shapes: LINE.linear },
    Float64Array.from(PRISM_VERTICES.flat()),
  ),
  rule: prismRule,
  excess: (xi) => Math.max(simplexExcess(xi, 2), Math.abs(xi[2]) - 1),
};

/** The middle of each edge. */
export function midpoints({ vertices, edges }: Polytope): number[][] {
  return edges.map(([i, j]) => vertices[i].map((x, k) => (x + vertices[j][k]) / 2));
}

/** The centre of each face with four corners. */
export function quadrangleCentres({ vertices, faces }: Polytope): number[][] {
  const quadrangles = faces.filter((face) => face.length === 4);
  return quadrangles.map(([i, , j]) => vertices[i].map((x, k) => (x + vertices[j][k]) / 2));
}

/** The vertices of the edge, face or cell that a point is inside. */
export function supportOf({ vertices, linear }: Polytope, xi: ArrayLike<number>): number[] {
  const weights = new Float64Array(vertices.length);
  linear.shape(xi, weights);
  return [...weights.keys()].filter((a) => weights[a] > 1e-9);
}
