import { InputError } from '@mor/core';
import { type CellBlock, type Mesh, referenceElement } from '@mor/mesh';
import type { Measure } from '../fields/measure.js';

/** A weighted mean of nodal values. The nodes increase, and the weights add up to 1. */
export interface NodeWeights {
  readonly nodes: Int32Array;
  readonly weights: Float64Array;
}

/** The weights that give the mean of an interpolated field over some cells: by measure or, for points, by node. */
export function meanWeights(mesh: Mesh, blocks: readonly CellBlock[], measure: Measure): NodeWeights {
  const weighted = measure.forMean(blocks);
  const integrals = new Float64Array(mesh.nodeCount);
  const used = new Uint8Array(mesh.nodeCount);
  for (const block of blocks) {
    const { type, connectivity } = block;
    for (const node of connectivity) used[node] = 1;
    if (type === 'point') {
      for (const node of connectivity) integrals[node] = 1;
      continue;
    }
    const element = referenceElement(type);
    const n = element.nodeCount;
    const values = weighted.cellValues(block, element.quadrature(2 * element.order + 1));
    for (let cell = 0; cell * n < connectivity.length; cell++) {
      values.reinit(cell);
      for (let q = 0; q < values.pointCount; q++) {
        for (let a = 0; a < n; a++)
          integrals[connectivity[cell * n + a]] += values.weights[q] * values.shape[q * n + a];
      }
    }
  }
  const total = checkMeasure(integrals.reduce((a, b) => a + b, 0));
  const nodes = Int32Array.from(used.keys()).filter((node) => used[node]);
  return { nodes, weights: Float64Array.from(nodes, (node) => integrals[node] / total) };
}

/** Refuses a measure that a mean cannot be divided by. */
export function checkMeasure(measure: number): number {
  if (!(measure > 0)) throw new InputError('There is no mean over cells that have no extent. Choose another group.');
  return measure;
}

/** Puts the shape functions of one cell in the order of its nodes. */
export function sortedWeights({ nodes, weights }: NodeWeights): NodeWeights {
  const sums = new Map<number, number>();
  nodes.forEach((node, a) => sums.set(node, (sums.get(node) ?? 0) + weights[a]));
  const sorted = Int32Array.from(sums.keys()).sort();
  return { nodes: sorted, weights: Float64Array.from(sorted, (node) => sums.get(node)!) };
}

/** An array of `length` that is 1 at the indices, and 0 elsewhere. */
export function maskOf(indices: Int32Array, length: number): Uint8Array {
  const mask = new Uint8Array(length);
  for (const index of indices) mask[index] = 1;
  return mask;
}
