import { type CellBlock, referenceElement } from '@mor/mesh';

/** Lists of integers, end to end: list `i` is `entries[pointers[i]]` up to `entries[pointers[i + 1]]`. */
export interface Adjacency {
  readonly pointers: Int32Array;
  readonly entries: Int32Array;
}

/** The nodes of each cell, over all blocks. `numbers` renames the nodes. */
export function nodesOfCells(blocks: readonly CellBlock[], numbers?: Int32Array): Adjacency {
  const sizes = blocks.map(({ type }) => referenceElement(type).nodeCount);
  const cellCount = blocks.reduce((sum, { connectivity }, b) => sum + connectivity.length / sizes[b], 0);
  const pointers = new Int32Array(cellCount + 1);
  let cell = 0;
  for (const [b, { connectivity }] of blocks.entries()) {
    const end = cell + connectivity.length / sizes[b];
    for (const size = sizes[b]; cell < end; cell++) pointers[cell + 1] = pointers[cell] + size;
  }
  if (blocks.length === 1 && !numbers) return { pointers, entries: blocks[0].connectivity };

  const entries = new Int32Array(pointers[cellCount]);
  let at = 0;
  for (const { connectivity } of blocks) {
    entries.set(connectivity, at);
    at += connectivity.length;
  }
  return { pointers, entries: numbers ? entries.map((node) => numbers[node]) : entries };
}

/** For each of 0, …, count - 1, the lists that hold it, ascending. */
export function invert({ pointers, entries }: Adjacency, count: number): Adjacency {
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < entries.length; k++) starts[entries[k] + 1]++;
  for (let i = 0; i < count; i++) starts[i + 1] += starts[i];
  const next = starts.slice(0, count);
  const owners = new Int32Array(entries.length);
  for (let list = 0; list + 1 < pointers.length; list++) {
    for (let k = pointers[list], end = pointers[list + 1]; k < end; k++) owners[next[entries[k]]++] = list;
  }
  return { pointers: starts, entries: owners };
}

/** For each node, the nodes that share a cell with it, itself included, ascending. */
export function nodeGraph(cells: Adjacency, nodeCount: number): Adjacency {
  const { pointers: cellStarts, entries: cellNodes } = cells;
  const { pointers: aroundStarts, entries: around } = invert(cells, nodeCount);
  const pointers = new Int32Array(nodeCount + 1);
  const seenBy = new Int32Array(nodeCount).fill(-1);
  let entries = new Int32Array(8 * nodeCount);
  let size = 0;
  for (let node = 0; node < nodeCount; node++) {
    if (size + nodeCount > entries.length) {
      const longer = new Int32Array(2 * entries.length);
      longer.set(entries);
      entries = longer;
    }
    seenBy[node] = node;
    entries[size++] = node;
    for (let c = aroundStarts[node]; c < aroundStarts[node + 1]; c++) {
      for (let k = cellStarts[around[c]], end = cellStarts[around[c] + 1]; k < end; k++) {
        const other = cellNodes[k];
        if (seenBy[other] === node) continue;
        seenBy[other] = node;
        entries[size++] = other;
      }
    }
    pointers[node + 1] = size;
  }
  // The graph is symmetric, so its inverse is the same graph with sorted lists.
  return invert({ pointers, entries: entries.subarray(0, size) }, nodeCount);
}
