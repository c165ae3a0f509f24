import { CsrMatrix } from '../sparse/csr.js';

/**
 * The pattern that Pᵀ A P is likely to have, for far less than the product: two corners are coupled on the coarse
 * level where they are on the fine one. A corner's row of P is a single 1.
 */
export function coarsePattern(A: CsrMatrix, P: CsrMatrix): CsrMatrix {
  const coarseOf = new Int32Array(P.rows).fill(-1);
  const fineOf = new Int32Array(P.cols).fill(-1);
  let room = P.cols;
  for (let i = 0; i < P.rows; i++) {
    const p = P.rowPointers[i];
    if (P.rowPointers[i + 1] !== p + 1 || P.values[p] !== 1 || fineOf[P.columns[p]] >= 0) continue;
    coarseOf[i] = P.columns[p];
    fineOf[P.columns[p]] = i;
    room += A.rowPointers[i + 1] - A.rowPointers[i];
  }
  const rowPointers = new Int32Array(P.cols + 1);
  const columns = new Int32Array(room);
  for (let row = 0, count = 0; row < P.cols; rowPointers[++row] = count) {
    const i = fineOf[row];
    if (i < 0) {
      columns[count++] = row;
      continue;
    }
    for (let p = A.rowPointers[i], end = A.rowPointers[i + 1]; p < end; p++)
      if (coarseOf[A.columns[p]] >= 0) columns[count++] = coarseOf[A.columns[p]];
    columns.subarray(rowPointers[row], count).sort();
  }
  const nnz = rowPointers[P.cols];
  return new CsrMatrix(P.cols, P.cols, rowPointers, columns.slice(0, nnz), new Float64Array(nnz));
}
