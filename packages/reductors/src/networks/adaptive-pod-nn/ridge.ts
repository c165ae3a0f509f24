import { cholesky, type CholeskyFactorization, matrix, type Matrix, NotPositiveDefiniteError } from '@mor/linalg';

/** The factorisation of A + shift I, or undefined if that is not definite to working precision. */
export function shiftedCholesky(A: Matrix, shift: number): CholeskyFactorization | undefined {
  const n = A.shape[0];
  const shifted = matrix(n, n, A.data.slice());
  for (let i = 0; i < n; i++) shifted.data[i * (n + 1)] += shift;
  try {
    return cholesky(shifted);
  } catch (error) {
    if (error instanceof NotPositiveDefiniteError) return undefined;
    throw error;
  }
}

/** The same for a Gramian, with the positive `ridge` raised until it outweighs rounding. */
export function ridgeCholesky(gramian: Matrix, ridge: number): CholeskyFactorization {
  return shiftedCholesky(gramian, ridge) ?? ridgeCholesky(gramian, 10 * ridge);
}
