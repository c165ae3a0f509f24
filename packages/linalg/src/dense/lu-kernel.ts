import { gemm } from '../blas/gemm.js';
import { matrix } from '../matrix.js';
import { axpyAt, block, swapRows } from './segments.js';

/** Up to this size, plain loops beat the calls to gemm. */
const UNBLOCKED_SIZE = 64;
const LEAF_WIDTH = 16;

/**
 * Overwrites a row-major matrix with P A = L U, by partial pivoting, and exchanges the entries of `companion` as it
 * does the rows. Stops at a pivot that is not above `smallest` and returns its step; returns -1 if there is none.
 */
export function factorLu(n: number, a: Float64Array, companion: Float64Array, smallest: number): number {
  if (n <= UNBLOCKED_SIZE) return factorPanel(n, a, 0, n, companion, smallest);
  return factorHalves(n, a, 0, n, companion, smallest);
}

/** Splitting the columns in halves leaves nearly all the work to gemm. */
function factorHalves(
  n: number,
  a: Float64Array,
  from: number,
  to: number,
  companion: Float64Array,
  smallest: number,
): number {
  if (to - from <= LEAF_WIDTH) return factorPanel(n, a, from, to, companion, smallest);
  const middle = (from + to) >> 1;
  const failure = factorHalves(n, a, from, middle, companion, smallest);
  if (failure >= 0) return failure;
  const A = matrix(n, n, a);
  const width = to - middle;
  const eliminate = (top: number, split: number, bottom: number): void =>
    gemm(
      block(A, split, top, bottom - split, split - top),
      block(A, top, middle, split - top, width),
      block(A, split, middle, bottom - split, width),
      { alpha: -1, beta: 1 },
    );
  const substitute = (top: number, bottom: number): void => {
    if (bottom - top > LEAF_WIDTH) {
      const split = (top + bottom) >> 1;
      substitute(top, split);
      eliminate(top, split, bottom);
      return substitute(split, bottom);
    }
    for (let i = top; i < bottom; i++) {
      for (let k = top; k < i; k++) axpyAt(width, -a[i * n + k], a, k * n + middle, a, i * n + middle);
    }
  };
  substitute(from, middle);
  eliminate(from, middle, n);
  return factorHalves(n, a, middle, to, companion, smallest);
}

/** Eliminates four columns at a time, so that the rest of the panel is read and written once for all four. */
function factorPanel(
  n: number,
  a: Float64Array,
  from: number,
  to: number,
  companion: Float64Array,
  smallest: number,
): number {
  const area = n * n;
  for (let first = from; first < to; first += 4) {
    const last = Math.min(first + 4, to);
    for (let k = first; k < last; k++) {
      let best = k;
      let largest = 0;
      for (let i = k, p = k * n + k; i < n; i++, p += n) {
        const size = Math.abs(a[p]);
        if (size > largest) {
          largest = size;
          best = i;
        }
      }
      if (!(largest > smallest)) return k;
      if (best !== k) {
        swapRows(a, n, k, best);
        swapRows(companion, 1, k, best);
      }
      const pivot = k * n + k;
      const rest = last - k - 1;
      const u0 = a[pivot];
      const u1 = rest > 0 ? a[pivot + 1] : 0;
      const u2 = rest > 1 ? a[pivot + 2] : 0;
      const u3 = rest > 2 ? a[pivot + 3] : 0;
      for (let p = pivot + n; p < area; p += n) {
        const factor = (a[p] /= u0);
        if (rest > 0) a[p + 1] -= factor * u1;
        if (rest > 1) a[p + 2] -= factor * u2;
        if (rest > 2) a[p + 3] -= factor * u3;
      }
    }
    if (last < to) updatePanel(n, a, first, to);
  }
  return -1;
}

/** Applies steps k to k + 3 to the columns after them, up to `to`. */
function updatePanel(n: number, a: Float64Array, k: number, to: number): void {
  const width = to - k;
  const row0 = k * n + k;
  const row1 = row0 + n;
  const row2 = row1 + n;
  const row3 = row2 + n;
  const l10 = a[row1],
    l20 = a[row2],
    l21 = a[row2 + 1],
    l30 = a[row3],
    l31 = a[row3 + 1],
    l32 = a[row3 + 2];
  // `| 0` spares the checks for overflow, which cost as much as the arithmetic here.
  for (let j = 4; j < width; j++) {
    const u0 = a[(row0 + j) | 0];
    const u1 = (a[(row1 + j) | 0] -= l10 * u0);
    const u2 = (a[(row2 + j) | 0] -= l20 * u0 + l21 * u1);
    a[(row3 + j) | 0] -= l30 * u0 + l31 * u1 + l32 * u2;
  }
  const area = n * n;
  let p = row3 + n;
  for (; p + n < area; p += 2 * n) {
    const q = p + n;
    const p0 = a[p],
      p1 = a[p + 1],
      p2 = a[p + 2],
      p3 = a[p + 3];
    const q0 = a[q],
      q1 = a[q + 1],
      q2 = a[q + 2],
      q3 = a[q + 3];
    for (let j = 4; j < width; j++) {
      const u0 = a[(row0 + j) | 0],
        u1 = a[(row1 + j) | 0],
        u2 = a[(row2 + j) | 0],
        u3 = a[(row3 + j) | 0];
      a[(p + j) | 0] -= p0 * u0 + p1 * u1 + (p2 * u2 + p3 * u3);
      a[(q + j) | 0] -= q0 * u0 + q1 * u1 + (q2 * u2 + q3 * u3);
    }
  }
  if (p < area) for (let m = 0; m < 4; m++) axpyAt(width - 4, -a[p + m], a, row0 + m * n + 4, a, p + 4);
}
