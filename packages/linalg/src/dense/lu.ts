import { loadLup } from '../../lazy/lup.cjs';
import type { Factorization } from '../factorization.js';
import { estimateCondition, type Factors, SINGULAR_CONDITION } from '../lu/conditioning.js';
import { equilibrate } from '../lu/equilibrate.js';
import { refinedSolver } from '../lu/refined-solver.js';
import { type Matrix, matrix } from '../matrix.js';
import { CsrMatrix } from '../sparse/csr.js';
import { finiteCopy, singularRow, squareSize } from './checks.js';
import { factorLu } from './lu-kernel.js';
import { solveLower, solveLowerTransposed, solveUpper, solveUpperTransposed } from './triangular.js';

/** Up to this size `lu` uses ndarray-lup-factorization, which is unblocked. */
const LIBRARY_SIZE = 32;

/** Overwrites `A` with its factors, as far as the first zero pivot, and returns the order of its rows. */
type Elimination = (A: Matrix) => Int32Array;

/**
 * Factorises a square matrix, with partial pivoting. Scaling its rows or columns does not change the outcome.
 * Throws a `SingularMatrixError` if it is singular to working precision, or not finite.
 */
export function lu(A: Matrix): Factorization {
  return factorWith(A, A.shape[0] <= LIBRARY_SIZE ? eliminateByLibrary : eliminateByKernel);
}

/** `lu` on our own kernel at every size, for callers that may run in a loop. */
export function fastLu(A: Matrix): Factorization {
  return factorWith(A, eliminateByKernel);
}

function factorWith(A: Matrix, eliminate: Elimination): Factorization {
  const n = squareSize(A, 'LU factorisation');
  const equilibrated = equilibrate(CsrMatrix.fromDense(matrix(n, n, finiteCopy(A))));
  const packed = equilibrated.scaled.toDense();
  const order = eliminate(packed);
  for (let k = 0; k < n; k++) if (packed.get(k, k) === 0) throw singularRow(order[k]);
  const factors = packedFactors(packed.data, order);
  const { condition, row } = estimateCondition(equilibrated.scaled, factors);
  if (!(condition < SINGULAR_CONDITION)) throw singularRow(row);
  return refinedSolver(equilibrated, factors);
}

function eliminateByLibrary(A: Matrix): Int32Array {
  const order = new Int32Array(A.shape[0]);
  loadLup()(A, A, order);
  return order;
}

function eliminateByKernel(A: Matrix): Int32Array {
  const order = new Float64Array(A.shape[0]).map((_, i) => i);
  factorLu(order.length, A.data, order, 0);
  return new Int32Array(order);
}

function packedFactors(a: Float64Array, order: Int32Array): Factors {
  const n = order.length;
  return {
    solve(b) {
      const x = b.map((_, i) => b[order[i]]);
      solveLower(n, a, x, true);
      solveUpper(n, a, x);
      return x;
    },
    solveTransposed(b) {
      const [y, x] = [b.slice(), new Float64Array(n)];
      solveUpperTransposed(n, a, y);
      solveLowerTransposed(n, a, y, true);
      for (let i = 0; i < n; i++) x[order[i]] = y[i];
      return x;
    },
  };
}
