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

/** Crout's order, four sums at a time: each entry is written once, and each load serves several products. */
function factorPanel(
  n: number,
  a: Float64Array,
  from: number,
  to: number,
  companion: Float64Array,
  smallest: number,
): number {
  for (let k = from; k < to; k++) {
    const row = k * n;
    subtractProducts(a, n - k, k - from, row + k, row + from, n, 1, from * n + k, n);
    let best = k;
    let largest = 0;
    for (let i = k, p = row + k; i < n; i++, p += n) {
      if (Math.abs(a[p]) > largest) {
        largest = Math.abs(a[p]);
        best = i;
      }
    }
    if (!(largest > smallest)) return k;
    if (best !== k) {
      swapRows(a, n, k, best);
      swapRows(companion, 1, k, best);
    }
    const pivot = a[row + k];
    for (let p = row + n + k, end = n * n; p < end; p += n) a[p] /= pivot;
    subtractProducts(a, to - k - 1, k - from, row + k + 1, from * n + k + 1, 1, n, row + from, 1);
  }
  return -1;
}

/** For i < count: a[target + i·across] -= the sum over j < length of a[lines + i·across + j·along] a[shared + j·step]. */
function subtractProducts(
  a: Float64Array,
  count: number,
  length: number,
  target: number,
  lines: number,
  across: number,
  along: number,
  shared: number,
  step: number,
): void {
  const end = shared + length * step;
  const twice = 2 * across;
  const thrice = 3 * across;
  for (; count > 3; count -= 4, target += 4 * across, lines += 4 * across) {
    let s0 = a[target];
    let s1 = a[target + across];
    let s2 = a[target + twice];
    let s3 = a[target + thrice];
    // `| 0` spares the checks for overflow, which cost as much as the arithmetic here.
    for (let p = lines, q = shared; q < end; p = (p + along) | 0, q = (q + step) | 0) {
      const x = a[q];
      s0 -= a[p] * x;
      s1 -= a[(p + across) | 0] * x;
      s2 -= a[(p + twice) | 0] * x;
      s3 -= a[(p + thrice) | 0] * x;
    }
    a[target] = s0;
    a[target + across] = s1;
    a[target + twice] = s2;
    a[target + thrice] = s3;
  }
  for (; count > 0; count--, target += across, lines += across) {
    let sum = a[target];
    for (let p = lines, q = shared; q < end; p = (p + along) | 0, q = (q + step) | 0) sum -= a[p] * a[q];
    a[target] = sum;
  }
}
