import { checkOptions } from '@mor/core';
import { type Matrix, rowMajor } from '../matrix.js';
import { checkRightHandSide, finiteSolution, firstNonFinite, nonFiniteRow, singularRow, squareSize } from './checks.js';
import { axpyAt, dotAt } from './segments.js';

/** Solves T x = b. Only the upper triangle of `T` is read, or the lower one with `lower`. */
export function solveTriangular(
  T: Matrix,
  b: Float64Array,
  options: { lower?: boolean | undefined } = {},
): Float64Array {
  checkOptions('solveTriangular', options, ['lower']);
  const { lower = false } = options;
  const n = squareSize(T, 'A triangular solve');
  checkRightHandSide(b, n);
  const t = rowMajor(T);
  for (let i = 0; i < n; i++) {
    const row = lower ? t.subarray(i * n, i * n + i + 1) : t.subarray(i * n + i, (i + 1) * n);
    if (firstNonFinite(row) >= 0) throw nonFiniteRow(i);
    if (t[i * n + i] === 0) throw singularRow(i);
  }
  const x = b.slice();
  if (lower) solveLower(n, t, x, false);
  else solveUpper(n, t, x);
  return finiteSolution(x);
}

/** Overwrites x with L⁻¹ x, for the lower triangle L of a row-major array. `unit` takes its diagonal to be ones. */
export function solveLower(n: number, a: Float64Array, x: Float64Array, unit: boolean): void {
  if (n & 1 && !unit) x[0] /= a[0];
  // Two rows at a time share the loads of x.
  for (let i = n & 1; i < n; i += 2) {
    const first = i * n;
    const second = first + n;
    let x0 = x[i];
    let x1 = x[i + 1];
    for (let k = 0; k < i; k++) {
      const known = x[k];
      x0 -= a[(first + k) | 0] * known;
      x1 -= a[(second + k) | 0] * known;
    }
    if (!unit) x0 /= a[first + i];
    x1 -= a[second + i] * x0;
    x[i] = x0;
    x[i + 1] = unit ? x1 : x1 / a[second + i + 1];
  }
}

/** Overwrites x with L⁻ᵀ x. */
export function solveLowerTransposed(n: number, a: Float64Array, x: Float64Array, unit: boolean): void {
  for (let i = n - 2; i >= 0; i -= 2) {
    const first = i * n;
    const second = first + n;
    const x1 = unit ? x[i + 1] : (x[i + 1] /= a[second + i + 1]);
    x[i] -= a[second + i] * x1;
    const x0 = unit ? x[i] : (x[i] /= a[first + i]);
    for (let k = 0; k < i; k++) x[k] -= a[(first + k) | 0] * x0 + a[(second + k) | 0] * x1;
  }
  if (n & 1 && !unit) x[0] /= a[0];
}

/** Overwrites x with U⁻¹ x, for the upper triangle U of a row-major array. */
export function solveUpper(n: number, a: Float64Array, x: Float64Array): void {
  for (let i = n - 1; i >= 0; i--) x[i] = (x[i] - dotAt(n - i - 1, a, i * n + i + 1, x, i + 1)) / a[i * n + i];
}

/** Overwrites x with U⁻ᵀ x. */
export function solveUpperTransposed(n: number, a: Float64Array, x: Float64Array): void {
  for (let i = 0; i < n; i++) axpyAt(n - i - 1, -(x[i] /= a[i * n + i]), a, i * n + i + 1, x, i + 1);
}
