import { compress } from './compress.js';
import { invert, sortByKey } from './graph.js';
import { minimumDegree } from './minimum-degree.js';

export function fillReducingOrdering(n: number, pointers: Int32Array, neighbours: Int32Array): Int32Array {
  const { graph, vertexOf } = compress(n, pointers, neighbours);
  const { order } = minimumDegree(graph);
  const place = invert(order);
  return sortByKey(
    vertexOf.map((v) => place[v]),
    graph.size,
  );
}
