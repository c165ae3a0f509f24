import { axpy, dot, gemm, matrix, type Matrix } from '@mor/linalg';
import { type LargestEntries, largestEntries, type Rows, type VectorArrayImpl } from '../interface/impl.js';
import type { SlotFile } from './file.js';

/** What the storages of one space have in common. */
export interface DiskContext {
  readonly file: SlotFile;
  /** How many vectors one block in memory holds. Two blocks are in use at a time. */
  readonly blockLength: number;
  /** Frees the slots of storages that were dropped without being released. */
  readonly forgotten: FinalizationRegistry<number[]>;
}

/** Reading more entries than this one by one is slower than reading the whole vector. */
const MAX_SINGLE_READS = 64;

/** A list of slots in a file. */
export class DiskStorage implements VectorArrayImpl {
  private readonly slots: number[] = [];
  private readonly file: SlotFile;

  constructor(private readonly context: DiskContext) {
    this.file = context.file;
    context.forgotten.register(this, this.slots);
  }

  get length(): number {
    return this.slots.length;
  }

  /** Appends the rows of a row-major matrix. */
  push({ data, shape: [count, dim] }: Matrix): this {
    for (let k = 0; k < count; k++) this.slots.push(this.file.store(data.subarray(k * dim, (k + 1) * dim)));
    return this;
  }

  copy(rows: Rows): DiskStorage {
    const result = new DiskStorage(this.context);
    result.append(this, rows);
    return result;
  }

  append(other: DiskStorage, otherRows: Rows): void {
    const { length } = this;
    const vector = this.buffer();
    try {
      for (const row of otherRows) this.slots.push(this.file.store(other.read(row, vector)));
    } catch (error) {
      // After a full disk the array is as it was.
      this.file.release(this.slots.splice(length));
      throw error;
    }
  }

  delete(rows: Rows): void {
    for (const row of rows.toReversed()) this.file.release(this.slots.splice(row, 1));
  }

  scal(rows: Rows, factors: readonly number[]): void {
    const vector = this.buffer();
    rows.forEach((row, k) => {
      if (factors[k] === 0) vector.fill(0);
      else this.read(row, vector);
      for (let i = 0; i < vector.length; i++) vector[i] *= factors[k];
      this.file.write(this.slots[row], vector);
    });
  }

  axpy(rows: Rows, factors: readonly number[], other: this, otherRows: Rows): void {
    const [x, y] = [this.buffer(), this.buffer()];
    rows.forEach((row, k) => {
      axpy(factors[k], other.read(otherRows[k], x), this.read(row, y));
      this.file.write(this.slots[row], y);
    });
  }

  lincomb(rows: Rows, coefficients: Matrix): DiskStorage {
    const { dim } = this.file;
    const { blockLength } = this.context;
    const result = new DiskStorage(this.context);
    const count = coefficients.shape[0];
    const sums = new Float64Array(Math.min(blockLength, count) * dim);
    const buffer = this.buffer(rows.length);
    for (let top = 0; top < count; top += blockLength) {
      const height = Math.min(blockLength, count - top);
      const block = matrix(height, dim, sums.fill(0).subarray(0, height * dim));
      for (const [vectors, left] of this.blocks(rows, buffer)) {
        gemm(coefficients.lo(top, left).hi(height, vectors.shape[0]), vectors, block, { beta: 1 });
      }
      result.push(block);
    }
    return result;
  }

  inner(rows: Rows, other: this, otherRows: Rows): Matrix {
    const result = matrix(rows.length, otherRows.length);
    const buffer = other.buffer(otherRows.length);
    for (const [U, top] of this.blocks(rows, this.buffer(rows.length))) {
      for (const [V, left] of other.blocks(otherRows, buffer)) {
        gemm(U, V.transpose(1, 0), result.lo(top, left).hi(U.shape[0], V.shape[0]));
      }
    }
    return result;
  }

  pairwiseInner(rows: Rows, other: this, otherRows: Rows): Float64Array {
    const [x, y] = [this.buffer(), this.buffer()];
    return Float64Array.from(rows, (row, k) => dot(this.read(row, x), other.read(otherRows[k], y)));
  }

  dofs(rows: Rows, indices: ArrayLike<number>): Matrix {
    const result = matrix(rows.length, indices.length);
    const vector = indices.length > MAX_SINGLE_READS ? this.buffer() : undefined;
    const entry = new Float64Array(1);
    rows.forEach((row, k) => {
      if (vector) this.read(row, vector);
      for (let j = 0; j < indices.length; j++) {
        result.set(k, j, vector ? vector[indices[j]] : this.file.read(this.slots[row], entry, indices[j])[0]);
      }
    });
    return result;
  }

  amax(rows: Rows): LargestEntries {
    const vector = this.buffer();
    return largestEntries(rows.length, (k) => this.read(rows[k], vector));
  }

  toNdarray(rows: Rows): Matrix {
    return this.load(rows, new Float64Array(rows.length * this.file.dim));
  }

  release(): void {
    this.file.release(this.slots.splice(0));
  }

  private read(row: number, out: Float64Array): Float64Array {
    return this.file.read(this.slots[row], out);
  }

  /** Room for `count` vectors, or for one block if that is less. */
  private buffer(count = 1): Float64Array {
    return new Float64Array(Math.min(count, this.context.blockLength) * this.file.dim);
  }

  private load(rows: Rows, buffer: Float64Array): Matrix {
    const { dim } = this.file;
    rows.forEach((row, k) => this.read(row, buffer.subarray(k * dim, (k + 1) * dim)));
    return matrix(rows.length, dim, buffer.subarray(0, rows.length * dim));
  }

  /** Yields each block of `rows`, always in `buffer`, with the position of its first vector. */
  private *blocks(rows: Rows, buffer: Float64Array): Generator<[Matrix, number]> {
    const { blockLength } = this.context;
    for (let start = 0; start < rows.length; start += blockLength) {
      yield [this.load(rows.slice(start, start + blockLength), buffer), start];
    }
  }
}
