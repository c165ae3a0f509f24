import { Random } from '@mor/core';
import { largestAt } from '../dense/segments.js';
import { dot } from '../blas/vector.js';
import type { CsrMatrix } from '../sparse/csr.js';

/** Triangular factors, as solves without any checks. Both leave their argument alone. */
export interface Factors {
  solve(b: Float64Array): Float64Array;
  solveTransposed(b: Float64Array): Float64Array;
  /** Whether `solve` also takes several vectors, one after another. */
  readonly blocked?: boolean;
}

/** Factors that know how stable their elimination was. */
export interface LuFactors extends Factors {
  /** The largest magnitude met in the elimination. Rounding errors grow with it. */
  readonly growth: number;
}

/** A matrix with this condition number turns singular when its entries change by a few units in the last place. */
export const SINGULAR_CONDITION = 1 / (16 * Number.EPSILON);

/** A fixed vector that no structure of a problem makes orthogonal to a null vector. */
export function probeVector(size: number): Float64Array {
  const random = new Random(size);
  return new Float64Array(size).map(() => random.uniform(0.5, 1.5));
}

/**
 * Estimates the condition number of `A` under its best scaling, and finds the row most to blame.
 *
 * Pivots cannot tell: rounding may leave those of a singular matrix far above the unit roundoff. But solves with a
 * nearly singular matrix return its right and left null vectors x and y, and then yᵀ A x cancels against |y|ᵀ |A| |x|.
 */
export function estimateCondition(A: CsrMatrix, factors: Factors): { condition: number; row: number } {
  const { rows: n, rowPointers, columns, values } = A;
  let b = probeVector(n);
  let c = b;
  for (let round = 0; ; round++) {
    const x = factors.solve(b);
    const y = factors.solveTransposed(c);
    const cancelled = Math.abs(dot(y, b));
    [b, c] = [new Float64Array(n), new Float64Array(n)];
    const [xScale, yScale] = [x, y].map((vector) => 1 / Math.abs(vector[largestAt(vector)]));
    for (let i = 0; i < n; i++) {
      for (let p = rowPointers[i]; p < rowPointers[i + 1]; p++) {
        const j = columns[p];
        b[i] += Math.abs(values[p] * x[j] * xScale) * Math.sign(y[i]);
        c[j] += Math.abs(values[p] * y[i] * yScale) * Math.sign(x[j]);
      }
    }
    const condition = n === 0 ? 1 : dot(y, b) / cancelled / xScale;
    // Cancellation by chance does not come back with right-hand sides that are weighted by |A|.
    if (condition < SINGULAR_CONDITION || round === 1) return { condition, row: largestAt(y) };
  }
}
