import { didYouMean, InputError } from '@mor/core';
import { cubeRule, type QuadratureRule, simplexRule } from './quadrature.js';
import {
  type Edges,
  linearSimplex,
  quadraticSimplex,
  serendipity,
  type ShapeFunctions,
  tensorProduct,
} from './shapes.js';

/** A kind of cell and its number of nodes. Node order and reference cells are Gmsh's. */
export type CellType = 'point' | 'line2' | 'line3' | 'tri3' | 'tri6' | 'quad4' | 'quad8' | 'quad9' | 'tet4' | 'tet10';

/** A Lagrange element. Lines and quadrangles span [-1, 1]; triangles and tetrahedra are the unit simplex. */
export interface ReferenceElement extends ShapeFunctions {
  readonly type: CellType;
  readonly dimension: number;
  readonly order: number;
  readonly nodeCount: number;
  /** The vertices are the first nodes. */
  readonly vertexCount: number;
  /** Reference coordinates, `nodes[a * dimension + k]`. */
  readonly nodes: Float64Array;
  /** The ends of each edge. At order 2, node `vertexCount + e` lies on edge `e`. */
  readonly edges: Edges;
  readonly faceType: CellType;
  /** The nodes of each face, ordered so that its normal points outward. */
  readonly faces: readonly (readonly number[])[];
  /** A rule with positive weights that is exact up to `degree`; on quadrangles, up to that degree in each variable. */
  readonly quadrature: (degree: number) => QuadratureRule;
}

interface Polytope {
  readonly vertices: number[][];
  readonly edges: Edges;
  readonly faces: number[][];
}

// prettier-ignore
const POLYTOPES = {
  point: { vertices: [[]], edges: [], faces: [] },
  line: { vertices: [[-1], [1]], edges: [[0, 1]], faces: [[0], [1]] },
  triangle: { vertices: [[0, 0], [1, 0], [0, 1]], edges: [[0, 1], [1, 2], [2, 0]], faces: [[0, 1], [1, 2], [2, 0]] },
  quadrangle: {
    vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
    edges: [[0, 1], [1, 2], [2, 3], [3, 0]],
    faces: [[0, 1], [1, 2], [2, 3], [3, 0]],
  },
  tetrahedron: {
    vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    edges: [[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
    faces: [[0, 2, 1], [0, 1, 3], [0, 3, 2], [3, 1, 2]],
  },
} satisfies Record<string, Polytope>;

const DEFINITIONS: Readonly<Record<CellType, [keyof typeof POLYTOPES, order: number, faceType: CellType]>> = {
  point: ['point', 1, 'point'],
  line2: ['line', 1, 'point'],
  line3: ['line', 2, 'point'],
  tri3: ['triangle', 1, 'line2'],
  tri6: ['triangle', 2, 'line3'],
  quad4: ['quadrangle', 1, 'line2'],
  quad8: ['quadrangle', 2, 'line3'],
  quad9: ['quadrangle', 2, 'line3'],
  tet4: ['tetrahedron', 1, 'tri3'],
  tet10: ['tetrahedron', 2, 'tri6'],
};

const elements = new Map<CellType, ReferenceElement>();

/** The element of a cell type. It is shared: do not change its arrays. */
export function referenceElement(type: CellType): ReferenceElement {
  let element = elements.get(type);
  if (!element) elements.set(type, (element = createElement(type)));
  return element;
}

function createElement(type: CellType): ReferenceElement {
  if (!Object.hasOwn(DEFINITIONS, type)) {
    const types = Object.keys(DEFINITIONS);
    throw new InputError(`"${type}" is not a cell type. They are ${types.join(', ')}.${didYouMean(`${type}`, types)}`);
  }
  const [name, order, faceType] = DEFINITIONS[type];
  const { vertices, edges, faces }: Polytope = POLYTOPES[name];
  const dimension = vertices[0].length;
  const isSimplex = name !== 'line' && name !== 'quadrangle';

  const points = [...vertices];
  if (order === 2) points.push(...edges.map(([i, j]) => vertices[i].map((x, k) => (x + vertices[j][k]) / 2)));
  if (type === 'quad9') points.push([0, 0]);
  const nodes = Float64Array.from(points.flat());

  const midNodes = (face: number[]): number[] =>
    referenceElement(faceType).edges.map(
      (ends) => vertices.length + edges.findIndex((edge) => ends.every((end) => edge.includes(face[end]))),
    );
  const shapes = (): ShapeFunctions => {
    if (isSimplex) return order === 1 ? linearSimplex(dimension) : quadraticSimplex(dimension, edges);
    return type === 'quad8' ? serendipity(nodes) : tensorProduct(dimension, order, nodes);
  };
  return {
    type,
    dimension,
    order,
    nodeCount: points.length,
    vertexCount: vertices.length,
    nodes,
    edges,
    faceType,
    faces: order === 1 ? faces : faces.map((face) => [...face, ...midNodes(face)]),
    ...shapes(),
    quadrature(degree) {
      if (!Number.isInteger(degree) || degree < 0) {
        throw new InputError(`A quadrature degree must be a whole number from 0 up, not ${degree}.`);
      }
      return isSimplex && dimension > 0 ? simplexRule(dimension, degree) : cubeRule(dimension, degree);
    },
  };
}

/** Whether the map from the reference cell is always linear, so that its Jacobian is constant. */
export function isAffine({ nodeCount, dimension }: ReferenceElement): boolean {
  return nodeCount === dimension + 1;
}
