import type { Random } from '@mor/core';
import type { Graph } from './graph.js';

/** A graph whose edges may each stand for several. */
export interface WeightedGraph extends Graph {
  readonly edgeWeights: Int32Array;
}

/** A graph of about half the size, and the vertex in it of each fine vertex. */
export interface Coarsening {
  readonly graph: WeightedGraph;
  readonly coarseOf: Int32Array;
}

/** Contracts a matching of heavy edges, so that light cuts survive. No new vertex weighs more than `maxWeight`. */
export function coarsen(fine: WeightedGraph, maxWeight: number, random: Random): Coarsening {
  const mates = match(fine, maxWeight, random);
  const coarseOf = new Int32Array(fine.size);
  let size = 0;
  for (let v = 0; v < fine.size; v++) coarseOf[v] = mates[v] >= v ? size++ : coarseOf[mates[v]];
  return { graph: contract(fine, mates, coarseOf, size), coarseOf };
}

/** Each vertex's partner, or itself. */
function match(
  { size, pointers, neighbours, weights, edgeWeights }: WeightedGraph,
  maxWeight: number,
  random: Random,
): Int32Array {
  const mates = new Int32Array(size).fill(-1);
  const visits = random.permutation(size);
  for (let k = 0; k < size; k++) {
    const v = visits[k];
    if (mates[v] >= 0) continue;
    const room = maxWeight - weights[v];
    let mate = v;
    for (let p = pointers[v], end = pointers[v + 1], heaviest = 0; p < end; p++) {
      const u = neighbours[p];
      if (edgeWeights[p] > heaviest && mates[u] < 0 && weights[u] <= room) {
        heaviest = edgeWeights[p];
        mate = u;
      }
    }
    mates[v] = mate;
    mates[mate] = v;
  }
  return mates;
}

function contract(fine: WeightedGraph, mates: Int32Array, coarseOf: Int32Array, size: number): WeightedGraph {
  const { pointers: finePointers, neighbours: fineNeighbours, edgeWeights: fineWeights } = fine;
  const pointers = new Int32Array(size + 1);
  const weights = new Int32Array(size);
  const neighbours = new Int32Array(finePointers[fine.size]);
  const edgeWeights = new Int32Array(neighbours.length);
  // Where each coarse vertex was last listed; before the current list's start means not in it.
  const slot = new Int32Array(size).fill(-1);
  for (let v = 0, count = 0; v < fine.size; v++) {
    if (mates[v] < v) continue;
    const coarse = coarseOf[v];
    const first = count;
    for (let member = v; ; member = mates[v]) {
      weights[coarse] += fine.weights[member];
      for (let p = finePointers[member], end = finePointers[member + 1]; p < end; p++) {
        const u = coarseOf[fineNeighbours[p]];
        if (slot[u] >= first) edgeWeights[slot[u]] += fineWeights[p];
        else if (u !== coarse) {
          slot[u] = count;
          neighbours[count] = u;
          edgeWeights[count++] = fineWeights[p];
        }
      }
      if (member === mates[v]) break;
    }
    pointers[coarse + 1] = count;
  }
  return { size, pointers, neighbours, weights, edgeWeights };
}
