import type { CsrMatrix } from './csr.js';

/** y = A x. */
export function multiplyVector(
  { rows, rowPointers, columns, values }: CsrMatrix,
  x: Float64Array,
  y: Float64Array,
): void {
  for (let i = 0, p = 0; i < rows; i++) {
    let sum = 0;
    for (const end = rowPointers[i + 1]; p < end; p++) sum += values[p] * x[columns[p]];
    y[i] = sum;
  }
}

/** y = A x for `count` vectors, stored one after the other. */
export function multiplyRows(A: CsrMatrix, count: number, X: Float64Array, Y: Float64Array): void {
  for (let v = 0; v < count; v++)
    multiplyVector(A, X.subarray(v * A.cols, (v + 1) * A.cols), Y.subarray(v * A.rows, (v + 1) * A.rows));
}
