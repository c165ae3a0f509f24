// Products of a CSR matrix with strips of four vectors, for groups of up to three rows that have the same columns, as
// those of one node do. The rows of a group share each load of x, and their sums do not wait for one another.
import { COLUMN } from './tile';

/**
 * Task t multiplies its share of `count` groups by each of the `strips` strips at `x`, and writes plain vectors of
 * `rows` entries at `y`. A group is four integers: its first row, its number of rows, and where its columns and its
 * values start. One more follows the last. `columns` and `values` start with those of the first group.
 */
export function multiplyRowGroups(
  task: i32,
  _thread: i32,
  tasks: i32,
  groups: usize,
  count: i32,
  columns: usize,
  values: usize,
  rows: i32,
  cols: i32,
  strips: i32,
  x: usize,
  y: usize,
): void {
  const stride = <usize>rows * 8;
  columns -= 4 * load<u32>(groups, 8);
  values -= 8 * load<u32>(groups, 12);
  const first = groups + 16 * ((task * count) / tasks);
  const end = groups + 16 * (((task + 1) * count) / tasks);
  for (let strip = 0; strip < strips; strip++, x += cols * COLUMN, y += 4 * stride) {
    for (let group = first; group != end; group += 16) {
      const height = load<u32>(group, 4);
      if (height == 3) inline.always(multiplyGroup(3, group, columns, values, x, y, stride));
      else if (height == 2) inline.always(multiplyGroup(2, group, columns, values, x, y, stride));
      else inline.always(multiplyGroup(1, group, columns, values, x, y, stride));
    }
  }
}

// prettier-ignore
function multiplyGroup(height: u32, group: usize, columns: usize, values: usize, x: usize, y: usize, stride: usize): void {
  let low0 = f64x2(0, 0), high0 = low0, low1 = low0, high1 = low0, low2 = low0, high2 = low0;
  let p = columns + 4 * load<u32>(group, 8);
  const end = columns + 4 * load<u32>(group, 24);
  const rowBytes = 2 * (end - p);
  for (let entry = values + 8 * load<u32>(group, 12); p != end; p += 4, entry += 8) {
    const from = x + load<u32>(p) * COLUMN;
    const low = v128.load(from), high = v128.load(from, 16);
    let a = v128.load64_splat(entry);
    low0 = f64x2.add(low0, f64x2.mul(a, low)); high0 = f64x2.add(high0, f64x2.mul(a, high));
    if (height == 1) continue;
    a = v128.load64_splat(entry + rowBytes);
    low1 = f64x2.add(low1, f64x2.mul(a, low)); high1 = f64x2.add(high1, f64x2.mul(a, high));
    if (height == 2) continue;
    a = v128.load64_splat(entry + 2 * rowBytes);
    low2 = f64x2.add(low2, f64x2.mul(a, low)); high2 = f64x2.add(high2, f64x2.mul(a, high));
  }
  const to = y + 8 * load<u32>(group);
  storeApart(to, stride, low0, high0);
  if (height > 1) storeApart(to + 8, stride, low1, high1);
  if (height > 2) storeApart(to + 16, stride, low2, high2);
}

function storeApart(to: usize, stride: usize, low: v128, high: v128): void {
  v128.store64_lane(to, low, 0);
  v128.store64_lane(to + stride, low, 1);
  v128.store64_lane(to + 2 * stride, high, 0);
  v128.store64_lane(to + 3 * stride, high, 1);
}
