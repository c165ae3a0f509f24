import { cellKind } from '../cells/kinds.js';
import { CellValues } from '../elements/cell-values.js';
import { isAffine, type ReferenceElement, referenceElement } from '../elements/reference-element.js';
import { centreOf, elementAt } from '../locate/nearest.js';
import type { Mesh } from '../mesh.js';
import { ruleAt } from './tangles.js';

/** The edges from the first vertex of the regular tetrahedron, and so of the regular triangle. */
const REGULAR = [
  [1, 0, 0],
  [1 / 2, Math.sqrt(3) / 2, 0],
  [1 / 2, Math.sqrt(3) / 6, Math.sqrt(2 / 3)],
];

/** The cell of the worst shape. */
export interface WorstCell {
  readonly cell: number;
  /** 1 for a regular cell of any size, and 0 for a flat one. */
  readonly quality: number;
  readonly centre: number[];
}

/** Judges cells by the mean ratio (Knupp, 2001) of their map from the regular cell, at the worst of their nodes. */
export function findWorstCell(mesh: Mesh): WorstCell {
  let worst = { cell: 0, quality: Infinity };
  let first = 0;
  const map = new Float64Array(9);
  for (const block of mesh.blocks) {
    const element = referenceElement(block.type);
    const { dimension, nodeCount } = element;
    const regular = regularNodes(element);
    const rule = isAffine(element) ? element.quadrature(0) : ruleAt(cellKind(block.type).nodes);
    const values = new CellValues(mesh, block, rule);
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      for (let q = 0; q < values.pointCount; q++) {
        map.fill(0);
        for (let a = 0; a < nodeCount; a++) {
          for (let i = 0; i < dimension; i++) {
            for (let k = 0; k < dimension; k++) {
              map[3 * i + k] += regular[a][i] * values.gradient[(q * nodeCount + a) * dimension + k];
            }
          }
        }
        const quality = meanRatio(map, dimension) || 0;
        if (quality < worst.quality) worst = { cell: first + cell, quality };
      }
    }
    first += values.cellCount;
  }
  return { ...worst, centre: centreOf(mesh, elementAt(mesh.blocks, worst.cell)) };
}

function regularNodes({ type, dimension, vertexCount }: ReferenceElement): readonly (readonly number[])[] {
  const { nodes } = cellKind(type);
  if (vertexCount === 2 ** dimension) return nodes;
  if (vertexCount > dimension + 1) return nodes.map(([r, s, t]) => [r + s * REGULAR[1][0], s * REGULAR[1][1], t / 2]);
  return nodes.map((xi) => xi.map((_, k) => xi.reduce((sum, x, i) => sum + x * REGULAR[i][k], 0)));
}

/** d |det J|^(2/d) / |J|², for the inverse J of the leading corner of a 3 × 3 array. */
function meanRatio(A: Float64Array, dimension: number): number {
  if (dimension === 1) return 1;
  if (dimension === 2)
    return (2 * Math.abs(A[0] * A[4] - A[1] * A[3])) / (A[0] ** 2 + A[1] ** 2 + A[3] ** 2 + A[4] ** 2);
  let determinant = 0;
  let squares = 0;
  for (let i = 0; i < 3; i++) {
    const below = 3 * ((i + 1) % 3);
    const above = 3 * ((i + 2) % 3);
    for (let k = 0; k < 3; k++) {
      const cofactor =
        A[below + ((k + 1) % 3)] * A[above + ((k + 2) % 3)] - A[below + ((k + 2) % 3)] * A[above + ((k + 1) % 3)];
      squares += cofactor ** 2;
      if (i === 0) determinant += A[k] * cofactor;
    }
  }
  return (3 * Math.abs(determinant) ** (4 / 3)) / squares;
}
