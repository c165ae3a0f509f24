import { packStrips, TRANSFER_SIZE } from '../blas/transfer.js';
import type { View } from '../blas/view.js';
import { arenaFor, Layout } from '../kernels/arena.js';
import { stripsOf } from '../kernels/exports.js';
import type { CsrMatrix } from './csr.js';
import { COLUMNS_AT, RECORD, rowGroups, VALUES_AT } from './row-groups.js';

/** The entries that are copied into the arena at a time, for each thread. They then stay in its cache. */
const BAND_ENTRIES = 2 ** 15;
/** The entries of the vectors that share one pass over the matrix. */
const VECTOR_ENTRIES = 2 ** 20;
/** In a pass with four vectors, an entry takes as long as this many operations of a dense product. */
const FLOPS_PER_ENTRY = 10;

/**
 * A x for each row of `X`, for a matrix that is too large for the cache. It passes through the arena in bands, and
 * while threads multiply one, this one copies the next.
 */
export function multiplyStreamed(A: CsrMatrix, X: View, Y: Float64Array): void {
  const { rows, cols, nnz, rowPointers, values } = A;
  const { groups, columns, reordered } = rowGroups(A);
  // Copying takes as long as multiplying one strip, and threads do not share it.
  const arena = arenaFor((FLOPS_PER_ENTRY * nnz * (stripsOf(X.rows) - 1)) / 2);
  const { threads } = arena;
  const bands = bandsOf(groups, threads === 1 ? BAND_ENTRIES : 4 * threads * BAND_ENTRIES);
  const widest = bands.reduce(
    (most, end, b) => Math.max(most, groups[end + VALUES_AT] - groups[(bands[b - 1] ?? 0) + VALUES_AT]),
    0,
  );
  const batch = 4 * Math.min(stripsOf(X.rows), Math.ceil(VECTOR_ENTRIES / (4 * cols)));
  const layout = new Layout();
  const table = layout.integers(groups.length);
  const stages = [0, 1].map(() => ({ columns: layout.integers(widest), values: layout.doubles(widest) }));
  const [x, y, scratch] = [layout.doubles(batch * cols), layout.doubles(batch * rows), layout.doubles(TRANSFER_SIZE)];
  arena.reserve(layout);
  const { i32, f64 } = arena;
  i32.set(groups, table / 4);

  for (let first = 0; first < X.rows; first += batch) {
    const count = Math.min(batch, X.rows - first);
    const strips = stripsOf(count);
    for (let s = 0; s < strips; s++)
      packStrips(arena, X.block(first + 4 * s, 0, 4, cols), x + 32 * s * cols, 0, scratch);
    bands.forEach((end, b) => {
      const start = bands[b - 1] ?? 0;
      const stage = stages[threads > 1 ? b & 1 : 0];
      i32.set(columns.subarray(groups[start + COLUMNS_AT], groups[end + COLUMNS_AT]), stage.columns / 4);
      const step = reordered ? RECORD : end - start;
      for (let at = start, to = stage.values / 8; at < end; at += step) {
        const from = rowPointers[groups[at]];
        const length = groups[at + step + VALUES_AT] - groups[at + VALUES_AT];
        f64.set(values.subarray(from, from + length), to);
        to += length;
      }
      const tasks = threads === 1 ? 1 : 2 * threads;
      const band = [table + 4 * start, (end - start) / RECORD, stage.columns, stage.values] as const;
      const flops = FLOPS_PER_ENTRY * strips * (groups[end + VALUES_AT] - groups[start + VALUES_AT]);
      arena.start('multiplyRowGroups', tasks, flops, [tasks, ...band, rows, cols, strips, x, y]);
    });
    arena.finish();
    Y.set(f64.subarray(y / 8, y / 8 + count * rows), first * rows);
  }
}

/** The ends, in the table of groups, of bands with about so many entries. */
function bandsOf(groups: Int32Array, entries: number): number[] {
  const ends: number[] = [];
  for (let at = RECORD, start = 0; at < groups.length; at += RECORD) {
    if (groups[at + VALUES_AT] - start < entries && at + RECORD < groups.length) continue;
    ends.push(at);
    start = groups[at + VALUES_AT];
  }
  return ends;
}
