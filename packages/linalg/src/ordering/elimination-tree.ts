import { type Graph, invert } from './graph.js';

/** The shape of a Cholesky factor, with its columns numbered so that every subtree is a range that ends in its root. */
export interface EliminationTree {
  /** The vertex of each column. It causes the same fill as the order it was made from. */
  readonly order: Int32Array;
  /** The first row below the diagonal in each column, or -1. */
  readonly parent: Int32Array;
  /** The weight of the rows in each column, the diagonal included. */
  readonly counts: Int32Array;
}

/** Finds the shape of the factor in time close to linear in the graph, which may have loops. */
export function eliminationTree(graph: Graph, givenOrder: Int32Array): EliminationTree {
  const givenParent = findParents(graph, givenOrder);
  const { place, firstDescendant } = postorder(givenParent);
  const order = new Int32Array(graph.size);
  const parent = new Int32Array(graph.size);
  for (let j = 0; j < graph.size; j++) {
    order[place[j]] = givenOrder[j];
    parent[place[j]] = givenParent[j] < 0 ? -1 : place[givenParent[j]];
  }
  return { order, parent, counts: countColumns(graph, order, parent, firstDescendant) };
}

/** The multiplications and additions of the factorisation. */
export function countFlops({ weights }: Graph, { order, counts }: EliminationTree): number {
  let flops = 0;
  for (let j = 0; j < order.length; j++) for (let k = 0; k < weights[order[j]]; k++) flops += (counts[j] - k) ** 2;
  return flops;
}

/** The entries of the factor. */
export function countEntries({ weights }: Graph, { order, counts }: EliminationTree): number {
  let entries = 0;
  for (let j = 0; j < order.length; j++) entries += weights[order[j]] * (counts[j] - (weights[order[j]] - 1) / 2);
  return entries;
}

/** Liu's algorithm: row i becomes the parent of the root of every tree that it has an entry in. */
function findParents({ size, pointers, neighbours }: Graph, order: Int32Array): Int32Array {
  const column = invert(order);
  const parent = new Int32Array(size).fill(-1);
  const shortcut = new Int32Array(size).fill(-1);
  for (let i = 0; i < size; i++) {
    for (let p = pointers[order[i]], end = pointers[order[i] + 1]; p < end; p++) {
      for (let j = column[neighbours[p]]; j >= 0 && j < i;) {
        const next = shortcut[j];
        shortcut[j] = i;
        if (next < 0) parent[j] = i;
        j = next;
      }
    }
  }
  return parent;
}

/** Each node's place in a postorder, and for each place the first place of its subtree. Parents follow their children. */
function postorder(parent: Int32Array): { place: Int32Array; firstDescendant: Int32Array } {
  const n = parent.length;
  const sizes = new Int32Array(n).fill(1);
  for (let j = 0; j < n; j++) if (parent[j] >= 0) sizes[parent[j]] += sizes[j];
  const place = new Int32Array(n);
  const firstDescendant = new Int32Array(n);
  // Each subtree takes the end of what is left of its parent's range.
  const freeEnd = new Int32Array(n + 1);
  freeEnd[0] = n;
  for (let j = n - 1; j >= 0; j--) {
    const end = freeEnd[parent[j] + 1];
    freeEnd[j + 1] = place[j] = end - 1;
    freeEnd[parent[j] + 1] = firstDescendant[end - 1] = end - sizes[j];
  }
  return { place, firstDescendant };
}

/**
 * Gilbert, Ng and Peyton's algorithm. The columns in which row i has entries form a subtree. Putting the row's weight
 * on that subtree's leaves, and taking it off where their paths meet and above i, makes each count a sum over descendants.
 */
function countColumns(
  { size, pointers, neighbours, weights }: Graph,
  order: Int32Array,
  parent: Int32Array,
  firstDescendant: Int32Array,
): Int32Array {
  const column = invert(order);
  const counts = new Int32Array(size);
  const lastLeaf = new Int32Array(size).fill(-1);
  const lastEntry = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(-1);
  for (let j = 0; j < size; j++) {
    const v = order[j];
    const first = firstDescendant[j];
    if (first === j) counts[j] += weights[v];
    for (let p = pointers[v], end = pointers[v + 1]; p < end; p++) {
      const u = neighbours[p];
      if (column[u] <= j) continue;
      if (lastEntry[u] < first) {
        counts[j] += weights[u];
        if (lastLeaf[u] >= 0) counts[findRoot(ancestor, lastLeaf[u])] -= weights[u];
        lastLeaf[u] = j;
      }
      lastEntry[u] = j;
    }
    ancestor[j] = parent[j];
    if (parent[j] >= 0) counts[parent[j]] += counts[j] - weights[v];
  }
  return counts;
}

function findRoot(ancestor: Int32Array, node: number): number {
  let root = node;
  while (ancestor[root] >= 0) root = ancestor[root];
  while (node !== root) {
    const next = ancestor[node];
    ancestor[node] = root;
    node = next;
  }
  return root;
}
