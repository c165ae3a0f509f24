import { checkOptions, InputError } from '@mor/core';
import { axpy, matrix, type Matrix } from '@mor/linalg';
import { VectorArray } from '../interface/array.js';
import type { LargestEntries, Rows, VectorArrayImpl } from '../interface/impl.js';
import { VectorSpace } from '../interface/space.js';

/** An array whose vectors are made of one vector from each of several spaces. */
export class BlockVectorArray extends VectorArray {
  declare readonly space: BlockVectorSpace;

  /** A copy of the part that lies in subspace `index`. */
  block(index: number): VectorArray {
    const count = this.space.subspaces.length;
    if (!(Number.isInteger(index) && index >= 0 && index < count)) {
      throw new InputError(`There is no block ${index} in vectors of ${count} blocks.`);
    }
    const { re, im, rows } = this.storage();
    const part = (storage: VectorArrayImpl): VectorArray => (storage as BlockStorage).block(index, rows);
    return im ? part(re).withImag(part(im)) : part(re).copy();
  }

  /** Copies of all parts. */
  blocks(): VectorArray[] {
    return this.space.subspaces.map((_, index) => this.block(index));
  }
}

/** The direct sum of `subspaces`. */
export class BlockVectorSpace extends VectorSpace<BlockVectorArray> {
  protected override readonly arrayType = BlockVectorArray;
  readonly subspaces: readonly VectorSpace[];

  constructor(subspaces: readonly VectorSpace[], options: { id?: string | undefined } = {}) {
    checkOptions('BlockVectorSpace', options, ['id']);
    const { id } = options;
    if (subspaces.length === 0) throw new InputError('A BlockVectorSpace needs at least one subspace.');
    super(
      subspaces.reduce((sum, space) => sum + space.dim, 0),
      id,
    );
    this.subspaces = [...subspaces];
  }

  override equals(other: VectorSpace): boolean {
    return (
      other instanceof BlockVectorSpace &&
      other.id === this.id &&
      other.subspaces.length === this.subspaces.length &&
      other.subspaces.every((space, k) => space.equals(this.subspaces[k]))
    );
  }

  /** Joins copies of one array from each subspace, all of one length. */
  makeArray(blocks: readonly VectorArray[]): BlockVectorArray {
    this.checkBlocks(blocks);
    if (blocks.some((U) => U.length !== blocks[0].length)) {
      throw new InputError(`Blocks must have one length, not ${blocks.map((U) => U.length).join(', ')}.`);
    }
    const im = blocks.some((U) => U.isComplex) ? new BlockStorage(blocks.map((U) => U.imag())) : undefined;
    return this.fromStorage(new BlockStorage(blocks.map((U) => U.real())), im);
  }

  /** The vectors of all `blocks`, one block after another, each padded with zeros in the other subspaces. */
  makeBlockDiagonalArray(blocks: readonly VectorArray[]): BlockVectorArray {
    this.checkBlocks(blocks);
    const result = this.empty();
    blocks.forEach((U, index) => {
      result.append(this.makeArray(this.subspaces.map((space, k) => (k === index ? U : space.zeros(U.length)))));
    });
    return result;
  }

  zeroStorage(count: number, reserve?: number): VectorArrayImpl {
    return new BlockStorage(this.subspaces.map((space) => space.zeros(count, { reserve })));
  }

  protected storageFrom(rows: Matrix): VectorArrayImpl {
    let end = 0;
    return new BlockStorage(
      this.subspaces.map((space) => {
        end += space.dim;
        return space.fromNdarray(rows.hi(rows.shape[0], end).lo(0, end - space.dim));
      }),
    );
  }

  override toString(): string {
    const id = this.id === undefined ? '' : `, "${this.id}"`;
    return `BlockVectorSpace([${this.subspaces.map((space) => space.toString()).join(', ')}]${id})`;
  }

  private checkBlocks(blocks: readonly VectorArray[]): void {
    if (blocks.length !== this.subspaces.length) {
      throw new InputError(
        `Expected ${this.subspaces.length} blocks, one for each subspace, but got ${blocks.length}.`,
      );
    }
    blocks.forEach((U, k) => this.subspaces[k].check(U, `Block ${k}`));
  }
}

/** One real array for each subspace. */
class BlockStorage implements VectorArrayImpl {
  constructor(private readonly blocks: readonly VectorArray[]) {}

  get length(): number {
    return this.blocks[0].length;
  }

  /** The given rows of one block, not copied. */
  block(index: number, rows: Rows): VectorArray {
    const whole = rows.length === this.length && rows.every((row, k) => row === k);
    return whole ? this.blocks[index] : this.blocks[index].select(rows);
  }

  copy(rows: Rows): BlockStorage {
    return new BlockStorage(this.blocks.map((U) => U.select(rows).copy()));
  }

  append(other: this, otherRows: Rows): void {
    this.blocks.forEach((U, b) => U.append(other.blocks[b].select(otherRows)));
  }

  delete(rows: Rows): void {
    for (const U of this.blocks) U.delete(rows);
  }

  scal(rows: Rows, factors: readonly number[]): void {
    for (const U of this.blocks) U.select(rows).scal(factors);
  }

  axpy(rows: Rows, factors: readonly number[], other: this, otherRows: Rows): void {
    this.blocks.forEach((U, b) => U.select(rows).axpy(factors, other.blocks[b].select(otherRows)));
  }

  lincomb(rows: Rows, coefficients: Matrix): BlockStorage {
    return new BlockStorage(this.blocks.map((U) => U.select(rows).lincomb(coefficients)));
  }

  inner(rows: Rows, other: this, otherRows: Rows): Matrix {
    const sum = matrix(rows.length, otherRows.length);
    this.blocks.forEach((U, b) => axpy(1, U.select(rows).inner(other.blocks[b].select(otherRows)).data, sum.data));
    return sum;
  }

  pairwiseInner(rows: Rows, other: this, otherRows: Rows): Float64Array {
    const sum = new Float64Array(rows.length);
    this.blocks.forEach((U, b) => axpy(1, U.select(rows).pairwiseInner(other.blocks[b].select(otherRows)), sum));
    return sum;
  }

  dofs(rows: Rows, indices: ArrayLike<number>): Matrix {
    const result = matrix(rows.length, indices.length);
    this.forEachBlock(rows, (U, offset) => {
      const columns = Array.from(indices, (_, j) => j).filter(
        (j) => indices[j] >= offset && indices[j] < offset + U.dim,
      );
      const entries = U.dofs(columns.map((j) => indices[j] - offset));
      for (let k = 0; k < rows.length; k++) columns.forEach((column, j) => result.set(k, column, entries.get(k, j)));
    });
    return result;
  }

  amax(rows: Rows): LargestEntries {
    const indices = new Int32Array(rows.length);
    const values = new Float64Array(rows.length);
    this.forEachBlock(rows, (U, offset) => {
      const largest = U.amax();
      largest.values.forEach((value, k) => {
        if (value <= values[k] || Number.isNaN(values[k])) return;
        values[k] = value;
        indices[k] = offset + largest.indices[k];
      });
    });
    return { indices, values };
  }

  toNdarray(rows: Rows): Matrix {
    const dim = this.blocks.reduce((sum, U) => sum + U.dim, 0);
    const result = matrix(rows.length, dim);
    this.forEachBlock(rows, (U, offset) => {
      const { data } = U.toNdarray({ copy: false });
      for (let k = 0; k < rows.length; k++)
        result.data.set(data.subarray(k * U.dim, (k + 1) * U.dim), k * dim + offset);
    });
    return result;
  }

  release(): void {
    for (const U of this.blocks) U.release();
  }

  /** Visits the blocks that have entries, with the index of their first. */
  private forEachBlock(rows: Rows, visit: (U: VectorArray, offset: number) => void): void {
    let offset = 0;
    for (const U of this.blocks) {
      if (U.dim > 0) visit(U.select(rows), offset);
      offset += U.dim;
    }
  }
}
