import { InputError } from '@mor/core';
import ndarray, { type NdArray } from 'ndarray';

/**
 * A two-dimensional `ndarray` of doubles with any strides; `M.transpose(1, 0)` is a free view.
 * Matrices returned by this package are row-major and contiguous, with offset 0.
 */
export type Matrix = NdArray<Float64Array>;

/** A row-major matrix on `data`, which is not copied, or of zeros. */
export function matrix(rows: number, cols: number, data?: Float64Array): Matrix {
  checkShape(rows, cols);
  if (data && data.length !== rows * cols) {
    throw new InputError(`A ${rows} × ${cols} matrix needs ${rows * cols} entries, but got ${data.length}.`);
  }
  return ndarray(data ?? new Float64Array(rows * cols), [rows, cols], [cols, 1], 0);
}

/** The n × n identity. */
export function identity(n: number): Matrix {
  const I = matrix(n, n);
  for (let i = 0; i < n; i++) I.data[i * n + i] = 1;
  return I;
}

/** A matrix that holds a copy of the given rows. */
export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const cols = rows.length > 0 ? rows[0].length : 0;
  const M = matrix(rows.length, cols);
  rows.forEach((row, i) => {
    if (row.length !== cols) throw new InputError(`Row ${i} has ${row.length} entries, but row 0 has ${cols}.`);
    M.data.set(row, i * cols);
  });
  return M;
}

/** The rows of `M` as plain arrays. */
export function toRows(M: Matrix): number[][] {
  const [rows, cols] = M.shape;
  const data = rowMajor(M);
  return Array.from({ length: rows }, (_, i) => Array.from(data.subarray(i * cols, (i + 1) * cols)));
}

const TILE = 32;

/** The entries of `M`, row after row: a view of its data if they are stored that way, else a copy. */
export function rowMajor(M: Matrix): Float64Array {
  checkMatrix(M);
  const { data, offset } = M;
  const [rows, cols] = M.shape;
  const [rowStride, colStride] = M.stride;
  if ((cols <= 1 || colStride === 1) && (rows <= 1 || rowStride === cols)) {
    return offset === 0 && data.length === rows * cols ? data : data.subarray(offset, offset + rows * cols);
  }
  const out = new Float64Array(rows * cols);
  // Tiles keep both sides of a transposition in cache.
  for (let top = 0; top < rows; top += TILE) {
    const bottom = Math.min(rows, top + TILE);
    for (let left = 0; left < cols; left += TILE) {
      const right = Math.min(cols, left + TILE);
      for (let i = top; i < bottom; i++) {
        for (let j = left; j < right; j++) out[i * cols + j] = data[offset + i * rowStride + j * colStride];
      }
    }
  }
  return out;
}

/** Refuses a size that no matrix has. */
export function checkShape(rows: number, cols: number): void {
  if (!(Number.isInteger(rows) && Number.isInteger(cols) && rows >= 0 && cols >= 0)) {
    throw new InputError(`The size of a matrix must be two whole numbers, 0 or more, but got ${rows} × ${cols}.`);
  }
}

/** Refuses an `ndarray` that does not have two axes. */
export function checkMatrix({ shape }: Matrix): void {
  if (shape.length !== 2) throw new InputError(`Expected a matrix, but got an array of shape (${shape.join(', ')}).`);
}
