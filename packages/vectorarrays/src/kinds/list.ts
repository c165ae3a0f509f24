import { checkOptions, InputError } from '@mor/core';
import { axpy, dot, matrix, type Matrix } from '@mor/linalg';
import { VectorArray } from '../interface/array.js';
import { type LargestEntries, largestEntries, type Rows, type VectorArrayImpl } from '../interface/impl.js';
import { VectorSpace } from '../interface/space.js';

/** One real vector of a list array: the least that an outside solver must offer for its vectors to be used. */
export interface Vector {
  readonly dim: number;
  /** A vector that shares nothing with this one. */
  copy(): this;
  scal(factor: number): void;
  /** Adds `factor` times `other`, which is never this vector. */
  axpy(factor: number, other: this): void;
  dot(other: this): number;
  /** The entries, which the caller only reads. */
  toArray(): Float64Array;
  /** The chosen entries, where that is cheaper than `toArray`. */
  dofs?(indices: ArrayLike<number>): ArrayLike<number>;
  /** The place and the magnitude of the largest entry, where that is cheaper than `toArray`. */
  amax?(): { index: number; value: number };
  /** Frees what the garbage collector cannot see. */
  release?(): void;
}

/** An array that keeps each vector as an object of its own. */
export class ListVectorArray<V extends Vector = Vector> extends VectorArray {
  /** The vectors of a real array, which the caller only reads. */
  vectors(): V[] {
    const { re, im, rows } = this.storage();
    if (im) throw new InputError('A complex array holds two lists of vectors. Take real() and imag() first.');
    return (re as ListStorage<V>).pick(rows);
  }
}

/** A space of list arrays. A subclass says how to make its vectors. */
export abstract class ListVectorSpace<V extends Vector = Vector> extends VectorSpace<ListVectorArray<V>> {
  protected override readonly arrayType = ListVectorArray<V>;

  /** A vector with the given entries, whose memory it may keep. */
  abstract vectorFromArray(entries: Float64Array): V;

  /** A new zero vector. */
  zeroVector(): V {
    return this.vectorFromArray(new Float64Array(this.dim));
  }

  /** An array that takes over the given vectors. */
  makeArray(vectors: readonly V[]): ListVectorArray<V> {
    const wrong = vectors.findIndex((vector) => vector.dim !== this.dim);
    if (wrong >= 0) {
      throw new InputError(`Vector ${wrong} has ${vectors[wrong].dim} entries, but the space has ${this.dim}.`);
    }
    // One object in two places would be changed twice.
    const distinct = new Set(vectors).size === vectors.length ? [...vectors] : vectors.map((vector) => vector.copy());
    return this.fromStorage(new ListStorage(this, distinct));
  }

  zeroStorage(count: number): VectorArrayImpl {
    return new ListStorage(
      this,
      Array.from({ length: count }, () => this.zeroVector()),
    );
  }

  protected storageFrom({ data, shape: [length, dim] }: Matrix): VectorArrayImpl {
    return new ListStorage(
      this,
      Array.from({ length }, (_, k) => this.vectorFromArray(data.slice(k * dim, (k + 1) * dim))),
    );
  }

  override toString(): string {
    return this.describe('ListVectorSpace');
  }
}

/** A `Vector` that is held in memory. */
export class NdVector implements Vector {
  constructor(private readonly entries: Float64Array) {}

  get dim(): number {
    return this.entries.length;
  }

  copy(): this {
    return new NdVector(this.entries.slice()) as this;
  }

  scal(factor: number): void {
    for (let i = 0; i < this.entries.length; i++) this.entries[i] *= factor;
  }

  axpy(factor: number, other: this): void {
    axpy(factor, other.entries, this.entries);
  }

  dot(other: this): number {
    return dot(this.entries, other.entries);
  }

  toArray(): Float64Array {
    return this.entries;
  }
}

/** The space of lists of `NdVector`s. */
export class NdListVectorSpace extends ListVectorSpace<NdVector> {
  constructor(dim: number, options: { id?: string | undefined } = {}) {
    checkOptions('NdListVectorSpace', options, ['id']);
    const { id } = options;
    super(dim, id);
  }

  vectorFromArray(entries: Float64Array): NdVector {
    return new NdVector(entries);
  }

  override toString(): string {
    return this.describe('NdListVectorSpace');
  }
}

class ListStorage<V extends Vector> implements VectorArrayImpl {
  constructor(
    private readonly space: ListVectorSpace<V>,
    private vectors: V[],
  ) {}

  get length(): number {
    return this.vectors.length;
  }

  pick(rows: Rows): V[] {
    return rows.map((row) => this.vectors[row]);
  }

  copy(rows: Rows): ListStorage<V> {
    return new ListStorage(
      this.space,
      rows.map((row) => this.vectors[row].copy()),
    );
  }

  append(other: this, otherRows: Rows): void {
    for (const row of otherRows) this.vectors.push(other.vectors[row].copy());
  }

  delete(rows: Rows): void {
    const removed = new Set(rows);
    for (const row of rows) this.vectors[row].release?.();
    this.vectors = this.vectors.filter((_, row) => !removed.has(row));
  }

  scal(rows: Rows, factors: readonly number[]): void {
    rows.forEach((row, k) => {
      if (factors[k] !== 0) return this.vectors[row].scal(factors[k]);
      this.vectors[row].release?.();
      this.vectors[row] = this.space.zeroVector();
    });
  }

  axpy(rows: Rows, factors: readonly number[], other: this, otherRows: Rows): void {
    rows.forEach((row, k) => this.vectors[row].axpy(factors[k], other.vectors[otherRows[k]]));
  }

  lincomb(rows: Rows, coefficients: Matrix): ListStorage<V> {
    const sums = Array.from({ length: coefficients.shape[0] }, () => this.space.zeroVector());
    sums.forEach((sum, i) => rows.forEach((row, k) => sum.axpy(coefficients.get(i, k), this.vectors[row])));
    return new ListStorage(this.space, sums);
  }

  inner(rows: Rows, other: this, otherRows: Rows): Matrix {
    const result = matrix(rows.length, otherRows.length);
    const right = other.pick(otherRows);
    this.pick(rows).forEach((u, i) => right.forEach((v, j) => result.set(i, j, u.dot(v))));
    return result;
  }

  pairwiseInner(rows: Rows, other: this, otherRows: Rows): Float64Array {
    return Float64Array.from(rows, (row, k) => this.vectors[row].dot(other.vectors[otherRows[k]]));
  }

  dofs(rows: Rows, indices: ArrayLike<number>): Matrix {
    const result = matrix(rows.length, indices.length);
    this.pick(rows).forEach((vector, k) => {
      if (vector.dofs) return result.data.set(vector.dofs(indices), k * indices.length);
      const entries = vector.toArray();
      for (let j = 0; j < indices.length; j++) result.set(k, j, entries[indices[j]]);
    });
    return result;
  }

  amax(rows: Rows): LargestEntries {
    const vectors = this.pick(rows);
    const known = vectors.flatMap((vector) => vector.amax?.() ?? []);
    if (known.length < rows.length) return largestEntries(rows.length, (k) => vectors[k].toArray());
    return {
      indices: Int32Array.from(known, ({ index }) => index),
      values: Float64Array.from(known, ({ value }) => value),
    };
  }

  toNdarray(rows: Rows): Matrix {
    const result = matrix(rows.length, this.space.dim);
    rows.forEach((row, k) => result.data.set(this.vectors[row].toArray(), k * this.space.dim));
    return result;
  }

  release(): void {
    for (const vector of this.vectors) vector.release?.();
  }
}
