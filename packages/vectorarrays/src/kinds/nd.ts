import { checkOptions } from '@mor/core';
import { axpy, dot, gemm, matrix, type Matrix, syrk } from '@mor/linalg';
import { VectorArray } from '../interface/array.js';
import { type LargestEntries, largestEntries, type Rows, type VectorArrayImpl } from '../interface/impl.js';
import { VectorSpace } from '../interface/space.js';

/** An array whose vectors lie one after another in one block of memory. */
export class NdVectorArray extends VectorArray {}

/** The space of vectors of `dim` entries that are held in memory. */
export class NdVectorSpace extends VectorSpace<NdVectorArray> {
  protected override readonly arrayType = NdVectorArray;

  constructor(dim: number, options?: { id?: string | undefined }) {
    if (options) checkOptions('NdVectorSpace', options, ['id']);
    const { id } = options ?? {};
    super(dim, id);
  }

  override get isScalar(): boolean {
    return this.dim === 1 && this.id === undefined;
  }

  zeroStorage(count: number, reserve = 0): VectorArrayImpl {
    return new NdStorage(this.dim, count, new Float64Array(Math.max(count, reserve) * this.dim));
  }

  protected storageFrom(rows: Matrix): VectorArrayImpl {
    return new NdStorage(this.dim, rows.shape[0], rows.data);
  }

  override toString(): string {
    return this.describe('NdVectorSpace');
  }
}

/** Vector k is `data[k * dim … (k + 1) * dim)`. What follows the last vector is room to grow. */
class NdStorage implements VectorArrayImpl {
  constructor(
    private readonly dim: number,
    public length: number,
    private data: Float64Array,
  ) {}

  copy(rows: Rows): NdStorage {
    return new NdStorage(this.dim, rows.length, this.gather(rows));
  }

  append(other: this, otherRows: Rows): void {
    const used = this.length * this.dim;
    const needed = used + otherRows.length * this.dim;
    if (needed > this.data.length) {
      const grown = new Float64Array(Math.max(needed, 2 * used));
      grown.set(this.data.subarray(0, used));
      this.data = grown;
    }
    for (const row of otherRows) this.data.set(other.vector(row), this.length++ * this.dim);
  }

  delete(rows: Rows): void {
    const { dim } = this;
    for (let k = 0; k < rows.length; k++) {
      const end = k + 1 < rows.length ? rows[k + 1] : this.length;
      this.data.copyWithin((rows[k] - k) * dim, (rows[k] + 1) * dim, end * dim);
    }
    this.length -= rows.length;
  }

  scal(rows: Rows, factors: readonly number[]): void {
    const { data, dim } = this;
    for (let k = 0; k < rows.length; k++) {
      const factor = factors[k];
      const start = rows[k] * dim;
      if (factor === 0) data.fill(0, start, start + dim);
      else if (factor !== 1) for (let i = start; i < start + dim; i++) data[i] *= factor;
    }
  }

  axpy(rows: Rows, factors: readonly number[], other: this, otherRows: Rows): void {
    for (let k = 0; k < rows.length; k++) axpy(factors[k], other.vector(otherRows[k]), this.vector(rows[k]));
  }

  lincomb(rows: Rows, coefficients: Matrix): NdStorage {
    const result = matrix(coefficients.shape[0], this.dim);
    gemm(coefficients, this.toNdarray(rows, false), result);
    return new NdStorage(this.dim, coefficients.shape[0], result.data);
  }

  inner(rows: Rows, other: this, otherRows: Rows): Matrix {
    const left = this.toNdarray(rows, false);
    const same = other === this && rows.length === otherRows.length && rows.every((row, k) => row === otherRows[k]);
    if (same) return syrk(left);
    const result = matrix(rows.length, otherRows.length);
    gemm(left, other.toNdarray(otherRows, false).transpose(1, 0), result);
    return result;
  }

  pairwiseInner(rows: Rows, other: this, otherRows: Rows): Float64Array {
    const result = new Float64Array(rows.length);
    for (let k = 0; k < rows.length; k++) result[k] = dot(this.vector(rows[k]), other.vector(otherRows[k]));
    return result;
  }

  dofs(rows: Rows, indices: ArrayLike<number>): Matrix {
    const result = matrix(rows.length, indices.length);
    let next = 0;
    for (const row of rows) {
      for (let j = 0; j < indices.length; j++) result.data[next++] = this.data[row * this.dim + indices[j]];
    }
    return result;
  }

  amax(rows: Rows): LargestEntries {
    return largestEntries(rows.length, (k) => this.vector(rows[k]));
  }

  toNdarray(rows: Rows, copy: boolean): Matrix {
    const borrow = !copy && isConsecutive(rows);
    return matrix(rows.length, this.dim, borrow ? this.stretch(rows[0], rows.length) : this.gather(rows));
  }

  private vector(row: number): Float64Array {
    return this.stretch(row, 1);
  }

  private stretch(first: number, count: number): Float64Array {
    const { data, dim } = this;
    return count * dim === data.length ? data : data.subarray(first * dim, (first + count) * dim);
  }

  private gather(rows: Rows): Float64Array {
    if (isConsecutive(rows)) return this.stretch(rows[0], rows.length).slice();
    const data = new Float64Array(rows.length * this.dim);
    rows.forEach((row, k) => data.set(this.vector(row), k * this.dim));
    return data;
  }
}

function isConsecutive(rows: Rows): boolean {
  for (let k = 1; k < rows.length; k++) if (rows[k] !== rows[0] + k) return false;
  return rows.length > 0;
}
