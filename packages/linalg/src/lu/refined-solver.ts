import { checkRightHandSide, finiteSolution, solveAllRows, solveEachRow } from '../dense/checks.js';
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
  const solveAll = (b: Float64Array): Float64Array =>
    refine(scaled, (r) => factors.solve(r), b, rowScales, columnScales);
  const solve = (b: Float64Array): Float64Array => {
    checkRightHandSide(b, size);
    return finiteSolution(solveAll(b));
  };
  return {
    size,
    solve,
    solveTransposed(b) {
      checkRightHandSide(b, size);
      transposed ??= scaled.transpose();
      return finiteSolution(refine(transposed, (r) => factors.solveTransposed(r), b, columnScales, rowScales));
    },
    solveRows: (B) => (factors.blocked ? solveAllRows(B, size, solveAll) : solveEachRow(B, size, solve)),
  };
}

/** Takes vectors one after another. Those that still gain from refinement share each pass over the factors. */
function refine(
  A: CsrMatrix,
  solve: (b: Float64Array) => Float64Array,
  rhs: Float64Array,
  before: Float64Array,
  after: Float64Array,
): Float64Array {
  const n = A.rows;
  const vector = (all: Float64Array, v: number): Float64Array => all.subarray(v * n, (v + 1) * n);
  const b = scale(rhs.slice(), before);
  const x = solve(b);
  const residuals = new Float64Array(b.length);
  let open = Array.from({ length: n > 0 ? b.length / n : 0 }, (_, v) => ({ v, error: Infinity }));
  for (let step = 0; step < MAX_REFINEMENTS; step++) {
    const gaining: typeof open = [];
    for (const { v, error: previous } of open) {
      const error = backwardError(A, vector(x, v), vector(b, v), vector(residuals, gaining.length));
      if (error > BACKWARD_ERROR && error < previous / 2) gaining.push({ v, error });
    }
    open = gaining;
    if (open.length === 0) break;
    const corrections = solve(residuals.subarray(0, open.length * n));
    open.forEach(({ v }, k) => axpy(1, vector(corrections, k), vector(x, v)));
  }
  return scale(x, after);
}

function scale(vectors: Float64Array, scales: Float64Array): Float64Array {
  for (let at = 0; at < vectors.length;) for (let i = 0; i < scales.length; i++) vectors[at++] *= scales[i];
  return vectors;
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
