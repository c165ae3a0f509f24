import { symmetricSolver } from './cholesky/index.js';
import { checkRightHandSide, finiteSolution, singularRow, solveEachRow, squareSize } from './dense/checks.js';
import { cholesky, isSymmetric, SYMMETRY_TOLERANCE } from './dense/cholesky.js';
import { fastLu } from './dense/lu.js';
import { largestAt } from './dense/segments.js';
import { SingularMatrixError } from './errors.js';
import type { Factorization } from './factorization.js';
import { axpy, norm } from './blas/vector.js';
import { probeVector, SINGULAR_CONDITION } from './lu/conditioning.js';
import { checkFinite } from './lu/equilibrate.js';
import { sparseLu } from './lu/sparse-lu.js';
import { isDiagonalRow, splitSymmetric } from './lu/symmetric-part.js';
import { type Matrix, rowMajor } from './matrix.js';
import { CsrMatrix } from './sparse/csr.js';

/** Makes a semidefinite matrix safely definite, and is still below the smallest true eigenvalue of a fine mesh. */
const DIAGONAL_SHIFT = 1e-9;
const MAX_INVERSE_ITERATIONS = 12;

/**
 * Prepares solves with a square matrix, by the fastest method that is safe for it: division for a diagonal one;
 * Cholesky if it is symmetric to rounding and positive definite; else LU. In a sparse matrix, rows that hold only their
 * diagonal entry need not be symmetric, and matrices that share a pattern share its analysis.
 * Throws a `SingularMatrixError` if the matrix is singular or not finite.
 */
export function factorize(A: Matrix | CsrMatrix): Factorization {
  const n = squareSize(A, 'Solving a system');
  if (A instanceof CsrMatrix) return factorizeSparse(A);
  const a = rowMajor(A);
  if (a.every((value, p) => value === 0 || p % (n + 1) === 0)) return factorizeSparse(CsrMatrix.fromDense(A));
  return (isSymmetric(n, a, SYMMETRY_TOLERANCE) && unlessIndefinite(() => cholesky(A))) || fastLu(A);
}

function factorizeSparse(A: CsrMatrix): Factorization {
  checkFinite(A);
  const diagonal = A.diagonal();
  if (diagonal.every((_, row) => isDiagonalRow(A, row))) return diagonalSolver(diagonal);
  const split = splitSymmetric(A, diagonal);
  if (!split) return sparseLu(A);
  const { symmetric, coupling } = split;
  const solver = unlessIndefinite(() => symmetricSolver(symmetric));
  if (solver) return coupling ? coupledSolver(solver, coupling, diagonal) : solver;
  refuseSemidefinite(symmetric, diagonal);
  return sparseLu(A);
}

/** Cholesky cannot tell a singular matrix from a regular, indefinite one, so its failure settles nothing. */
function unlessIndefinite(factor: () => Factorization): Factorization | undefined {
  try {
    return factor();
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

/** Throws if inverse iteration finds a null vector. That costs one more Cholesky factorisation, far less than LU. */
function refuseSemidefinite(A: CsrMatrix, diagonal: Float64Array): void {
  const { rows, rowPointers, columns } = A;
  const shifted = A.values.slice();
  for (let i = 0; i < rows; i++) shifted[columns.indexOf(i, rowPointers[i])] *= 1 + DIAGONAL_SHIFT;
  const solver = unlessIndefinite(() => symmetricSolver(A.withValues(shifted)));
  if (!solver) return;
  const roots = diagonal.map(Math.sqrt);
  let scaled = probeVector(rows);
  for (let step = 0; step < MAX_INVERSE_ITERATIONS; step++) {
    const length = norm(scaled);
    const x = solver.solve(scaled.map((value, i) => (value / length) * roots[i]));
    scaled = x.map((value, i) => value * roots[i]);
    const image = A.multiply(x).map((value, i) => value / roots[i]);
    if (norm(image) * SINGULAR_CONDITION <= norm(scaled)) throw singularRow(largestAt(scaled));
  }
}

function diagonalSolver(diagonal: Float64Array): Factorization {
  const size = diagonal.length;
  if (diagonal.includes(0)) throw singularRow(diagonal.indexOf(0));
  const solve = (b: Float64Array): Float64Array => {
    checkRightHandSide(b, size);
    const x = new Float64Array(size);
    for (let i = 0; i < size; i++) x[i] = b[i] / diagonal[i];
    return finiteSolution(x);
  };
  return { size, solve, solveTransposed: solve, solveRows: (B) => solveEachRow(B, size, solve) };
}

/** Solves with S + C, given solves with S. The unknowns that C acts on are known: each is b / diagonal. */
function coupledSolver(symmetric: Factorization, coupling: CsrMatrix, diagonal: Float64Array): Factorization {
  const { size } = symmetric;
  const scaled = coupling.withValues(coupling.values.map((value, p) => value / diagonal[coupling.columns[p]]));
  const eliminate = (b: Float64Array): Float64Array => {
    checkRightHandSide(b, size);
    const rest = b.slice();
    axpy(-1, scaled.multiply(b), rest);
    return rest;
  };
  return {
    size,
    solve: (b) => symmetric.solve(eliminate(b)),
    solveTransposed(b) {
      const x = symmetric.solve(b);
      axpy(-1, scaled.multiplyTransposed(x), x);
      return x;
    },
    solveRows: (B) => symmetric.solveRows(solveEachRow(B, size, eliminate)),
  };
}
