import { InputError } from '@mor/core';
import { matrix } from '../matrix.js';
import { checkRightHandSide, finiteSolution } from './checks.js';
import { checkCholeskyFactor, factorCholeskyPanel, solveWithCholeskyFactor } from './cholesky.js';
import { factorLu } from './lu-kernel.js';
import { fastLu } from './lu.js';
import { solveLower, solveUpper } from './triangular.js';

/** A relative pivot below this may be rounding, or the result of bad scaling. A slower test then decides. */
export const DOUBTFUL_PIVOT = 1e-6;

/** Keeps the system for that test. It is overwritten by each call and carries nothing from one to the next. */
let backup = new Float64Array(0);

/**
 * Overwrites `b` with the solution of a small system, for hot loops. `a` is n × n, row-major, and is destroyed.
 * Both arrays may be longer than needed. Allocates only for a matrix that is larger than any before, or doubtful.
 * Throws a `SingularMatrixError` if the matrix is singular or not finite.
 */
export function solveInPlace(n: number, a: Float64Array, b: Float64Array): void {
  checkLengths(n, a, b);
  const area = n * n;
  if (backup.length < area + n) backup = new Float64Array(area + n);
  const saved = backup;
  if (a.length === area) saved.set(a);
  else for (let p = 0; p < area; p++) saved[p] = a[p];
  for (let i = 0; i < n; i++) saved[area + i] = b[i];
  const rowSize = levelRows(n, a, b);
  if (factorLu(n, a, b, DOUBTFUL_PIVOT * rowSize) < 0) {
    solveLower(n, a, b, true);
    solveUpper(n, a, b);
    if (allFinite(n, b)) return;
  }
  b.set(fastLu(matrix(n, n, saved.subarray(0, area))).solve(saved.subarray(area, area + n)));
}

/**
 * `solveInPlace` for a symmetric positive definite matrix, of which only the lower triangle is read.
 * Throws a `NotPositiveDefiniteError` for any other, and then leaves `b` as it was.
 */
export function solvePositiveInPlace(n: number, a: Float64Array, b: Float64Array): void {
  checkLengths(n, a, b);
  if (factorCholeskyPanel(n, a, 0, n) < DOUBTFUL_PIVOT) checkCholeskyFactor(n, a);
  if (!allFinite(n, b)) checkRightHandSide(b.subarray(0, n), n);
  solveWithCholeskyFactor(n, a, b);
  if (!allFinite(n, b)) finiteSolution(b);
}

/**
 * Scales the equations that are far larger or smaller than the first, since they would mislead the pivoting.
 * Returns the size of the first, or NaN if one cannot be scaled.
 */
function levelRows(n: number, a: Float64Array, b: Float64Array): number {
  let reference = 0;
  for (let i = 0; i < n; i++) {
    const end = (i + 1) * n;
    let size = n & 1 ? Math.abs(a[end - 1]) : 0;
    for (let p = i * n + 1; p < end; p += 2) size += Math.abs(a[p - 1]) + Math.abs(a[p]);
    if (i === 0) reference = size;
    const scale = reference / size;
    if (scale > 1 / 8 && scale < 8) continue;
    if (!(scale > 1e-300 && scale < 1e300)) return NaN;
    for (let p = i * n; p < end; p++) a[p] *= scale;
    b[i] *= scale;
  }
  return reference;
}

function checkLengths(n: number, a: Float64Array, b: Float64Array): void {
  if (a.length >= n * n && b.length >= n) return;
  throw new InputError(`A system of size ${n} needs ${n * n} and ${n} entries, but got ${a.length} and ${b.length}.`);
}

/** Whether the first `n` entries are finite. */
export function allFinite(n: number, x: Float64Array): boolean {
  let zero = 0;
  for (let i = 0; i < n; i++) zero += 0 * x[i];
  return zero === 0;
}
