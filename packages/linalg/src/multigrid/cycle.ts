import { axpy } from '../blas/vector.js';
import { analyzeCholesky } from '../cholesky/analysis.js';
import { factorSymmetric } from '../cholesky/sparse-cholesky.js';
import { NotPositiveDefiniteError } from '../errors.js';
import type { LinearMap } from '../iterative/iteration.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { countComponents } from './aggregation.js';
import { coarseLevel } from './coarse-level.js';

/** Levels of up to this many unknowns are factored. A large last level makes up for not knowing rigid rotations. */
const COARSEST_SIZE = 30_000;

/** One V-cycle of algebraic multigrid: a symmetric positive definite approximation of the inverse of `A`. */
export function multigridCycle(A: CsrMatrix, coarsestSize = COARSEST_SIZE, components = countComponents(A)): LinearMap {
  const diagonal = A.diagonal();
  const badRow = diagonal.findIndex((value) => !(value > 0));
  if (badRow >= 0) throw new NotPositiveDefiniteError(badRow);
  const { restriction, matrix, coarseOf } = coarseLevel(A, diagonal, components);
  let solveCoarse: LinearMap;
  try {
    solveCoarse = matrix.rows > coarsestSize ? multigridCycle(matrix, coarsestSize, components) : exactInverse(matrix);
  } catch (error) {
    throw error instanceof NotPositiveDefiniteError
      ? new NotPositiveDefiniteError(coarseOf.indexOf(error.index))
      : error;
  }
  const work = new Float64Array(A.rows);
  const [coarseResidual, correction] = [new Float64Array(matrix.rows), new Float64Array(matrix.rows)];
  return (b, x) => {
    sweepForwardFromZero(A, b, x, work);
    solveCoarse(restriction.multiply(work, coarseResidual), correction);
    axpy(1, restriction.multiplyTransposed(correction, work), x);
    sweepBackward(A, diagonal, b, x);
  };
}

function exactInverse(A: CsrMatrix): LinearMap {
  const factorization = factorSymmetric(A, analyzeCholesky(A));
  return (b, x) => x.set(factorization.solve(b));
}

/** A Gauss-Seidel sweep from x = 0, and its residual. By symmetry, both need only the lower triangle. */
function sweepForwardFromZero(
  { rows, rowPointers, columns, values }: CsrMatrix,
  b: Float64Array,
  x: Float64Array,
  residual: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    const start = rowPointers[i];
    let sum = b[i];
    let p = start;
    for (; columns[p] < i; p++) sum -= values[p] * x[columns[p]];
    const value = (x[i] = sum / values[p]);
    residual[i] = 0;
    for (let q = start; q < p; q++) residual[columns[q]] -= values[q] * value;
  }
}

/** A Gauss-Seidel sweep from the last row to the first. */
export function sweepBackward(
  { rows, rowPointers, columns, values }: CsrMatrix,
  diagonal: Float64Array,
  b: Float64Array,
  x: Float64Array,
): void {
  for (let i = rows - 1; i >= 0; i--) {
    let sum = b[i];
    x[i] = 0;
    for (let p = rowPointers[i], end = rowPointers[i + 1]; p < end; p++) sum -= values[p] * x[columns[p]];
    x[i] = sum / diagonal[i];
  }
}
