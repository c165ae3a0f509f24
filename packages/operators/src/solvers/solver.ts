import { checkChoice, checkOptions, InputError } from '@mor/core';
import {
  bicgstab,
  cg,
  CsrMatrix,
  type Factorization,
  factorize,
  gmres,
  ilu0,
  jacobi,
  leastSquares,
  type LinearMap,
  lsqr,
  type Matrix,
  matrix,
  rowMajor,
} from '@mor/linalg';
import { type AnyMatrix, dense, shapeOf, sparse } from '../matrix/data.js';
import { rowByRow, type RowMap } from '../matrix/rows.js';

/** A Krylov method and its settings. For least squares, LSQR runs with the same tolerance and limit. */
export interface IterativeSolver {
  readonly method: 'cg' | 'gmres' | 'bicgstab';
  /** Default: `'jacobi'`, unless the diagonal has a zero. An operator with no matrix is not preconditioned. */
  readonly preconditioner?: 'jacobi' | 'ilu0' | 'none' | undefined;
  /** For the residual, relative to the right-hand side. Default: 1e-10. */
  readonly tolerance?: number | undefined;
  readonly maxIterations?: number | undefined;
}

/**
 * How an operator solves: by a Krylov method, or with whatever a function such as `sparseLu` makes of its matrix.
 * A complex matrix A + iB reaches the solver as [[A, -B], [B, A]].
 */
export type Solver = IterativeSolver | ((A: Matrix | CsrMatrix) => Factorization);

/** The Krylov methods, by name. */
export const METHODS = { cg, gmres, bicgstab };
const PRECONDITIONERS = { jacobi, ilu0, none: (): LinearMap | undefined => undefined };

/** Sparse least-squares problems with at most this many entries in all are solved as dense ones, which is more accurate. */
const MAX_DENSE_LEAST_SQUARES = 1 << 18;

/** Refuses a solver that does not exist. */
export function checkSolver(solver: Solver): void {
  if (typeof solver === 'function') return;
  if (typeof solver !== 'object') throw new InputError(`A solver is a function, or settings such as { method: 'cg' }.`);
  checkOptions('A solver', solver, ['method', 'preconditioner', 'tolerance', 'maxIterations']);
  checkChoice('The method of a solver', solver.method, Object.keys(METHODS));
  checkChoice('The preconditioner of a solver', solver.preconditioner ?? 'none', Object.keys(PRECONDITIONERS));
}

/** Does all the work for solves with `A` that does not depend on the right-hand side. */
export function prepareSolver(A: AnyMatrix, solver: Solver = factorize): Factorization {
  if (typeof solver === 'function') return solver(A);
  const matrixA = sparse(A);
  const size = matrixA.rows;
  const { method, tolerance, maxIterations } = solver;
  const kind = solver.preconditioner ?? (matrixA.diagonal().includes(0) ? 'none' : 'jacobi');
  const solverFor = (M: CsrMatrix): ((b: Float64Array) => Float64Array) => {
    const preconditioner = PRECONDITIONERS[kind](M);
    return (b) => METHODS[method](M, b, { preconditioner, tolerance, maxIterations }).x;
  };
  const solve = solverFor(matrixA);
  let solveTransposed: typeof solve | undefined;
  return {
    size,
    solve,
    solveTransposed: (b) => (solveTransposed ??= solverFor(matrixA.transpose()))(b),
    solveRows: (B) => rowByRow(size, solve)(matrix(B.shape[0], size, rowMajor(B))),
  };
}

/** Solves with `factor` times a matrix that is already factorised. */
export function factorizationOfMultiple(base: Factorization, factor: number): Factorization {
  const divide = (x: Float64Array): Float64Array => {
    for (let i = 0; i < x.length; i++) x[i] /= factor;
    return x;
  };
  return {
    size: base.size,
    solve: (b) => divide(base.solve(b)),
    solveTransposed: (b) => divide(base.solveTransposed(b)),
    solveRows: (B) => matrix(B.shape[0], base.size, divide(rowMajor(base.solveRows(B)))),
  };
}

/** The settings of LSQR. It is tighter than the Krylov default because its error grows with the squared condition number. */
export function lsqrSettings(solver: Solver | undefined): { tolerance: number; maxIterations: number | undefined } {
  const given = typeof solver === 'object' ? solver : undefined;
  return { tolerance: given?.tolerance ?? 1e-13, maxIterations: given?.maxIterations };
}

/** Finds the shortest x that minimises |A x - b|, for each row b. */
export function leastSquaresSolver(A: AnyMatrix, solver: Solver | undefined): RowMap {
  const [rows, cols] = shapeOf(A);
  if (A instanceof CsrMatrix && (rows * cols > MAX_DENSE_LEAST_SQUARES || typeof solver === 'object')) {
    return rowByRow(cols, (b) => lsqr(A, b, lsqrSettings(solver)).x);
  }
  const entries = dense(A);
  return rowByRow(cols, (b) => leastSquares(entries, b));
}
