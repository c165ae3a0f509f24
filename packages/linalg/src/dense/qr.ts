import { InputError } from '@mor/core';
import { gemm, matmul } from '../blas/gemm.js';
import { type Matrix, matrix } from '../matrix.js';
import { shapeOf, transposedCopy } from './checks.js';
import { blockFactor, makeReflector, reflectRows } from './householder.js';
import { axpyAt, block, dotAt } from './segments.js';

const LEAF_WIDTH = 8;
const BLOCK_WIDTH = 64;

/**
 * The thin factorisation A = Q R of a matrix with at least as many rows as columns, by Householder reflections.
 * The columns of `q` are orthonormal even if `A` lacks rank; `r` is upper triangular, and its diagonal is not negative.
 */
export function qr(A: Matrix): { q: Matrix; r: Matrix } {
  const [m, n] = shapeOf(A);
  if (m < n)
    throw new InputError(`QR needs at least as many rows as columns, not ${m} × ${n}. Factorise the transpose.`);
  if (n === 0) return { q: matrix(m, 0), r: matrix(0, 0) };
  // Each column of A becomes a contiguous row, and then its own reflector.
  const V = matrix(n, m, transposedCopy(A));
  const taus = new Float64Array(n);
  const r = matrix(n, n);
  triangularize(V, taus, r.data, 0, n);

  const signs = taus.map((_, k) => (r.get(k, k) < 0 ? -1 : 1));
  const weights = matmul(blockFactor(V, taus).transpose(1, 0), block(V, 0, 0, n, n));
  const q = matrix(m, n);
  for (let i = 0; i < n; i++) {
    q.data[i * n + i] = signs[i];
    for (let j = 0; j < n; j++) weights.data[i * n + j] *= signs[j];
    for (let j = i; j < n; j++) r.data[i * n + j] *= signs[i];
  }
  gemm(V.transpose(1, 0), weights, q, { alpha: -1, beta: 1 });
  return { q, r };
}

/** Makes reflectors `from` to `to`, and those columns of R. Recursion leaves nearly all the work to gemm. */
function triangularize(V: Matrix, taus: Float64Array, r: Float64Array, from: number, to: number): void {
  const [n, m] = V.shape;
  if (to - from > LEAF_WIDTH) {
    const width = Math.min(BLOCK_WIDTH, LEAF_WIDTH * Math.ceil((to - from) / (2 * LEAF_WIDTH)));
    const middle = from + width;
    triangularize(V, taus, r, from, middle);
    const reflectors = block(V, from, from, width, m - from);
    const T = blockFactor(reflectors, taus.subarray(from, middle));
    reflectRows(block(V, middle, from, to - middle, m - from), reflectors, T.transpose(1, 0));
    return triangularize(V, taus, r, middle, to);
  }
  const v = V.data;
  for (let k = from; k < to; k++) {
    const head = k * m + k;
    for (let i = 0; i < k; i++) r[i * n + k] = v[k * m + i];
    v.fill(0, k * m, head);
    ({ tau: taus[k], beta: r[k * n + k] } = makeReflector(v.subarray(head, (k + 1) * m)));
    for (let j = k + 1; j < to; j++) {
      axpyAt(m - k, -taus[k] * dotAt(m - k, v, head, v, j * m + k), v, head, v, j * m + k);
    }
  }
}
