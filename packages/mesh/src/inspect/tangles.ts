import { InputError } from '@mor/core';
import { blockSize, type CellBlock, countCells } from '../blocks.js';
import { cellKind, type CellType } from '../cells/kinds.js';
import { CellValues } from '../elements/cell-values.js';
import type { QuadratureRule } from '../elements/quadrature.js';
import { isAffine, referenceElement } from '../elements/reference-element.js';
import { centreOf, elementAt } from '../locate/nearest.js';
import type { Mesh } from '../mesh.js';
import { longestSide, showPoint } from './words.js';

/** det J may be zero at a corner, as at a crack tip or a cusp. Below this share of its largest value, it is a fold. */
const FOLD = -0.01;

/** A cell whose det J at the nodes stays above this share of its largest value needs no closer look. */
const SAFE = 0.4;

/** The divisions of an edge in that closer look. */
const DIVISIONS = 12;

export const FOLD_CURE = 'Check the order of its nodes, or mesh finer where the boundary curves.';

/** Throws, unless the cells are only concave; for those it returns a warning. */
export function refuseTangle(mesh: Mesh, { kind, message }: Tangle): string {
  const refusal = (cure: string): InputError => new InputError(`${message} ${cure}`, { file: mesh.source });
  if (kind === 'folded') throw refusal(FOLD_CURE);
  if (kind === 'inverted')
    throw refusal('A cell is inverted there, or a region is meshed twice. Mend its nodes, or mesh again.');
  return `${message} Gradients and stresses are wrong at such a corner. Mesh finer there, or with ${mesh.dimension === 2 ? 'triangles' : 'tetrahedra'}.`;
}

/** Cells that cover some space twice. */
export interface Tangle {
  /** `concave`: straight cells with a reflex corner, which still tile the domain. */
  readonly kind: 'inverted' | 'folded' | 'concave';
  readonly message: string;
  readonly cells: readonly number[];
}

/** Finds cells that lie on the same side of a face that they share, or that fold over themselves anywhere. */
export function findTangle(mesh: Mesh): Tangle | undefined {
  const place = (point: ArrayLike<number>): string => showPoint(point, longestSide(mesh.bounds()));
  const folds = mesh.blocks
    .flatMap((block, i) => findFolds(mesh, block, countCells(mesh.blocks.slice(0, i))))
    .sort((a, b) => a.ratio - b.ratio);
  const [worst] = folds;
  const cells = folds.map(({ cell }) => cell);
  const among = folds.length > 1 ? `, the worst of ${folds.length} such cells` : '';
  if (worst && mesh.order > 1) {
    const message = `the ${worst.type} cell near ${place(worst.point)} is folded over itself${among}.`;
    return { kind: 'folded', message, cells };
  }
  const { faces, creases } = mesh.faceTable();
  if (creases.length > 0) {
    const where = place(centreOf(mesh, elementAt(faces.blocks, creases[0])));
    const more = creases.length > 1 ? `, and at ${creases.length - 1} more` : '';
    const message = `the mesh is tangled: two cells overlap at the face near ${where}${more}.`;
    return { kind: 'inverted', message, cells: creases.flatMap((face) => [faces.inside[face], faces.outside[face]]) };
  }
  return (
    worst && {
      kind: 'concave',
      cells,
      message: `the ${worst.type} cell at ${place(worst.point)} is not convex${among}.`,
    }
  );
}

interface Fold {
  readonly cell: number;
  readonly type: CellType;
  readonly ratio: number;
  readonly point: Float64Array;
}

function findFolds(mesh: Mesh, block: CellBlock, first: number): Fold[] {
  const element = referenceElement(block.type);
  if (isAffine(element)) return [];
  const atNodes = new CellValues(mesh, block, ruleAt(cellKind(block.type).nodes));
  let everywhere: CellValues | undefined;
  const isStraight = straightnessTest(mesh, block);
  const folds: Fold[] = [];
  for (let cell = 0, count = blockSize(block); cell < count; cell++) {
    if (isStraight(cell) || leastJacobian(atNodes, cell) > SAFE) continue;
    everywhere ??= new CellValues(mesh, block, ruleAt(lattice(block.type)));
    const ratio = leastJacobian(everywhere, cell);
    if (ratio >= FOLD) continue;
    const { determinants, points } = everywhere;
    const sign = Math.sign(determinants.reduce((sum, x) => sum + x));
    const q = determinants.reduce((best, x, i) => (sign * x < sign * determinants[best] ? i : best), 0);
    folds.push({
      cell: first + cell,
      type: block.type,
      ratio,
      point: points.slice(q * mesh.dimension, (q + 1) * mesh.dimension),
    });
  }
  return folds;
}

/** The smallest det J over the largest, in the cell's own orientation. */
function leastJacobian(values: CellValues, cell: number): number {
  values.reinit(cell);
  const { determinants } = values;
  let low = Infinity;
  let high = -Infinity;
  for (let q = 0; q < determinants.length; q++) {
    low = Math.min(low, determinants[q]);
    high = Math.max(high, determinants[q]);
  }
  return high > -low ? low / high : high / low;
}

/** Most quadratic simplices have their edge nodes in the middle, and so a constant Jacobian. */
function straightnessTest({ dimension, nodes }: Mesh, { type, connectivity }: CellBlock): (cell: number) => boolean {
  const { nodeCount, vertexCount, edges, order } = referenceElement(type);
  if (order !== 2 || vertexCount !== dimension + 1) return () => false;
  return (cell) => {
    const start = cell * nodeCount;
    for (let e = 0; e < edges.length; e++) {
      const from = dimension * connectivity[start + edges[e][0]];
      const to = dimension * connectivity[start + edges[e][1]];
      const middle = dimension * connectivity[start + vertexCount + e];
      let offset = 0;
      let length = 0;
      for (let k = 0; k < dimension; k++) {
        offset += Math.abs(nodes[from + k] + nodes[to + k] - 2 * nodes[middle + k]);
        length += Math.abs(nodes[from + k] - nodes[to + k]);
      }
      if (offset > 1e-6 * length) return false;
    }
    return true;
  };
}

/** A rule that only samples some points. */
export function ruleAt(points: readonly (readonly number[])[]): QuadratureRule {
  return { points: Float64Array.from(points.flat()), weights: new Float64Array(points.length).fill(1) };
}

/** Evenly spaced points of a reference cell, its boundary included. */
function lattice(type: CellType): number[][] {
  const { vertices, linear } = cellKind(type).polytope;
  let points: number[][] = [[]];
  for (const k of vertices[0].keys()) {
    const low = Math.min(...vertices.map((vertex) => vertex[k]));
    const steps = Array.from({ length: DIVISIONS + 1 }, (_, i) => low + ((1 - low) * i) / DIVISIONS);
    points = points.flatMap((point) => steps.map((x) => [...point, x]));
  }
  const weights = new Float64Array(vertices.length);
  return points.filter((point) => {
    linear.shape(point, weights);
    return weights.every((weight) => weight > -1e-12);
  });
}
