import type { CsrArrays } from './csr-arrays.js';

/** R A P for a square A, a row at a time, so that R A is never stored. Columns within a row are in no order. */
export function tripleProduct(R: CsrArrays, A: CsrArrays, P: CsrArrays, cols: number): CsrArrays {
  const rows = R.rowPointers.length - 1;
  const rowPointers = new Int32Array(rows + 1);
  // Pages that are never touched cost nothing, so the first guess is generous and the rest is not cut off.
  let columns = new Int32Array(cols + Math.ceil(A.columns.length / 4));
  let values = new Float64Array(columns.length);
  const left = new RowSum(A.rowPointers.length - 1);
  const slots = new Int32Array(cols).fill(-1);
  for (let i = 0; i < rows; i++) {
    if (rowPointers[i] + cols > columns.length) {
      const [oldColumns, oldValues] = [columns, values];
      (columns = new Int32Array(2 * oldColumns.length)).set(oldColumns);
      (values = new Float64Array(columns.length)).set(oldValues);
    }
    for (let p = R.rowPointers[i]; p < R.rowPointers[i + 1]; p++) left.add(R.values[p], A, R.columns[p]);
    rowPointers[i + 1] = left.moveInto(P, slots, columns, values, rowPointers[i]);
  }
  return {
    rowPointers,
    columns: columns.subarray(0, rowPointers[rows]),
    values: values.subarray(0, rowPointers[rows]),
  };
}

/** The marks of a column that is listed, and of one whose next two are listed with it. */
const LISTED = 1;
const WITH_NEXT = 2;

/** A sum of sparse rows, held in full beside a list of its columns. */
class RowSum {
  private readonly sums: Float64Array;
  private readonly marks: Uint8Array;
  private readonly list: Int32Array;
  private count = 0;

  constructor(size: number) {
    this.sums = new Float64Array(size);
    this.marks = new Uint8Array(size);
    this.list = new Int32Array(size);
  }

  /** The three columns of a node in 3D share one test. */
  add(factor: number, { rowPointers, columns, values }: CsrArrays, row: number): void {
    const { sums, marks, list } = this;
    let { count } = this;
    for (let p = rowPointers[row], end = rowPointers[row + 1]; p < end; p++) {
      const j = columns[p];
      sums[j] += factor * values[p];
      if (p + 2 < end && columns[p + 2] === j + 2) {
        sums[j + 1] += factor * values[++p];
        sums[j + 2] += factor * values[++p];
        if (marks[j] === WITH_NEXT) continue;
        for (let k = j; k < j + 3; k++) if (marks[k] === 0) marks[(list[count++] = k)] = LISTED;
        marks[j] = WITH_NEXT;
      } else if (marks[j] === 0) marks[(list[count++] = j)] = LISTED;
    }
    this.count = count;
  }

  /** Writes the sum times `P` from `first` on, returns its end, and clears the sum. `slots` holds where each column was last put. */
  moveInto(P: CsrArrays, slots: Int32Array, columns: Int32Array, values: Float64Array, first: number): number {
    const { sums, marks, list, count } = this;
    const { rowPointers, columns: rightColumns, values: rightValues } = P;
    let end = first;
    for (let at = 0; at < count; at++) {
      const k = list[at];
      const factor = sums[k];
      sums[k] = marks[k] = 0;
      for (let q = rowPointers[k], last = rowPointers[k + 1]; q < last; q++) {
        const j = rightColumns[q];
        if (slots[j] < first) columns[(slots[j] = end++)] = j;
        values[slots[j]] += factor * rightValues[q];
      }
    }
    this.count = 0;
    return end;
  }
}
