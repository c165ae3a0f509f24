import { ComputationError } from '@mor/core';
import { checkRightHandSide, finiteSolution, solveEachRow } from '../dense/checks.js';
import { SingularMatrixError } from '../errors.js';
import type { Factorization } from '../factorization.js';
import { MultigridSolver } from '../multigrid/multigrid-solver.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { analyzeCholesky, type CholeskyAnalysis } from './analysis.js';
import { whyOverBudget, whyTooLarge } from './limits.js';
import { checkSymmetric, factorSymmetric } from './sparse-cholesky.js';

/** A factorisation of fewer operations, about half a minute on one core, is always preferred: it is exact, and reusable. */
const DIRECT_FLOPS = 5e11;
/** For each entry of the matrix, an iteration takes as long as this many operations of a factorisation. */
const ITERATION_FLOPS_PER_ENTRY = 100;
/** The iterations that setting up and a first solve are expected to be worth. */
const EXPECTED_ITERATIONS = 200;

// The peak memory of the matrix, its analysis and multigrid together, measured on 3D elasticity.
const BYTES_PER_ENTRY = 40;
const BYTES_PER_ROW = 300;

/**
 * Prepares solves with a symmetric positive definite matrix of any size. This is `sparseCholesky`, unless the factor
 * would not fit or take far too long; then it is multigrid-preconditioned CG, to a relative residual of 1e-10.
 * A matrix too large for both is refused at once.
 */
export function positiveDefiniteSolver(A: CsrMatrix): Factorization {
  checkSymmetric(A);
  return symmetricSolver(A);
}

/** `positiveDefiniteSolver` for a matrix that is known to be finite and symmetric. */
export function symmetricSolver(A: CsrMatrix): Factorization {
  const overBudget = whyOverBudget(BYTES_PER_ENTRY * A.nnz + BYTES_PER_ROW * A.rows);
  if (overBudget) {
    throw new ComputationError(
      `Cannot solve a system of ${A.rows} unknowns and ${A.nnz} entries: ${overBudget}. Use a coarser mesh, or a machine with more memory.`,
    );
  }
  const analysis = analyzeCholesky(A);
  const slow = analysis.flops > Math.max(DIRECT_FLOPS, EXPECTED_ITERATIONS * ITERATION_FLOPS_PER_ENTRY * A.nnz);
  return slow || whyTooLarge(analysis) ? iterateFirst(A, analysis) : factorSymmetric(A, analysis);
}

/** Iterates. If the factor fits, it takes over once iterating has failed, or has cost as much as it would. */
export function iterateFirst(given: CsrMatrix, analysis: CholeskyAnalysis): Factorization {
  // Like a factor, the solver must not change when the caller reuses the values.
  const A = given.withValues(given.values.slice());
  const size = A.rows;
  const tooLarge = whyTooLarge(analysis);
  let solver: MultigridSolver | Factorization = new MultigridSolver(A);
  const solve = (b: Float64Array): Float64Array => {
    checkRightHandSide(b, size);
    if (!(solver instanceof MultigridSolver)) return solver.solve(b);
    if (tooLarge || solver.iterations * ITERATION_FLOPS_PER_ENTRY * A.nnz < analysis.flops) {
      try {
        return finiteSolution(solver.solve(b));
      } catch (cause) {
        if (cause instanceof SingularMatrixError || !(cause instanceof ComputationError)) throw cause;
        if (tooLarge) throw notSolved(size, tooLarge, cause);
      }
    }
    solver = factorSymmetric(A, analysis);
    return solver.solve(b);
  };
  return {
    size,
    solve,
    solveTransposed: solve,
    solveRows: (B) => (solver instanceof MultigridSolver ? solveEachRow(B, size, solve) : solver.solveRows(B)),
  };
}

function notSolved(size: number, tooLarge: string, cause: Error): ComputationError {
  return new ComputationError(
    `Cannot solve a system of ${size} unknowns: iteration does not converge, and a factorisation is too large (${tooLarge}). ` +
      'Check for a missing boundary condition or a nearly incompressible material, or use a coarser mesh.',
    { cause },
  );
}
