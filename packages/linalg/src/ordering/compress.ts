import { compose, type Graph, invert, sortByKey } from './graph.js';

/** A graph without loops, and the vertex in it of each original vertex. */
export interface CompressedGraph {
  readonly graph: Graph;
  readonly vertexOf: Int32Array;
}

/**
 * Merges vertices that are joined to each other and to the same others, such as the components of a
 * displacement at one node. A good ordering keeps them together, and is found on far fewer edges.
 */
export function compress(n: number, pointers: Int32Array, neighbours: Int32Array): CompressedGraph {
  const hashes = hashNeighbourhoods(n, pointers, neighbours);
  const vertexOf = new Int32Array(n).fill(-1);
  const leaders = new Int32Array(n);
  const weights = new Int32Array(n);
  const seenBy = new Int32Array(n).fill(-1);
  let size = 0;
  let edges = 0;
  for (let v = 0; v < n; v++) {
    if (vertexOf[v] >= 0) continue;
    const start = pointers[v];
    const end = pointers[v + 1];
    let marked = false;
    vertexOf[v] = size;
    weights[size] = 1;
    for (let p = start; p < end; p++) {
      const u = neighbours[p];
      if (hashes[u] !== hashes[v] || vertexOf[u] >= 0 || pointers[u + 1] - pointers[u] !== end - start) continue;
      if (!marked) for (let q = start; q < end; q++) seenBy[neighbours[q]] = v;
      seenBy[v] = v;
      marked = true;
      let q = pointers[u];
      while (q < pointers[u + 1] && seenBy[neighbours[q]] === v) q++;
      if (q < pointers[u + 1]) continue;
      vertexOf[u] = size;
      weights[size]++;
    }
    leaders[size++] = v;
    edges += end - start;
  }
  const graph = {
    size,
    pointers: new Int32Array(size + 1),
    neighbours: new Int32Array(edges),
    weights: weights.subarray(0, size),
  };
  joinLeaders(graph, leaders, vertexOf, pointers, neighbours);
  return { graph, vertexOf };
}

/** The order of the original vertices that an order of the merged ones stands for. */
export function expandOrder({ graph, vertexOf }: CompressedGraph, order: Int32Array): Int32Array {
  return graph.size === vertexOf.length ? order : sortByKey(compose(invert(order), vertexOf), graph.size);
}

/** A sum over each vertex and its neighbours, whether or not the pattern holds the diagonal. */
function hashNeighbourhoods(n: number, pointers: Int32Array, neighbours: Int32Array): Int32Array {
  const hashes = new Int32Array(n);
  for (let v = 0; v < n; v++) {
    let hash = Math.imul(v, v + 1);
    for (let p = pointers[v], end = pointers[v + 1]; p < end; p++) {
      const u = neighbours[p];
      if (u !== v) hash = (hash + Math.imul(u, u + 1)) | 0;
    }
    hashes[v] = hash;
  }
  return hashes;
}

function joinLeaders(
  graph: Graph,
  leaders: Int32Array,
  vertexOf: Int32Array,
  pointers: Int32Array,
  neighbours: Int32Array,
): void {
  const joined = graph.neighbours;
  for (let vertex = 0, count = 0; vertex < graph.size; vertex++) {
    const v = leaders[vertex];
    for (let p = pointers[v], end = pointers[v + 1]; p < end; p++) {
      const u = neighbours[p];
      if (u !== v && leaders[vertexOf[u]] === u) joined[count++] = vertexOf[u];
    }
    graph.pointers[vertex + 1] = count;
  }
}
