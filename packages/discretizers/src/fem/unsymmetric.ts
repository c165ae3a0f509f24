import { ComputationError } from '@mor/core';
import { type CsrMatrix, CsrSum, type Factorization, gmres, SingularMatrixError, sparseLu } from '@mor/linalg';

/** A correction of Newton's method needs few digits. */
const ITERATION = { tolerance: 1e-6, maxIterations: 60 };

/** (A + Aᵀ) / 2. */
export function symmetricPart(A: CsrMatrix): CsrMatrix {
  return new CsrSum([A, A.transpose()]).combine([0.5, 0.5]);
}

/**
 * GMRES, preconditioned by the symmetric part (Concus and Golub, 1976). If that stalls, LU takes over.
 * It throws what `definiteSolver` throws for a part that is not positive definite.
 */
export function bySymmetricPart(
  A: CsrMatrix,
  definiteSolver: (A: CsrMatrix) => Factorization,
): Pick<Factorization, 'solve'> {
  const symmetric = definiteSolver(symmetricPart(A));
  const preconditioner = (x: Float64Array, out: Float64Array): void => out.set(symmetric.solve(x));
  let direct: Factorization | undefined;
  return {
    solve(b) {
      try {
        if (!direct) return gmres(A, b, { ...ITERATION, preconditioner }).x;
      } catch (error) {
        if (!(error instanceof ComputationError) || error instanceof SingularMatrixError) throw error;
      }
      return (direct ??= sparseLu(A)).solve(b);
    },
  };
}
