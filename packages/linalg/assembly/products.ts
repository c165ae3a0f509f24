// Tasks of dense and sparse products. A task's first two arguments are its number and that of its thread.
import { COLUMN, multiplyTiles, stripsOf } from './tile';

/** The strips along each side of a task's square. The strips of one side then stay in the L2 cache. */
const SQUARE = 16;

/** The number of tasks of `multiplySquare` for a result of this size. */
export function countSquares(rows: i32, columns: i32): i32 {
  return squaresAlong(rows) * squaresAlong(columns);
}

function squaresAlong(length: i32): i32 {
  return (stripsOf(length) + SQUARE - 1) / SQUARE;
}

/**
 * One square of C = beta C + alpha A Bᵀ, with A and B in strips and C row-major, padded to whole tiles.
 * With `lower`, tiles above the diagonal are left out.
 */
export function multiplySquare(
  task: i32,
  _thread: i32,
  rows: i32,
  columns: i32,
  depth: i32,
  a: usize,
  b: usize,
  c: usize,
  alpha: f64,
  beta: f64,
  lower: bool,
): void {
  const across = squaresAlong(columns);
  const top = (task / across) * SQUARE;
  const left = (task % across) * SQUARE;
  const bottom = min(top + SQUARE, stripsOf(rows));
  const right = min(left + SQUARE, stripsOf(columns));
  const strip = <usize>depth * COLUMN;
  const cStride = <usize>stripsOf(columns) * COLUMN;
  for (let i = top; i < bottom; i++) {
    const count = (lower ? min(right, i + 1) : right) - left;
    const tile = c + 4 * i * cStride + left * COLUMN;
    multiplyTiles(count, depth, a + i * strip, 0, b + left * strip, strip, tile, COLUMN, cStride, alpha, beta);
  }
}

/**
 * `rowsPerTask` rows of a CSR matrix times the four vectors of strip `x`. If `strips` is 0, the results are four plain
 * vectors at `y`. Else each task has a block of so many strips there, for `multiplySquare`, and fills number `strip`.
 */
export function multiplySparse(
  task: i32,
  _thread: i32,
  rowsPerTask: i32,
  rows: i32,
  pointers: usize,
  columns: usize,
  values: usize,
  x: usize,
  y: usize,
  strip: i32,
  strips: i32,
): void {
  const first = task * rowsPerTask;
  const last = min(rows, first + rowsPerTask);
  const stride = strips > 0 ? 8 : <usize>rows * 8;
  const step: usize = strips > 0 ? COLUMN : 8;
  let to = y + <usize>(strips > 0 ? first * strips + (last - first) * strip : first) * step;
  for (let i = first; i < last; i++, to += step) {
    let low = f64x2(0, 0);
    let high = low;
    for (let p = load<u32>(pointers + 4 * i), end = load<u32>(pointers + 4 * i, 4); p < end; p++) {
      const factor = v128.load64_splat(values + 8 * p);
      const from = x + load<u32>(columns + 4 * p) * COLUMN;
      low = f64x2.add(low, f64x2.mul(factor, v128.load(from)));
      high = f64x2.add(high, f64x2.mul(factor, v128.load(from, 16)));
    }
    store<f64>(to, f64x2.extract_lane(low, 0));
    store<f64>(to + stride, f64x2.extract_lane(low, 1));
    store<f64>(to + 2 * stride, f64x2.extract_lane(high, 0));
    store<f64>(to + 3 * stride, f64x2.extract_lane(high, 1));
  }
}
