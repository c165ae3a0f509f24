import { ComputationError } from '@mor/core';
import { type CsrMatrix, CsrSum, gmres, sparseLu } from '@mor/linalg';

/** Solves A x = b. */
export type Solve = (b: Float64Array) => Float64Array;

/** A correction of Newton's method needs few digits. */
const ITERATION = { tolerance: 1e-5, maxIterations: 60 };

/** (A + Aᵀ) / 2. */
export function symmetricPart(A: CsrMatrix): CsrMatrix {
  return new CsrSum([A, A.transpose()]).combine([0.5, 0.5]);
}

/** GMRES, preconditioned by a solve with the symmetric part (Concus and Golub, 1976). If that stalls, LU takes over. */
export function nearlySymmetricSolver(A: CsrMatrix, symmetric: Solve): Solve {
  let direct: Solve | undefined;
  return (b) => {
    try {
      if (!direct) return gmres(A, b, { ...ITERATION, preconditioner: (x, out) => out.set(symmetric(x)) }).x;
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
    }
    direct ??= luSolver(A);
    return direct(b);
  };
}

export function luSolver(A: CsrMatrix): Solve {
  const factors = sparseLu(A);
  return (b) => factors.solve(b);
}
