import { InputError } from '@mor/core';
import { checkShape } from '../matrix.js';

/** The three arrays of compressed sparse rows: row i is entries `rowPointers[i]` to `rowPointers[i + 1] - 1`. */
export interface CsrArrays {
  readonly rowPointers: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** Refuses arrays that are not the pattern of a rows × cols matrix with ascending columns in each row. */
export function checkPattern(rows: number, cols: number, rowPointers: Int32Array, columns: Int32Array): void {
  checkShape(rows, cols);
  if (rowPointers.length !== rows + 1 || rowPointers[0] !== 0 || rowPointers[rows] !== columns.length) {
    throw new InputError(
      `Expected ${rows + 1} row pointers from 0 to ${columns.length}, but got ${rowPointers.length} from ${rowPointers[0]} to ${rowPointers.at(-1)}.`,
    );
  }
  for (let i = 0; i < rows; i++) {
    const end = rowPointers[i + 1];
    if (end < rowPointers[i] || end > columns.length) {
      throw new InputError(`Row pointers must rise from 0 to ${columns.length}, but row ${i} ends at ${end}.`);
    }
    for (let p = rowPointers[i], previous = -1; p < end; previous = columns[p++]) {
      if (columns[p] <= previous || columns[p] >= cols) {
        throw new InputError(
          `Row ${i} has column ${columns[p]} out of place: columns must ascend, without repeats, from 0 to ${cols - 1}. CsrMatrix.fromTriplets takes them in any order.`,
        );
      }
    }
  }
}

/** The arrays of the transpose. Its rows come out sorted, whatever the order within the given rows. */
export function transposeArrays({ rowPointers, columns, values }: CsrArrays, cols: number): CsrArrays {
  const pointers = countIntoPointers(columns, cols);
  const next = pointers.slice(0, cols);
  const indices = new Int32Array(columns.length);
  const entries = new Float64Array(columns.length);
  for (let i = 0; i + 1 < rowPointers.length; i++) {
    for (let p = rowPointers[i], end = rowPointers[i + 1]; p < end; p++) {
      const q = next[columns[p]]++;
      indices[q] = i;
      entries[q] = values[p];
    }
  }
  return { rowPointers: pointers, columns: indices, values: entries };
}

/** Sorts triplets into rows in linear time. Repeats are summed in the order given. */
export function compressTriplets(
  rows: number,
  cols: number,
  i: ArrayLike<number>,
  j: ArrayLike<number>,
  v: ArrayLike<number>,
): CsrArrays {
  checkShape(rows, cols);
  const count = v.length;
  if (i.length !== count || j.length !== count) {
    throw new InputError(
      `Triplets need equally many rows, columns and values, but got ${i.length}, ${j.length} and ${count}.`,
    );
  }
  for (let t = 0; t < count; t++) {
    if (!(i[t] >>> 0 === i[t] && i[t] < rows && j[t] >>> 0 === j[t] && j[t] < cols)) {
      throw new InputError(`Entry (${i[t]}, ${j[t]}) is not in a ${rows} × ${cols} matrix. Indices count from 0.`);
    }
  }
  const byColumn = {
    rowPointers: countIntoPointers(j, cols),
    columns: new Int32Array(count),
    values: new Float64Array(count),
  };
  const next = byColumn.rowPointers.slice(0, cols);
  for (let t = 0; t < count; t++) {
    const q = next[j[t]]++;
    byColumn.columns[q] = i[t];
    byColumn.values[q] = v[t];
  }
  return sumRepeats(transposeArrays(byColumn, rows));
}

/** Where each bucket starts, if `keys` are sorted into `buckets`. */
function countIntoPointers(keys: ArrayLike<number>, buckets: number): Int32Array {
  const pointers = new Int32Array(buckets + 1);
  for (let p = 0; p < keys.length; p++) pointers[keys[p] + 1]++;
  for (let b = 0; b < buckets; b++) pointers[b + 1] += pointers[b];
  return pointers;
}

function sumRepeats({ rowPointers, columns, values }: CsrArrays): CsrArrays {
  let kept = 0;
  for (let i = 0, p = 0; i + 1 < rowPointers.length; i++) {
    for (let previous = -1; p < rowPointers[i + 1]; p++) {
      if (columns[p] === previous) values[kept - 1] += values[p];
      else {
        previous = columns[kept] = columns[p];
        values[kept++] = values[p];
      }
    }
    rowPointers[i + 1] = kept;
  }
  if (kept === columns.length) return { rowPointers, columns, values };
  return { rowPointers, columns: columns.slice(0, kept), values: values.slice(0, kept) };
}
