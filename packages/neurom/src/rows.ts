import { matrix, type Matrix } from '@mor/linalg';

/** A view of row `i` of a row-major matrix. */
export function row(M: Matrix, i: number): Float64Array {
  return M.data.subarray(i * M.shape[1], (i + 1) * M.shape[1]);
}

/** A view of the rows of a row-major matrix from `first` on. */
export function rowsFrom(M: Matrix, first: number): Matrix {
  return matrix(M.shape[0] - first, M.shape[1], M.data.subarray(first * M.shape[1]));
}

/** A copy of a row-major matrix, cut to `count` rows or padded to them with `fill`. */
export function withRowCount(M: Matrix, count: number, fill = 0): Matrix {
  const result = matrix(count, M.shape[1]);
  result.data.fill(fill).set(M.data.subarray(0, Math.min(count, M.shape[0]) * M.shape[1]));
  return result;
}
