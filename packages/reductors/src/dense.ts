import { matrix, type Matrix } from '@mor/linalg';
import { loadOps } from '../lazy/ops.cjs';

/** The matrix whose entries are `entry(i, j)`. */
export function tabulate(rows: number, columns: number, entry: (i: number, j: number) => number): Matrix {
  const result = matrix(rows, columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) result.data[i * columns + j] = entry(i, j);
  }
  return result;
}

/** Writes `block` into `target`, from the given row and column on. What does not fit is left out. */
export function place(target: Matrix, block: Matrix, row = 0, column = 0): Matrix {
  const rows = Math.min(block.shape[0], target.shape[0] - row);
  const columns = Math.min(block.shape[1], target.shape[1] - column);
  if (rows <= 0 || columns <= 0) return target;
  const to = target.lo(row, column).hi(rows, columns);
  if (to.stride[1] !== 1 || block.stride[1] !== 1) {
    loadOps().assign(to, block.hi(rows, columns));
    return target;
  }
  // Contiguous rows need no generated code, so most programs never pay for loading it.
  for (let i = 0; i < rows; i++) {
    const start = block.index(i, 0);
    to.data.set(block.data.subarray(start, start + columns), to.index(i, 0));
  }
  return target;
}

/** A copy of `M` that is cut, or padded with zeros, to the given shape. */
export function resized(M: Matrix, rows: number, columns: number): Matrix {
  return place(matrix(rows, columns), M);
}

/** The blocks one below another, each cut or padded to `columns`. */
export function stacked(blocks: readonly Matrix[], columns: number): Matrix {
  const rows = blocks.reduce((sum, block) => sum + block.shape[0], 0);
  const result = matrix(rows, columns);
  let row = 0;
  for (const block of blocks) {
    place(result, block, row);
    row += block.shape[0];
  }
  return result;
}

/** The place of the first largest value. */
export function argmax(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** The largest of values that are not negative, or 0 if there are none. */
export function largest(values: ArrayLike<number>): number {
  let result = 0;
  for (let i = 0; i < values.length; i++) result = Math.max(result, values[i]);
  return result;
}
