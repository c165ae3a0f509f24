import { InputError } from '@mor/core';
import { gemm } from '../blas/gemm.js';
import { NotPositiveDefiniteError } from '../errors.js';
import type { Factorization } from '../factorization.js';
import { norm } from '../blas/vector.js';
import { probeVector, SINGULAR_CONDITION } from '../lu/conditioning.js';
import { type Matrix, matrix } from '../matrix.js';
import { checkRightHandSide, finiteCopy, finiteSolution, solveEachRow, squareSize } from './checks.js';
import { block, dotAt, largestAt } from './segments.js';
import { solveLower, solveLowerTransposed } from './triangular.js';

/** The factorisation A = L Lᵀ. */
export interface CholeskyFactorization extends Factorization {
  /** L, with zeros above its diagonal. */
  readonly lower: Matrix;
}

/** Entries (i, j) and (j, i) count as equal if they differ by this, relative to the diagonal entries i and j. */
export const SYMMETRY_TOLERANCE = 1e-13;
/** `cholesky` reads one triangle. It refuses a matrix only if the other is too different for rounding to explain. */
const GROSS_ASYMMETRY = 1e-6;
const BLOCK_WIDTH = 64;

/**
 * Factorises a symmetric positive definite matrix. Throws a `NotPositiveDefiniteError` if it is indefinite, or
 * singular to working precision, whatever the scaling of its diagonal.
 */
export function cholesky(A: Matrix): CholeskyFactorization {
  const n = squareSize(A, 'Cholesky factorisation');
  const a = finiteCopy(A);
  for (let i = 0; i < n; i++) if (a[i * n + i] <= 0) throw notPositiveDefinite(i);
  if (!isSymmetric(n, a, GROSS_ASYMMETRY)) {
    throw new InputError(
      'Cholesky factorisation needs a symmetric matrix, with both triangles filled. Use lu for others.',
    );
  }
  const lower = matrix(n, n, a);
  for (let from = 0; from < n; from += BLOCK_WIDTH) {
    const width = Math.min(BLOCK_WIDTH, n - from);
    if (from > 0) {
      const right = block(lower, from, 0, width, from).transpose(1, 0);
      gemm(block(lower, from, 0, n - from, from), right, block(lower, from, from, n - from, width), {
        alpha: -1,
        beta: 1,
      });
    }
    factorCholeskyPanel(n, a, from, from + width);
  }
  for (let i = 0; i < n; i++) a.fill(0, i * n + i + 1, (i + 1) * n);
  checkCholeskyFactor(n, a);
  const solve = (b: Float64Array): Float64Array => {
    checkRightHandSide(b, n);
    const x = b.slice();
    solveWithCholeskyFactor(n, a, x);
    return finiteSolution(x);
  };
  return { size: n, lower, solve, solveTransposed: solve, solveRows: (B) => solveEachRow(B, n, solve) };
}

/** Whether a row-major matrix has a positive diagonal, and is symmetric within `tolerance` relative to that. */
export function isSymmetric(n: number, a: Float64Array, tolerance: number): boolean {
  const roots = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    if (!(a[i * n + i] > 0)) return false;
    const limit = tolerance * (roots[i] = Math.sqrt(a[i * n + i]));
    for (let j = 0; j < i; j++) if (!(Math.abs(a[i * n + j] - a[j * n + i]) <= limit * roots[j])) return false;
  }
  return true;
}

/**
 * Overwrites columns `from` to `to` of the lower triangle with those of L; earlier columns are already eliminated.
 * Returns the smallest ratio of a pivot to its diagonal entry.
 */
export function factorCholeskyPanel(n: number, a: Float64Array, from: number, to: number): number {
  let smallestRatio = 1;
  // Two columns and four rows at a time: six loads feed eight products.
  for (let j = from; j < to; j += 2) {
    const length = j - from;
    const first = j * n + from;
    const second = first + n;
    const pivot0 = a[first + length] - dotAt(length, a, first, a, first);
    if (!(pivot0 > 0 && pivot0 < Infinity)) throw notPositiveDefinite(j);
    smallestRatio = Math.min(smallestRatio, pivot0 / a[first + length]);
    const inverse0 = 1 / (a[first + length] = Math.sqrt(pivot0));
    if (j + 1 === n) break;
    const link = (a[second + length] = (a[second + length] - dotAt(length, a, first, a, second)) * inverse0);
    const pivot1 = a[second + length + 1] - dotAt(length + 1, a, second, a, second);
    if (!(pivot1 > 0 && pivot1 < Infinity)) throw notPositiveDefinite(j + 1);
    smallestRatio = Math.min(smallestRatio, pivot1 / a[second + length + 1]);
    const inverse1 = 1 / (a[second + length + 1] = Math.sqrt(pivot1));

    for (let i = j + 2; i < n; i += 4) {
      // Past the last row, that row is computed again, from the same values to the same result.
      const p = i * n + from;
      const q = i + 1 < n ? p + n : p;
      const r = i + 2 < n ? q + n : q;
      const s = i + 3 < n ? r + n : r;
      let p0 = a[p + length],
        p1 = a[p + length + 1];
      let q0 = a[q + length],
        q1 = a[q + length + 1];
      let r0 = a[r + length],
        r1 = a[r + length + 1];
      let s0 = a[s + length],
        s1 = a[s + length + 1];
      for (let k = 0; k < length; k++) {
        const x = a[(first + k) | 0];
        const y = a[(second + k) | 0];
        let entry = a[(p + k) | 0];
        p0 -= entry * x;
        p1 -= entry * y;
        entry = a[(q + k) | 0];
        q0 -= entry * x;
        q1 -= entry * y;
        entry = a[(r + k) | 0];
        r0 -= entry * x;
        r1 -= entry * y;
        entry = a[(s + k) | 0];
        s0 -= entry * x;
        s1 -= entry * y;
      }
      a[p + length + 1] = (p1 - link * (a[p + length] = p0 * inverse0)) * inverse1;
      a[q + length + 1] = (q1 - link * (a[q + length] = q0 * inverse0)) * inverse1;
      a[r + length + 1] = (r1 - link * (a[r + length] = r0 * inverse0)) * inverse1;
      a[s + length + 1] = (s1 - link * (a[s + length] = s0 * inverse0)) * inverse1;
    }
  }
  return smallestRatio;
}

/** Overwrites x with (L Lᵀ)⁻¹ x. */
export function solveWithCholeskyFactor(n: number, lower: Float64Array, x: Float64Array): void {
  solveLower(n, lower, x, false);
  solveLowerTransposed(n, lower, x, false);
}

/** Refuses a factor whose matrix, scaled to a unit diagonal, has an eigenvalue that is only rounding. */
export function checkCholeskyFactor(n: number, lower: Float64Array): void {
  const roots = new Float64Array(n).map((_, i) => norm(lower.subarray(i * n, i * n + i + 1)));
  const x = probeVector(n);
  for (let step = 0; step < 2; step++) {
    const length = norm(x);
    for (let i = 0; i < n; i++) x[i] *= roots[i] / length;
    solveWithCholeskyFactor(n, lower, x);
    for (let i = 0; i < n; i++) x[i] *= roots[i];
  }
  if (!(norm(x) < SINGULAR_CONDITION)) throw notPositiveDefinite(largestAt(x));
}

function notPositiveDefinite(row: number): NotPositiveDefiniteError {
  return new NotPositiveDefiniteError(
    row,
    `The matrix is not positive definite: it is singular, indefinite or not finite at row ${row}. ` +
      'Check the signs of its coefficients, and that no vector of its basis depends on the others.',
  );
}
