import type { Matrix } from '@mor/linalg';

/** Positions of vectors in a storage. They are in range, and distinct wherever the vectors are changed. */
export type Rows = readonly number[];

/** For each vector, where its entry of largest magnitude is (the first, in a tie), and that magnitude. */
export interface LargestEntries {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/**
 * The storage behind a `VectorArray`: a growable list of real vectors.
 *
 * `VectorArray` checks all arguments and adds views, copy on write, complex values and inner products on top,
 * so a new kind of array needs only this and a `VectorSpace`. An `other` storage always comes from an equal
 * space, and may be this one.
 */
export interface VectorArrayImpl {
  readonly length: number;
  /** A new storage that shares nothing with this one. */
  copy(rows: Rows): VectorArrayImpl;
  append(other: this, otherRows: Rows): void;
  /** Removes the given rows, which ascend. */
  delete(rows: Rows): void;
  /** Multiplies vector `rows[k]` by `factors[k]`. A factor of 0 clears the vector, whatever it holds. */
  scal(rows: Rows, factors: readonly number[]): void;
  /** Adds `factors[k]` times vector `otherRows[k]` to vector `rows[k]`. No vector is both read and written. */
  axpy(rows: Rows, factors: readonly number[], other: this, otherRows: Rows): void;
  /** One new vector for each row of `coefficients`, which has shape (count, rows.length). */
  lincomb(rows: Rows, coefficients: Matrix): VectorArrayImpl;
  /** Euclidean inner products, as a new row-major matrix of shape (rows.length, otherRows.length). */
  inner(rows: Rows, other: this, otherRows: Rows): Matrix;
  pairwiseInner(rows: Rows, other: this, otherRows: Rows): Float64Array;
  /** The chosen entries, as a new row-major matrix of shape (rows.length, indices.length). */
  dofs(rows: Rows, indices: ArrayLike<number>): Matrix;
  /** A NaN counts as the largest entry, so that it cannot hide. */
  amax(rows: Rows): LargestEntries;
  /** All entries, as a row-major matrix of shape (rows.length, dim). Unless `copy` is set, it may be the storage itself. */
  toNdarray(rows: Rows, copy: boolean): Matrix;
  /** Frees what the garbage collector cannot see. Called at most once, after the last use. */
  release?(): void;
}

/** The rows `start`, `start + 1`, …, `end - 1`. */
export function rowRange(start: number, end: number): number[] {
  const rows: number[] = [];
  for (let row = start; row < end; row++) rows.push(row);
  return rows;
}

/** Finds the largest entries of `count` vectors that are read one at a time. */
export function largestEntries(count: number, vector: (k: number) => Float64Array): LargestEntries {
  const indices = new Int32Array(count);
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const entries = vector(k);
    let largest = 0;
    for (let i = 0; i < entries.length; i++) {
      const size = Math.abs(entries[i]);
      if (size <= largest) continue;
      largest = size;
      indices[k] = i;
      if (Number.isNaN(size)) break;
    }
    values[k] = largest;
  }
  return { indices, values };
}
