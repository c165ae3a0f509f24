import { cubeRule, type QuadratureRule, simplexRule } from './quadrature.js';
import { type Edges, linearSimplex, type ShapeFunctions, tensorProduct } from './shapes.js';

/** A reference domain, as Gmsh numbers it. */
export interface Polytope {
  readonly vertices: readonly (readonly number[])[];
  readonly edges: Edges;
  /** The vertices of each face, ordered so that its normal points outward. */
  readonly faces: readonly (readonly number[])[];
  /** The functions that interpolate between the vertices. */
  readonly linear: ShapeFunctions;
  readonly rule: (degree: number) => QuadratureRule;
}

type Skeleton = Omit<Polytope, 'linear' | 'rule'>;

function simplex(skeleton: Skeleton): Polytope {
  const dimension = skeleton.vertices[0].length;
  return { ...skeleton, linear: linearSimplex(dimension), rule: (degree) => simplexRule(dimension, degree) };
}

function cube(skeleton: Skeleton): Polytope {
  const dimension = skeleton.vertices[0].length;
  const linear = tensorProduct(dimension, 1, Float64Array.from(skeleton.vertices.flat()));
  return { ...skeleton, linear, rule: (degree) => cubeRule(dimension, degree) };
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

/** The middle of each edge. */
export function midpoints({ vertices, edges }: Polytope): number[][] {
  return edges.map(([i, j]) => vertices[i].map((x, k) => (x + vertices[j][k]) / 2));
}
