import { ComputationError } from '@mor/core';
import { dot } from '../blas/vector.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { iterate, type IterativeOptions, type IterativeResult, type LinearMap } from './iteration.js';

/**
 * Conjugate gradients, for a symmetric positive definite matrix and preconditioner.
 * Throws a `ComputationError` if it does not converge.
 */
export function cg(A: CsrMatrix | LinearMap, b: Float64Array, options: IterativeOptions = {}): IterativeResult {
  const n = b.length;
  const [p, work] = [new Float64Array(n), new Float64Array(n)];
  return iterate('CG', A, b, options, ({ apply, precondition, x, r, target, limit }) => {
    for (let step = 1, previous = Infinity; ; step++) {
      precondition(r, work);
      const rho = dot(r, work);
      const beta = rho / previous;
      for (let i = 0; i < n; i++) p[i] = work[i] + beta * p[i];
      apply(p, work);
      const curvature = dot(p, work);
      if (curvature <= 0 || rho <= 0) {
        throw new ComputationError(
          'CG found that the matrix or its preconditioner is not positive definite. Use gmres.',
        );
      }
      const alpha = rho / curvature;
      let square = 0;
      for (let i = 0; i < n; i++) {
        x[i] += alpha * p[i];
        r[i] -= alpha * work[i];
        square += r[i] * r[i];
      }
      if (!(Math.sqrt(square) > target) || step >= limit) return step;
      previous = rho;
    }
  });
}
