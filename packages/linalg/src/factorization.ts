import type { Matrix } from './matrix.js';

/** A square matrix A, made ready for solving. No method changes its argument. */
export interface Factorization {
  /** The number of rows of A. */
  readonly size: number;
  /** Solves A x = b. */
  solve(b: Float64Array): Float64Array;
  /** Solves Aᵀ x = b. */
  solveTransposed(b: Float64Array): Float64Array;
  /** Solves A x = b for each row b of the (count, size) matrix `B`, and returns the solutions as rows. */
  solveRows(B: Matrix): Matrix;
}
