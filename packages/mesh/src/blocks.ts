import { type CellType, referenceElement } from './elements/reference-element.js';

/** Cells of one type. */
export interface CellBlock {
  readonly type: CellType;
  /** Node `a` of a cell is `connectivity[cell * nodeCount + a]`. */
  readonly connectivity: Int32Array;
  /** The normals, 1 or -1, of points that are faces of a 1D mesh. Other faces are oriented by their node order. */
  readonly signs?: Int8Array | undefined;
}

/** The number of cells in a block. */
export function blockSize({ type, connectivity }: CellBlock): number {
  return connectivity.length / referenceElement(type).nodeCount;
}

/** The number of cells in some blocks. */
export function countCells(blocks: readonly CellBlock[]): number {
  return blocks.reduce((count, block) => count + blockSize(block), 0);
}

/** The blocks of some cells, which are numbered block after block. If they are all, the arrays are shared. */
export function selectCells(blocks: readonly CellBlock[], cells: Int32Array): CellBlock[] {
  if (cells.length > 0 && cells.length === countCells(blocks) && isAscending(cells)) return [...blocks];
  const selected: CellBlock[] = [];
  let first = 0;
  for (const block of blocks) {
    const { nodeCount } = referenceElement(block.type);
    const end = first + blockSize(block);
    const local = new Int32Array(cells.length);
    let count = 0;
    for (let i = 0; i < cells.length; i++) if (cells[i] >= first && cells[i] < end) local[count++] = cells[i] - first;
    first = end;
    if (count === 0) continue;
    const source = block.connectivity;
    const connectivity = new Int32Array(count * nodeCount);
    for (let i = 0; i < count; i++) {
      for (let a = 0; a < nodeCount; a++) connectivity[i * nodeCount + a] = source[local[i] * nodeCount + a];
    }
    const { type, signs } = block;
    selected.push({
      type,
      connectivity,
      ...(signs && { signs: Int8Array.from(local.subarray(0, count), (i) => signs[i]) }),
    });
  }
  return selected;
}

/** The position of the first index that is not one of 0, …, count - 1; or -1. */
export function firstOutOfRange(indices: Int32Array, count: number): number {
  for (let i = 0; i < indices.length; i++) if (!(indices[i] >= 0 && indices[i] < count)) return i;
  return -1;
}

/** Whether each number is larger than the one before. */
export function isAscending(numbers: Int32Array): boolean {
  for (let i = 1; i < numbers.length; i++) if (numbers[i] <= numbers[i - 1]) return false;
  return true;
}

/** The nodes that some blocks use, ascending. */
export function usedNodes(blocks: readonly CellBlock[], nodeCount: number): Int32Array {
  const nodes = new Int32Array(nodeCount);
  for (const { connectivity } of blocks) for (let i = 0; i < connectivity.length; i++) nodes[connectivity[i]] = 1;
  let count = 0;
  for (let node = 0; node < nodeCount; node++) if (nodes[node] === 1) nodes[count++] = node;
  return nodes.slice(0, count);
}

/** The position of each of 0, …, count - 1 in `list`, or -1. */
export function positionsIn(list: Int32Array, count: number): Int32Array {
  const positions = new Int32Array(count).fill(-1);
  for (let i = 0; i < list.length; i++) positions[list[i]] = i;
  return positions;
}

/** The indices below `count` that pass a test. */
export function indicesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(count);
  let found = 0;
  for (let i = 0; i < count; i++) if (test(i)) indices[found++] = i;
  return indices.slice(0, found);
}

/** Gives the nodes new numbers, and leaves out the cells with a node whose new number is -1. */
export function renumberNodes(blocks: readonly CellBlock[], numbers: Int32Array): CellBlock[] {
  return blocks.flatMap(({ type, connectivity }) => {
    const { nodeCount } = referenceElement(type);
    const renumbered = new Int32Array(connectivity.length);
    let end = 0;
    for (let start = 0; start < connectivity.length; start += nodeCount) {
      let signBits = 0;
      for (let a = 0; a < nodeCount; a++) signBits |= renumbered[end + a] = numbers[connectivity[start + a]];
      if (signBits >= 0) end += nodeCount;
    }
    return end === 0 ? [] : [{ type, connectivity: end === renumbered.length ? renumbered : renumbered.slice(0, end) }];
  });
}

/** The first `dimension` coordinates of some nodes, from an array that has `stride` per node. */
export function gatherNodes(
  nodes: Float64Array,
  which: Int32Array,
  dimension: number,
  stride = dimension,
): Float64Array {
  const gathered = new Float64Array(which.length * dimension);
  for (let i = 0; i < which.length; i++) {
    for (let k = 0; k < dimension; k++) gathered[i * dimension + k] = nodes[which[i] * stride + k];
  }
  return gathered;
}
