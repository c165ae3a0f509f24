import { InputError } from '@mor/core';
import type { NdArray } from 'ndarray';

/** A matrix, as an `ndarray` or a list of rows. */
export type Rows = NdArray | readonly ArrayLike<number>[];

/** The entries of a matrix with a known count of columns, row after row. `what` names it in errors. */
export function flattenRows(rows: Rows, columns: number, what: string): Float64Array {
  const refuse = (found: string): never => {
    throw new InputError(`${what} must have shape (n, ${columns}), but ${found}.`);
  };
  if ('shape' in rows) {
    if (rows.shape.length !== 2 || rows.shape[1] !== columns) refuse(`the shape is (${rows.shape.join(', ')})`);
    const flat = new Float64Array(rows.shape[0] * columns);
    for (let i = 0; i < rows.shape[0]; i++) for (let j = 0; j < columns; j++) flat[i * columns + j] = rows.get(i, j);
    return flat;
  }
  const flat = new Float64Array(rows.length * columns);
  rows.forEach((row, i) => {
    if (row.length !== columns)
      refuse(`row ${i} ${typeof row === 'number' ? 'is a number' : `has length ${row.length}`}`);
    flat.set(row, i * columns);
  });
  return flat;
}
