import { InputError } from '@mor/core';
import { SingularMatrixError } from '../errors.js';
import { checkMatrix, type Matrix, matrix, rowMajor } from '../matrix.js';
import { CsrMatrix } from '../sparse/csr.js';

/** The numbers of rows and columns of either kind of matrix. */
export function shapeOf(A: Matrix | CsrMatrix): [number, number] {
  if (A instanceof CsrMatrix) return [A.rows, A.cols];
  checkMatrix(A);
  return [A.shape[0], A.shape[1]];
}

/** The size of a matrix that `task` needs to be square. */
export function squareSize(A: Matrix | CsrMatrix, task: string): number {
  const [rows, cols] = shapeOf(A);
  if (rows !== cols) throw new InputError(`${task} needs a square matrix, but this one is ${rows} × ${cols}.`);
  return rows;
}

/** Refuses a right-hand side of another length than `size`, or with NaN or an infinity in it. */
export function checkRightHandSide(b: Float64Array, size: number): void {
  if (b.length !== size) {
    throw new InputError(`The right-hand side has ${b.length} entries, but the matrix needs ${size}.`);
  }
  const at = firstNonFinite(b);
  if (at >= 0)
    throw new InputError(`Entry ${at} of the right-hand side is ${b[at]}. Check the data that it came from.`);
}

/** The position of the first NaN or infinity, or -1. */
export function firstNonFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (values[i] - values[i] !== 0) return i;
  return -1;
}

/** A row-major copy of the entries of `A`, which must all be finite. */
export function finiteCopy(A: Matrix): Float64Array {
  const values = rowMajor(A);
  const at = firstNonFinite(values);
  if (at >= 0) throw nonFiniteRow(Math.floor(at / A.shape[1]));
  return values.buffer === A.data.buffer ? values.slice() : values;
}

/** The error for a matrix whose `row` depends on the others. */
export function singularRow(row: number): SingularMatrixError {
  return new SingularMatrixError(
    row,
    `The matrix is singular: row ${row} depends on the others, to working precision. ` +
      'Look for a missing boundary condition or a repeated equation, or use least squares.',
  );
}

/** The error for a matrix with NaN or an infinity in `row`. */
export function nonFiniteRow(row: number): SingularMatrixError {
  return new SingularMatrixError(
    row,
    `Row ${row} of the matrix holds NaN or an infinity. Check the data and the parameters that it was built from.`,
  );
}

/** Returns a solution, unless it has overflowed. */
export function finiteSolution(x: Float64Array): Float64Array {
  const at = firstNonFinite(x);
  if (at < 0) return x;
  throw new SingularMatrixError(
    at,
    `Entry ${at} of the solution overflows: the matrix is nearly singular, or too small for this right-hand side.`,
  );
}

/** Applies `solve` to each row of `B`. */
export function solveEachRow(B: Matrix, size: number, solve: (b: Float64Array) => Float64Array): Matrix {
  const count = countRightHandSides(B, size);
  const [b, x] = [rowMajor(B), new Float64Array(count * size)];
  for (let k = 0; k < count; k++) x.set(solve(b.subarray(k * size, (k + 1) * size)), k * size);
  return matrix(count, size, x);
}

/** Checks the rows of `B` and their solutions, for a `solve` that takes them all, one after another. */
export function solveAllRows(B: Matrix, size: number, solve: (b: Float64Array) => Float64Array): Matrix {
  const count = countRightHandSides(B, size);
  const b = rowMajor(B);
  for (let k = 0; k < count; k++) checkRightHandSide(b.subarray(k * size, (k + 1) * size), size);
  const x = solve(b);
  for (let k = 0; k < count; k++) finiteSolution(x.subarray(k * size, (k + 1) * size));
  return matrix(count, size, x);
}

function countRightHandSides(B: Matrix, size: number): number {
  const [count, length] = shapeOf(B);
  if (length !== size)
    throw new InputError(`The right-hand sides have ${length} entries, but the matrix needs ${size}.`);
  return count;
}

/** A row-major copy of the transpose of `A`, whose entries must all be finite. */
export function transposedCopy(A: Matrix): Float64Array {
  const values = rowMajor(A.transpose(1, 0));
  const at = firstNonFinite(values);
  if (at >= 0) throw nonFiniteRow(at % A.shape[0]);
  return values.buffer === A.data.buffer ? values.slice() : values;
}
