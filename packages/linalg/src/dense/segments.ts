// Steps on parts of flat arrays. They take offsets, since a subarray costs more than a short loop.
import type { Matrix } from '../matrix.js';

/** The dot product of `count` entries from `x[i]` and `y[j]` on. */
export function dotAt(count: number, x: Float64Array, i: number, y: Float64Array, j: number): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  const end = i + count;
  for (; i + 3 < end; i += 4, j += 4) {
    s0 += x[i] * y[j];
    s1 += x[i + 1] * y[j + 1];
    s2 += x[i + 2] * y[j + 2];
    s3 += x[i + 3] * y[j + 3];
  }
  for (; i < end; i++, j++) s0 += x[i] * y[j];
  return s0 + s1 + (s2 + s3);
}

/** Adds `alpha` times `count` entries from `x[i]` on to those from `y[j]` on. */
export function axpyAt(count: number, alpha: number, x: Float64Array, i: number, y: Float64Array, j: number): void {
  const end = i + count;
  for (; i + 3 < end; i += 4, j += 4) {
    y[j] += alpha * x[i];
    y[j + 1] += alpha * x[i + 1];
    y[j + 2] += alpha * x[i + 2];
    y[j + 3] += alpha * x[i + 3];
  }
  for (; i < end; i++, j++) y[j] += alpha * x[i];
}

/** Replaces rows `p` and `q` of a row-major array by c p - s q and s p + c q. */
export function rotateRows(a: Float64Array, width: number, p: number, q: number, c: number, s: number): void {
  for (let i = p * width, j = q * width, end = i + width; i < end; i++, j++) {
    const x = a[i];
    const y = a[j];
    a[i] = c * x - s * y;
    a[j] = s * x + c * y;
  }
}

/** Exchanges rows `p` and `q` of a row-major array. */
export function swapRows(a: Float64Array, width: number, p: number, q: number): void {
  for (let i = p * width, j = q * width, end = i + width; i < end; i++, j++) {
    const x = a[i];
    a[i] = a[j];
    a[j] = x;
  }
}

/** The rows of a row-major array, in the given order. */
export function gatherRows(a: Float64Array, width: number, order: readonly number[]): Float64Array {
  const rows = new Float64Array(order.length * width);
  order.forEach((from, to) => rows.set(a.subarray(from * width, (from + 1) * width), to * width));
  return rows;
}

/** The indices of `keys`, from the smallest key to the largest. */
export function ascendingOrder(keys: Float64Array): number[] {
  return Array.from(keys.keys()).sort((i, j) => keys[i] - keys[j]);
}

/** The position of the entry of largest magnitude; that of the first NaN, if there is one. */
export function largestAt(values: Float64Array): number {
  let at = 0;
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size <= largest) continue;
    if (Number.isNaN(size)) return i;
    largest = size;
    at = i;
  }
  return at;
}

/** A power of two near `x`. Multiplying or dividing by it rounds nothing. */
export function powerOfTwo(x: number): number {
  return 2 ** Math.max(-1022, Math.min(1022, Math.round(Math.log2(x))));
}

/** Scales values in place so that the largest is about 1 and squares cannot overflow. Returns the divisor. */
export function normalizeRange(values: Float64Array): number {
  const divisor = powerOfTwo(Math.abs(values[largestAt(values)]) || 1);
  const factor = 1 / divisor;
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return divisor;
}

/** A view of `rows` × `cols` entries of `M`, from (`row`, `col`) on. */
export function block(M: Matrix, row: number, col: number, rows: number, cols: number): Matrix {
  return M.lo(row, col).hi(rows, cols);
}
