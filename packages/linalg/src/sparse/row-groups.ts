import { perPattern } from './per-pattern.js';
import type { CsrMatrix } from './csr.js';
import { localOrder } from './local-order.js';

/** The integers of a group, as in assembly/row-groups.ts, and the places of two of them. */
export const RECORD = 4;
export const COLUMNS_AT = 2;
export const VALUES_AT = 3;
const MAX_HEIGHT = 3;
/** Groups are reordered if four vectors outgrow the cache, and a group has enough entries to be copied by itself. */
const REORDERED = { rows: 2 ** 17, entriesPerGroup: 100 };

/** The rows in groups that have the same columns. */
export interface RowGroups {
  /** A record for each group, and one more. Its places count the columns and values of the groups before it. */
  readonly groups: Int32Array;
  /** The columns, once for each group. */
  readonly columns: Int32Array;
  /** Whether the groups are not in the order of their rows. */
  readonly reordered: boolean;
}

export const rowGroups = perPattern((A): RowGroups => {
  const { rows, cols, rowPointers, columns } = A;
  const starts = groupStarts(A);
  const count = starts.length - 1;
  const reordered = rows === cols && rows >= REORDERED.rows && A.nnz >= REORDERED.entriesPerGroup * count;
  const order = reordered ? orderOfGroups(A, starts) : undefined;
  const groups = new Int32Array(RECORD * (count + 1));
  for (let k = 0, at = 0; k < count; k++, at += RECORD) {
    const group = order ? order[k] : k;
    const row = (groups[at] = starts[group]);
    const height = (groups[at + 1] = starts[group + 1] - row);
    const width = rowPointers[row + 1] - rowPointers[row];
    groups[at + RECORD + COLUMNS_AT] = groups[at + COLUMNS_AT] + width;
    groups[at + RECORD + VALUES_AT] = groups[at + VALUES_AT] + height * width;
  }
  groups[RECORD * count] = rows;
  const shared = groups[RECORD * count + COLUMNS_AT];
  if (shared === columns.length && !reordered) return { groups, columns, reordered };
  const once = new Int32Array(shared);
  for (let at = 0; at < RECORD * count; at += RECORD)
    once.set(columns.subarray(rowPointers[groups[at]], rowPointers[groups[at] + 1]), groups[at + COLUMNS_AT]);
  return { groups, columns: once, reordered };
});

/** The first row of each group, and then the number of rows. */
function groupStarts({ rows, rowPointers, columns }: CsrMatrix): Int32Array {
  const starts = new Int32Array(rows + 1);
  let count = 0;
  for (let row = 0; row < rows; starts[++count] = row) {
    const first = row++;
    while (row - first < MAX_HEIGHT && row < rows && sameColumns(rowPointers, columns, first, row)) row++;
  }
  return starts.subarray(0, count + 1);
}

function sameColumns(rowPointers: Int32Array, columns: Int32Array, row: number, other: number): boolean {
  const shift = rowPointers[other] - rowPointers[row];
  const end = rowPointers[row + 1];
  if (rowPointers[other + 1] !== end + shift) return false;
  for (let p = rowPointers[row]; p < end; p++) if (columns[p] !== columns[p + shift]) return false;
  return true;
}

function orderOfGroups({ rows, rowPointers, columns }: CsrMatrix, starts: Int32Array): Int32Array {
  const groupOf = new Int32Array(rows);
  for (let group = 0; group + 1 < starts.length; group++) groupOf.fill(group, starts[group], starts[group + 1]);
  const pointers = new Int32Array(starts.length);
  // Pages that are never touched cost nothing.
  const neighbours = new Int32Array(columns.length);
  for (let group = 0, count = 0; group + 1 < starts.length; pointers[++group] = count) {
    for (let p = rowPointers[starts[group]], end = rowPointers[starts[group] + 1], last = -1; p < end; p++) {
      if (groupOf[columns[p]] !== last) neighbours[count++] = last = groupOf[columns[p]];
    }
  }
  return localOrder(pointers, neighbours);
}
