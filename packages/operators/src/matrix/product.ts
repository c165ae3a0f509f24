import { CsrMatrix, gemm, matmul, matrix, type Matrix, type MatrixData } from '@mor/linalg';
import { type AnyMatrix, shapeOf } from './data.js';
import { MatrixSum } from './sum.js';

/** A dense product that is larger than its factors is formed only up to this many entries. */
const MAX_GROWN_ENTRIES = 1 << 22;

/** A x for each row x of `X`, as the rows of a new matrix. */
export function multiplyRows(A: AnyMatrix, X: Matrix): Matrix {
  if (A instanceof CsrMatrix) return A.multiplyRows(X);
  const result = matrix(X.shape[0], A.shape[0]);
  gemm(X, A.transpose(1, 0), result);
  return result;
}

/** A B, or undefined if that would be a huge dense matrix, as for a product of low rank. */
export function matrixProduct(A: MatrixData, B: MatrixData): MatrixData | undefined {
  const allSparse = [A.re, A.im, B.re, B.im].every((part) => !part || part instanceof CsrMatrix);
  const [rows, inner] = shapeOf(A.re);
  const cols = shapeOf(B.re)[1];
  const stored = (M: AnyMatrix, entries: number): number => (M instanceof CsrMatrix ? M.nnz : entries);
  const limit = Math.max(MAX_GROWN_ENTRIES, stored(A.re, rows * inner) + stored(B.re, inner * cols));
  if (!allSparse && rows * cols > limit) return undefined;
  const times = (left: AnyMatrix): MatrixData => ({ re: realProduct(left, B.re), im: B.im && realProduct(left, B.im) });
  if (!A.im) return times(A.re);
  return new MatrixSum([times(A.re), times(A.im)]).combine({ re: Float64Array.of(1, 0), im: Float64Array.of(0, 1) });
}

function realProduct(A: AnyMatrix, B: AnyMatrix): AnyMatrix {
  if (!(B instanceof CsrMatrix)) {
    return A instanceof CsrMatrix ? A.multiplyRows(B.transpose(1, 0)).transpose(1, 0) : matmul(A, B);
  }
  return A instanceof CsrMatrix ? sparseProduct(A, B) : B.transpose().multiplyRows(A);
}

/** Row by row. Entries that cancel are kept, so that the pattern depends on the patterns alone. */
function sparseProduct(A: CsrMatrix, B: CsrMatrix): CsrMatrix {
  const rowPointers = new Int32Array(A.rows + 1);
  const columns: number[] = [];
  const values: number[] = [];
  const sums = new Float64Array(B.cols);
  const lastRow = new Int32Array(B.cols).fill(-1);
  for (let i = 0; i < A.rows; i++) {
    const found: number[] = [];
    for (let p = A.rowPointers[i]; p < A.rowPointers[i + 1]; p++) {
      const k = A.columns[p];
      for (let q = B.rowPointers[k]; q < B.rowPointers[k + 1]; q++) {
        const j = B.columns[q];
        if (lastRow[j] !== i) {
          lastRow[j] = i;
          sums[j] = 0;
          found.push(j);
        }
        sums[j] += A.values[p] * B.values[q];
      }
    }
    if (A.rowPointers[i + 1] - A.rowPointers[i] > 1) found.sort((a, b) => a - b);
    for (const j of found) {
      columns.push(j);
      values.push(sums[j]);
    }
    rowPointers[i + 1] = columns.length;
  }
  return new CsrMatrix(A.rows, B.cols, rowPointers, Int32Array.from(columns), Float64Array.from(values));
}
