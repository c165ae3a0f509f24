import type { CsrArrays } from './csr-arrays.js';

/** The product of two sparse matrices, by Gustavson's method. Columns within a row are in no order. */
export function multiplyArrays(A: CsrArrays, B: CsrArrays, cols: number): CsrArrays {
  const rows = A.rowPointers.length - 1;
  const rowPointers = new Int32Array(rows + 1);
  // Pages that are never touched cost nothing, so the first guess is generous and the rest is not cut off.
  let columns = new Int32Array(cols + Math.max(A.columns.length, B.columns.length));
  let values = new Float64Array(columns.length);
  const slots = new Int32Array(cols).fill(-1);
  for (let i = 0; i < rows; i++) {
    if (rowPointers[i] + cols > columns.length) {
      const [oldColumns, oldValues] = [columns, values];
      (columns = new Int32Array(2 * oldColumns.length)).set(oldColumns);
      (values = new Float64Array(columns.length)).set(oldValues);
    }
    rowPointers[i + 1] = multiplyRow(A, i, B, slots, columns, values, rowPointers[i]);
  }
  return {
    rowPointers,
    columns: columns.subarray(0, rowPointers[rows]),
    values: values.subarray(0, rowPointers[rows]),
  };
}

/** Writes row i of the product from `first` on, and returns its end. `slots` holds where each column was last put. */
function multiplyRow(
  A: CsrArrays,
  i: number,
  B: CsrArrays,
  slots: Int32Array,
  columns: Int32Array,
  values: Float64Array,
  first: number,
): number {
  const { rowPointers, columns: rightColumns, values: rightValues } = B;
  let count = first;
  for (let p = A.rowPointers[i]; p < A.rowPointers[i + 1]; p++) {
    const k = A.columns[p];
    const factor = A.values[p];
    for (let q = rowPointers[k], end = rowPointers[k + 1]; q < end; q++) {
      const j = rightColumns[q];
      if (slots[j] < first) columns[(slots[j] = count++)] = j;
      values[slots[j]] += factor * rightValues[q];
    }
  }
  return count;
}
