import { type CellBlock, type Mesh, referenceElement } from '@mor/mesh';

/** Cell matrices with fewer entries in all are summed within the cache, in any order. */
const MIN_ENTRIES = 2 ** 21;
/** The bounding box is halved so many times. */
const CUTS = 15;

const orders = new WeakMap<Int32Array, Int32Array>();

/**
 * The cells of a block along a space-filling curve (Morton, 1966), so that those close in the order add to the same
 * rows of a matrix. Meshers give no such order. Undefined where cells with so many `entries` gain nothing by it.
 */
export function cellOrder({ type, connectivity }: CellBlock, mesh: Mesh, entries: number): Int32Array | undefined {
  const { nodeCount } = referenceElement(type);
  const count = connectivity.length / nodeCount;
  if (count * entries < MIN_ENTRIES) return undefined;
  let order = orders.get(connectivity);
  if (order) return order;
  const boxes = boxesOf(
    mesh,
    new Int32Array(count).map((_, cell) => connectivity[cell * nodeCount]),
  );
  const starts = new Int32Array(2 ** CUTS + 1);
  for (let cell = 0; cell < count; cell++) starts[boxes[cell] + 1]++;
  for (let box = 1; box < starts.length; box++) starts[box] += starts[box - 1];
  orders.set(connectivity, (order = new Int32Array(count)));
  for (let cell = 0; cell < count; cell++) order[starts[boxes[cell]]++] = cell;
  return order;
}

/** For each node, a bit for the side of each cut that it is on. Each cut halves the longest edge of the boxes. */
function boxesOf({ nodes: points, dimension }: Mesh, nodes: Int32Array): Int32Array {
  const axes = Array.from({ length: dimension }, (_, axis) => {
    const offsets = new Float64Array(nodes.length).map((_, k) => points[nodes[k] * dimension + axis]);
    const low = offsets.reduce((least, x) => Math.min(least, x));
    for (let k = 0; k < offsets.length; k++) offsets[k] -= low;
    return { offsets, edge: offsets.reduce((most, x) => Math.max(most, x)) };
  });
  const boxes = new Int32Array(nodes.length);
  for (let cut = 0; cut < CUTS; cut++) {
    const longest = axes.reduce((a, b) => (b.edge > a.edge ? b : a));
    const { offsets } = longest;
    const half = (longest.edge /= 2);
    for (let k = 0; k < nodes.length; k++) {
      const side = offsets[k] >= half ? 1 : 0;
      offsets[k] -= side * half;
      boxes[k] = 2 * boxes[k] + side;
    }
  }
  return boxes;
}
