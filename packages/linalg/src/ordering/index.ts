import { compress, expandOrder } from './compress.js';
import { dissect } from './dissection.js';
import { countFlops, eliminationTree } from './elimination-tree.js';
import type { Graph } from './graph.js';
import { minimumDegree } from './minimum-degree.js';

// Dissection halves the operations of a large 3D problem, and takes as long as about this many of them.
const DISSECTION_FLOPS_PER_EDGE = 2e4;
const DISSECTION_START_FLOPS = 1e9;

/**
 * An order of elimination, new to old, that keeps the factors of a matrix sparse. The pattern must be
 * symmetric, without repeats; it may hold the diagonal.
 */
export function fillReducingOrdering(n: number, pointers: Int32Array, neighbours: Int32Array): Int32Array {
  const compressed = compress(n, pointers, neighbours);
  return expandOrder(compressed, orderVertices(compressed.graph));
}

/** Minimum degree is quick, and its count of operations tells whether dissection can repay its time. */
export function orderVertices(graph: Graph): Int32Array {
  const greedy = minimumDegree(graph);
  if (greedy.flops < DISSECTION_START_FLOPS + DISSECTION_FLOPS_PER_EDGE * graph.pointers[graph.size])
    return greedy.order;
  const dissected = minimumDegree(graph, dissect(graph));
  const exactFlops = (order: Int32Array): number => countFlops(graph, eliminationTree(graph, order));
  return exactFlops(dissected.order) < exactFlops(greedy.order) ? dissected.order : greedy.order;
}
