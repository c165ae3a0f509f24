import { packStrips, TRANSFER_SIZE } from '../blas/transfer.js';
import { View } from '../blas/view.js';
import { arenaFor, Layout } from '../kernels/arena.js';
import type { CsrMatrix } from './csr.js';
import { multiplyStreamed } from './streamed-product.js';

/** With fewer vectors, or fewer operations, copying the matrix into the arena does not pay. */
const MIN_VECTORS = 3;
const MIN_FLOPS = 1e4;
/** A matrix with so many entries, and rows that are not short, is not copied into the arena whole. */
const STREAMED = { entries: 2 ** 19, perRow: 16 };
/** The arena never shrinks, so a matrix that needs more of it than this is multiplied outside. */
const MAX_BYTES = 2 ** 29;
const ENTRIES_PER_TASK = 2 ** 15;
/** In a pass with four vectors, an entry takes as long as this many operations of a dense product. */
const PASS_FLOPS_PER_ENTRY = 20;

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

/** y = A x for `count` vectors, stored one after the other. The results equal those of `multiplyVector` exactly. */
export function multiplyRows(A: CsrMatrix, count: number, X: Float64Array, Y: Float64Array): void {
  const { rows, cols, nnz } = A;
  if (count > 0 && nnz >= STREAMED.entries && nnz >= STREAMED.perRow * Math.max(rows, cols)) {
    return multiplyStreamed(A, new View(X, 0, count, cols, cols, 1), Y);
  }
  const pays = count >= MIN_VECTORS && 2 * count * nnz >= MIN_FLOPS && 12 * nnz + 64 * (rows + cols) <= MAX_BYTES;
  if (pays) return multiplyStrips(A, new View(X, 0, count, cols, cols, 1), Y);
  for (let v = 0; v < count; v++)
    multiplyVector(A, X.subarray(v * cols, (v + 1) * cols), Y.subarray(v * rows, (v + 1) * rows));
}

/** Four vectors share each pass over the matrix. While threads make one pass, this one copies for the last and the next. */
function multiplyStrips(A: CsrMatrix, X: View, Y: Float64Array): void {
  const { rows, cols, nnz } = A;
  const arena = arenaFor((PASS_FLOPS_PER_ENTRY * nnz * X.rows) / 4);
  const layout = new Layout();
  const [pointers, columns, values] = [layout.integers(rows + 1), layout.integers(nnz), layout.doubles(nnz)];
  const inputs = [layout.doubles(4 * cols), layout.doubles(4 * cols)];
  const outputs = [layout.doubles(4 * rows), layout.doubles(4 * rows)];
  const scratch = layout.doubles(TRANSFER_SIZE);
  arena.reserve(layout);
  arena.i32.set(A.rowPointers, pointers / 4);
  arena.i32.set(A.columns, columns / 4);
  arena.f64.set(A.values, values / 8);

  const rowsPerTask = Math.min(rows, Math.ceil((ENTRIES_PER_TASK * rows) / nnz));
  const store = (strip: number): void => {
    const from = outputs[strip & 1] / 8;
    Y.set(arena.f64.subarray(from, from + Math.min(4, X.rows - 4 * strip) * rows), 4 * strip * rows);
  };
  let strip = 0;
  for (; 4 * strip < X.rows; strip++) {
    const [x, y] = [inputs[strip & 1], outputs[strip & 1]];
    packStrips(arena, X.block(4 * strip, 0, 4, cols), x, 0, scratch);
    arena.start('multiplySparse', Math.ceil(rows / rowsPerTask), PASS_FLOPS_PER_ENTRY * nnz, [
      rowsPerTask,
      rows,
      pointers,
      columns,
      values,
      x,
      y,
      0,
      0,
    ]);
    if (strip > 0) store(strip - 1);
  }
  arena.finish();
  store(strip - 1);
}
