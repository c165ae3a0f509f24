import { InputError } from '@mor/core';
import { cellKind, type CellType } from '../cells/kinds.js';
import type { QuadratureRule } from './quadrature.js';
import type { Edges, ShapeFunctions } from './shapes.js';

export type { CellType };

/**
 * A Lagrange element. Lines, quadrangles and hexahedra span [-1, 1]; triangles and tetrahedra are the unit simplex;
 * a prism is the unit triangle times [-1, 1].
 */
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
  /** The type of the first face. Only a prism has faces of another type too. */
  readonly faceType: CellType;
  readonly faceTypes: readonly CellType[];
  /** The nodes of each face, ordered so that its normal points outward. */
  readonly faces: readonly (readonly number[])[];
  /** A rule with positive weights that is exact up to `degree`; on quadrangles and hexahedra, up to that degree in each variable. */
  readonly quadrature: (degree: number) => QuadratureRule;
}

const elements = new Map<CellType, ReferenceElement>();

/** The element of a cell type. It is shared: do not change its arrays. */
export function referenceElement(type: CellType): ReferenceElement {
  let element = elements.get(type);
  if (!element) elements.set(type, (element = createElement(type)));
  return element;
}

function createElement(type: CellType): ReferenceElement {
  const { polytope, order, nodes, shapes, faces } = cellKind(type);
  return {
    type,
    dimension: nodes[0].length,
    order,
    nodeCount: nodes.length,
    vertexCount: polytope.vertices.length,
    nodes: Float64Array.from(nodes.flat()),
    edges: polytope.edges,
    faceType: faces[0]?.type ?? type,
    faceTypes: faces.map((face) => face.type),
    faces: faces.map((face) => face.nodes),
    ...shapes,
    quadrature(degree) {
      if (!Number.isInteger(degree) || degree < 0) {
        throw new InputError(`A quadrature degree must be a whole number from 0 up, not ${degree}.`);
      }
      return polytope.rule(degree);
    },
  };
}

/** Whether the map from the reference cell is always linear, so that its Jacobian is constant. */
export function isAffine({ nodeCount, dimension }: ReferenceElement): boolean {
  return nodeCount === dimension + 1;
}
