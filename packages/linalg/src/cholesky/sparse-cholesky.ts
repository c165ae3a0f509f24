import { checkOptions, ComputationError, InputError } from '@mor/core';
import { solverCounts } from '../counts.js';
import { checkRightHandSide, finiteSolution, solveAllRows, squareSize } from '../dense/checks.js';
import type { Factorization } from '../factorization.js';
import { checkFinite } from '../lu/equilibrate.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { analyzeCholesky, type CholeskyAnalysis } from './analysis.js';
import { whyTooLarge } from './limits.js';
import { probeFor, refuseNullSpace } from './null-space.js';
import { computeFactor, type Factor } from './numeric.js';
import { substitute } from './substitution.js';

/** Options of `sparseCholesky`. */
export interface CholeskyOptions {
  /** The analysis of an equal pattern. Matrices that share their pattern arrays share it without being told. */
  readonly analysis?: CholeskyAnalysis | undefined;
}

/**
 * Factors a symmetric positive definite matrix, of which both triangles are stored.
 * Throws a `NotPositiveDefiniteError` if it is indefinite, or singular up to rounding, in whatever units.
 */
export function sparseCholesky(A: CsrMatrix, options: CholeskyOptions = {}): Factorization {
  checkOptions('sparseCholesky', options, ['analysis']);
  const { analysis } = options;
  checkSymmetric(A);
  if (analysis && !analysis.fits(A)) {
    throw new InputError('The analysis was made for another pattern than this matrix has. Leave the option out.');
  }
  return factorSymmetric(A, analysis ?? analyzeCholesky(A));
}

/** Refuses a matrix that is not square, finite and symmetric. */
export function checkSymmetric(A: CsrMatrix): void {
  squareSize(A, 'A Cholesky factorisation');
  checkFinite(A);
  if (!A.isSymmetric()) {
    throw new InputError(
      'The matrix is not symmetric. Store both triangles, or use factorize, which takes any square matrix.',
    );
  }
}

/** `sparseCholesky` for a matrix that is known to be finite and symmetric. */
export function factorSymmetric(A: CsrMatrix, analysis: CholeskyAnalysis): Factorization {
  const size = A.rows;
  const reason = whyTooLarge(analysis);
  if (reason) {
    throw new ComputationError(
      `Cannot factor a matrix of ${size} rows: ${reason}. Use positiveDefiniteSolver, which then iterates, or a coarser mesh.`,
    );
  }
  solverCounts.factorizations++;
  solverCounts.factorizedRows += size;
  const diagonal = A.diagonal();
  const probe = probeFor(diagonal);
  const factor = computeFactor(analysis, A.values, diagonal, probe);
  refuseNullSpace(A, factor, probe);
  return solverOf(factor);
}

/** A function of its own, so that its closures hold the factor but not the matrix. */
function solverOf(factor: Factor): Factorization {
  const { size } = factor.analysis;
  const solve = (b: Float64Array): Float64Array => {
    checkRightHandSide(b, size);
    return finiteSolution(substitute(factor, b, 'both'));
  };
  return {
    size,
    solve,
    solveTransposed: solve,
    solveRows: (B) => solveAllRows(B, size, (b) => substitute(factor, b, 'both')),
  };
}
