/**
 * The vertices of a graph breadth first (after Cuthill and McKee, 1969), so that those close in the order share their
 * neighbours. A product that takes its rows in this order finds the vector in the cache. Meshers give no such order.
 * The neighbours of vertex v are `neighbours` from `pointers[v]` up to `pointers[v + 1]`.
 */
export function localOrder(pointers: Int32Array, neighbours: Int32Array): Int32Array {
  const order = new Int32Array(pointers.length - 1);
  const seen = new Uint8Array(order.length);
  for (let root = 0, next = 0, count = 0; root < order.length; root++) {
    if (seen[root] === 1) continue;
    seen[(order[count++] = root)] = 1;
    for (; next < count; next++) {
      for (let p = pointers[order[next]], end = pointers[order[next] + 1]; p < end; p++) {
        if (seen[neighbours[p]] === 0) seen[(order[count++] = neighbours[p])] = 1;
      }
    }
  }
  return order;
}
