import { checkRightHandSide, finiteSolution, solveEachRow } from '../dense/checks.js';
import type { Factorization } from '../factorization.js';
import { axpy } from '../blas/vector.js';
import type { CsrMatrix } from '../sparse/csr.js';
import type { Factors } from './conditioning.js';
import type { Equilibrated } from './equilibrate.js';

const MAX_REFINEMENTS = 5;
/** A solution is good enough if it is exact for entries that differ from the given ones by this, relatively. */
const BACKWARD_ERROR = 32 * Number.EPSILON;

/** Solves with the original matrix, given the factors of its equilibrated form, with iterative refinement. */
export function refinedSolver({ scaled, rowScales, columnScales }: Equilibrated, factors: Factors): Factorization {
  const size = scaled.rows;
  let transposed: CsrMatrix | undefined;
  const solve = (b: Float64Array): Float64Array => refine(scaled, (r) => factors.solve(r), b, rowScales, columnScales);
  return {
    size,
    solve,
    solveTransposed: (b) =>
      refine((transposed ??= scaled.transpose()), (r) => factors.solveTransposed(r), b, columnScales, rowScales),
    solveRows: (B) => solveEachRow(B, size, solve),
  };
}

function refine(
  A: CsrMatrix,
  solve: (b: Float64Array) => Float64Array,
  rhs: Float64Array,
  before: Float64Array,
  after: Float64Array,
): Float64Array {
  checkRightHandSide(rhs, A.rows);
  const b = rhs.map((value, i) => value * before[i]);
  const x = solve(b);
  const residual = new Float64Array(A.rows);
  for (let step = 0, previous = Infinity; step < MAX_REFINEMENTS; step++) {
    const error = backwardError(A, x, b, residual);
    if (!(error > BACKWARD_ERROR && error < previous / 2)) break;
    axpy(1, solve(residual), x);
    previous = error;
  }
  for (let i = 0; i < x.length; i++) x[i] *= after[i];
  return finiteSolution(x);
}

/** Fills `residual`, and returns the largest ratio of |b - A x| to |b| + |A| |x|. */
function backwardError(A: CsrMatrix, x: Float64Array, b: Float64Array, residual: Float64Array): number {
  const { rows, rowPointers, columns, values } = A;
  let error = 0;
  for (let i = 0; i < rows; i++) {
    let sum = b[i];
    let magnitude = Math.abs(sum);
    for (let p = rowPointers[i], end = rowPointers[i + 1]; p < end; p++) {
      const term = values[p] * x[columns[p]];
      sum -= term;
      magnitude += Math.abs(term);
    }
    residual[i] = sum;
    if (Math.abs(sum) > error * magnitude) error = Math.abs(sum) / magnitude;
  }
  return error;
}
