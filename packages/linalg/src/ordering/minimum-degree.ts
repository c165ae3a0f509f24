import { arenaFor, Layout } from '../kernels/arena.js';
import { type Graph, sortByKey, sumOf } from './graph.js';

/** An elimination order, new to old, and an upper estimate of the operations that factoring in it takes. */
export interface Ordering {
  readonly order: Int32Array;
  readonly flops: number;
}

// The sizes, in integers, of what assembly/ordering keeps.
const VERTEX_SIZE = 16;
const HASH_SLOTS = 1024;

/**
 * Orders a graph without loops by approximate minimum degree.
 * If `stages` are given, lower stages are eliminated before higher ones.
 */
export function minimumDegree(graph: Graph, stages: Int32Array = new Int32Array(graph.size)): Ordering {
  const { size } = graph;
  const edges = graph.pointers[size];
  const capacity = Math.ceil(1.5 * edges) + 2 * size;
  const clearedSize = VERTEX_SIZE * size + HASH_SLOTS + sumOf(graph.weights) + 1;
  const inputs = [graph.pointers, graph.weights, stages, sortByKey(stages, size + 1)];
  const layout = new Layout();
  const addresses = inputs.map(({ length }) => layout.integers(length));
  const [order, lists, spareLists, cleared] = [size, capacity, capacity, clearedSize].map((count) =>
    layout.integers(count),
  );
  const arena = arenaFor(0);
  arena.reserve(layout);
  const { i32, kernels } = arena;
  inputs.forEach((input, k) => i32.set(input, addresses[k] / 4));
  i32.set(graph.neighbours.subarray(0, edges), lists / 4);
  kernels.clear(cleared, Math.ceil(clearedSize / 2));

  const [pointers, weights, stageOf, byStage] = addresses;
  kernels.beginOrdering(size, pointers, weights, stageOf, lists, spareLists, capacity, cleared);
  const flops = kernels.finishOrdering(size, byStage, order);
  return { order: i32.slice(order / 4, order / 4 + size), flops };
}
