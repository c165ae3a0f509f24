// A reflector I - τ v vᵀ is kept as a row v of a row-major matrix. Row k is zero before entry k + shift, and 1 there.
import { gemm, matmul, syrk } from '../blas/gemm.js';
import { norm } from '../blas/vector.js';
import { type Matrix, matrix } from '../matrix.js';
import { axpyAt, normalizeRange } from './segments.js';

/** Overwrites x with the v of the reflector that sends x to β e₁. */
export function makeReflector(x: Float64Array): { tau: number; beta: number } {
  let tail = norm(x.subarray(1));
  let scale = 1;
  // Subnormal numbers have too few digits to make an orthogonal reflector.
  if (tail > 0 && Math.max(tail, Math.abs(x[0])) < 1e-290) [scale, tail] = [normalizeRange(x), norm(x.subarray(1))];
  const head = x[0];
  x[0] = 1;
  if (tail === 0) return { tau: 0, beta: head };
  const beta = (head < 0 ? 1 : -1) * Math.hypot(head, tail);
  const factor = 1 / (head - beta);
  for (let i = 1; i < x.length; i++) x[i] *= factor;
  return { tau: (beta - head) / beta, beta: beta * scale };
}

/** The lower triangular T with which the product of reflectors, from the last to the first, is I - Vᵀ T V. */
export function blockFactor(V: Matrix, taus: Float64Array): Matrix {
  const count = taus.length;
  const products = syrk(V).data;
  const t = new Float64Array(count * count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++) axpyAt(j + 1, -taus[i] * products[i * count + j], t, j * count, t, i * count);
    t[i * count + i] = taus[i];
  }
  return matrix(count, count, t);
}

/** Overwrites C with C (I - Vᵀ T V). */
export function reflectRows(C: Matrix, V: Matrix, T: Matrix): void {
  gemm(matmul(matmul(C, V.transpose(1, 0)), T), V, C, { alpha: -1, beta: 1 });
}
