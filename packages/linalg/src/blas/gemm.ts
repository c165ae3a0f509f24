import { checkOptions, InputError } from '@mor/core';
import { type BlasMatrix, nativeBlasForProduct } from '../backend.js';
import { type Matrix, matrix } from '../matrix.js';
import { multiplyBlocked } from './blocked.js';
import { multiplyByColumns, multiplyByDots } from './direct.js';
import { multiplySkinny } from './skinny.js';
import { View } from './view.js';

/** Up to this many operations, copying into the arena takes longer than plain loops. */
const TINY_FLOPS = 1200;
/** From this many on, a native library makes up for the cost of calling it. */
const NATIVE_FLOPS = 2e4;

/** The factors in C = alpha A B + beta C. */
export interface GemmOptions {
  readonly alpha?: number | undefined;
  readonly beta?: number | undefined;
}

/**
 * C = alpha A B + beta C, in place, for matrices with any strides. With beta = 0, what C held is ignored.
 * C may share an array with A or B, but no entry.
 */
export function gemm(A: Matrix, B: Matrix, C: Matrix, options: GemmOptions = {}): void {
  checkOptions('gemm', options, ['alpha', 'beta']);
  const { alpha = 1, beta = 0 } = options;
  const a = View.of(A);
  const b = View.of(B);
  const c = View.of(C);
  if (a.cols !== b.rows) {
    throw new InputError(`Cannot multiply a ${sizeOf(a)} matrix by a ${sizeOf(b)} one: the inner sizes differ.`);
  }
  if (c.rows !== a.rows || c.cols !== b.cols) {
    throw new InputError(`The product is ${a.rows} × ${b.cols}, but the matrix for it is ${sizeOf(c)}.`);
  }
  if (c.rows === 0 || c.cols === 0) return;
  if (a.cols > 0 && (startTogether(a, c) || startTogether(b, c))) {
    throw new InputError('A product cannot overwrite one of its factors. Use matmul, which makes a new matrix.');
  }
  // Cᵀ = Bᵀ Aᵀ: turn a vector into a column, and any other result so that its rows are contiguous.
  const turn = c.cols > 1 && (c.rows === 1 || Math.abs(c.rowStride) < Math.abs(c.colStride));
  if (turn) multiply(b.transpose(), a.transpose(), c.transpose(), alpha, beta);
  else multiply(a, b, c, alpha, beta);
}

/** The product A B, as a new matrix. */
export function matmul(A: Matrix, B: Matrix): Matrix {
  const C = matrix(View.of(A).rows, View.of(B).cols);
  gemm(A, B, C);
  return C;
}

/** A Aᵀ in half the time of `matmul`. Both triangles are filled, and are exactly equal. */
export function syrk(A: Matrix): Matrix {
  const a = View.of(A);
  const n = a.rows;
  const C = matrix(n, n);
  const flops = n * n * a.cols;
  if (n === 1 || 2 * flops <= TINY_FLOPS) multiplyByDots(a, a.transpose(), View.of(C), 1, 0);
  else {
    const native = flops >= NATIVE_FLOPS && fitsBlas(a) && nativeBlasForProduct(flops);
    if (native) native.syrk(n, a.cols, forBlas(a), C.data);
    else if (!multiplySkinny(a, a.transpose(), View.of(C), 1, 0)) multiplyBlocked(a, a, View.of(C), 1, 0, true);
    mirrorLower(n, C.data);
  }
  return C;
}

function multiply(A: View, B: View, C: View, alpha: number, beta: number): void {
  const flops = 2 * C.rows * C.cols * A.cols;
  if (flops <= TINY_FLOPS) multiplyByDots(A, B, C, alpha, beta);
  else if (flops >= NATIVE_FLOPS && multiplyNatively(A, B, C, alpha, beta, flops)) return;
  else if (multiplySkinny(A, B, C, alpha, beta)) return;
  else if (C.cols > 1) multiplyBlocked(A, B.transpose(), C, alpha, beta, false);
  else if (A.rowStride === 1 && C.rowStride === 1 && A.rows > 8) multiplyByColumns(A, B, C, alpha, beta);
  else multiplyByDots(A, B, C, alpha, beta);
}

function multiplyNatively(A: View, B: View, C: View, alpha: number, beta: number, flops: number): boolean {
  const native = fitsBlas(A) && fitsBlas(B) && isRowMajor(C) && nativeBlasForProduct(flops);
  if (native) native.gemm(C.rows, C.cols, A.cols, alpha, forBlas(A), forBlas(B), beta, forBlas(C));
  return !!native;
}

function isRowMajor({ rows, cols, rowStride, colStride }: View): boolean {
  return (colStride === 1 || cols === 1) && (rowStride >= cols || rows === 1);
}

function fitsBlas(M: View): boolean {
  return isRowMajor(M) || isRowMajor(M.transpose());
}

function forBlas(M: View): BlasMatrix {
  const transposed = !isRowMajor(M);
  const { rows, cols, rowStride } = transposed ? M.transpose() : M;
  return {
    data: M.offset === 0 ? M.data : M.data.subarray(M.offset),
    leading: rows === 1 ? cols : rowStride,
    transposed,
  };
}

function sizeOf({ rows, cols }: View): string {
  return `${rows} × ${cols}`;
}

function startTogether(a: View, b: View): boolean {
  return a.data === b.data && a.offset === b.offset;
}

/** Copies the lower triangle to the upper, in bands that stay in cache. */
export function mirrorLower(n: number, c: Float64Array): void {
  const band = 16;
  for (let top = 0; top < n; top += band) {
    const bottom = Math.min(n, top + band);
    for (let j = 0; j < bottom; j++) for (let i = Math.max(top, j + 1); i < bottom; i++) c[j * n + i] = c[i * n + j];
  }
}
