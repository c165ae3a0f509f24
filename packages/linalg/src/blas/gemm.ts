import { InputError } from '@mor/core';
import { type Matrix, matrix, rowMajor } from '../matrix.js';

export function gemm(
  A: Matrix,
  B: Matrix,
  C: Matrix,
  { alpha = 1, beta = 0 }: { alpha?: number | undefined; beta?: number | undefined } = {},
): void {
  const [m, k] = A.shape;
  const n = B.shape[1];
  if (B.shape[0] !== k || C.shape[0] !== m || C.shape[1] !== n)
    throw new InputError(
      `Cannot multiply ${A.shape.join(' × ')} by ${B.shape.join(' × ')} into ${C.shape.join(' × ')}.`,
    );
  const a = rowMajor(A);
  const b = rowMajor(B);
  const row = new Float64Array(n);
  for (let i = 0; i < m; i++) {
    row.fill(0);
    for (let p = 0; p < k; p++) {
      const s = a[i * k + p];
      for (let j = 0; j < n; j++) row[j] += s * b[p * n + j];
    }
    for (let j = 0; j < n; j++) C.set(i, j, alpha * row[j] + (beta === 0 ? 0 : beta * C.get(i, j)));
  }
}

export function matmul(A: Matrix, B: Matrix): Matrix {
  const C = matrix(A.shape[0], B.shape[1]);
  gemm(A, B, C);
  return C;
}

export function syrk(A: Matrix): Matrix {
  return matmul(A, A.transpose(1, 0));
}
