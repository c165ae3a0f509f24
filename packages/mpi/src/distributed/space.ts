import { checkOptions, type Complex } from '@mor/core';
import { matrix, type Matrix } from '@mor/linalg';
import { type LargestEntries, type Rows, type VectorArray, type VectorArrayImpl, VectorSpace } from '@mor/vectorarrays';
import type { Communicator } from '../world/communicator.js';
import { Partition } from './partition.js';

/**
 * Vectors of which each rank holds a stretch, as every rank sees them. All ranks make the same calls on their arrays,
 * and get the same numbers back, so any algorithm for vector arrays runs on them as it is.
 */
export class DistributedVectorSpace extends VectorSpace {
  readonly partition: Partition;

  /** Collective. `local` is the space of this rank's stretch, which shares no entry with another rank. */
  constructor(
    world: Communicator,
    readonly local: VectorSpace,
  ) {
    const partition = new Partition(world, local.dim);
    super(partition.dim, local.id);
    this.partition = partition;
  }

  /** The array whose stretch on this rank is a copy of `part`. Collective, unless `complex` says whether any part is. */
  fromLocal(part: VectorArray, options: { complex?: boolean | undefined } = {}): VectorArray {
    checkOptions('fromLocal', options, ['complex']);
    this.local.check(part, 'The local part');
    const complex = options.complex ?? this.partition.world.any(part.isComplex);
    return this.fromStorage(this.#storage(part.real()), complex ? this.#storage(part.imag()) : undefined);
  }

  /** A copy of this rank's stretch of `U`. */
  localPart(U: VectorArray): VectorArray {
    this.check(U);
    const { re, im, rows } = U.storage();
    const pick = (storage: VectorArrayImpl): VectorArray => {
      const { part } = storage as DistributedStorage;
      return rows.length === part.length && rows.every((row, k) => row === k) ? part : part.select(rows);
    };
    return im ? pick(re).withImag(pick(im)) : pick(re).copy();
  }

  zeroStorage(count: number, reserve?: number): VectorArrayImpl {
    return this.#storage(this.local.zeros(count, { reserve }));
  }

  override full(value: number | Complex, count = 1): VectorArray {
    return this.fromLocal(this.local.full(value, count));
  }

  override equals(other: VectorSpace): boolean {
    return (
      other instanceof DistributedVectorSpace &&
      other.partition.equals(this.partition) &&
      other.local.equals(this.local)
    );
  }

  override toString(): string {
    return `${this.describe('DistributedVectorSpace')} with parts from ${this.partition.starts.slice(0, -1).join(', ')}`;
  }

  protected storageFrom(rows: Matrix): VectorArrayImpl {
    const { start, end } = this.partition;
    const stretches = Array.from({ length: rows.shape[0] }, (_, k) =>
      rows.data.subarray(k * this.dim + start, k * this.dim + end),
    );
    return this.#storage(this.local.fromArrays(stretches));
  }

  #storage(part: VectorArray): DistributedStorage {
    return new DistributedStorage(this.partition, part);
  }
}

class DistributedStorage implements VectorArrayImpl {
  constructor(
    private readonly partition: Partition,
    readonly part: VectorArray,
  ) {}

  get length(): number {
    return this.part.length;
  }

  copy(rows: Rows): VectorArrayImpl {
    return new DistributedStorage(this.partition, this.part.select(rows).copy());
  }

  append(other: this, otherRows: Rows): void {
    this.part.append(other.part.select(otherRows));
  }

  delete(rows: Rows): void {
    this.part.delete(rows);
  }

  scal(rows: Rows, factors: readonly number[]): void {
    this.part.select(rows).scal(factors);
  }

  axpy(rows: Rows, factors: readonly number[], other: this, otherRows: Rows): void {
    this.part.select(rows).axpy(factors, other.part.select(otherRows));
  }

  lincomb(rows: Rows, coefficients: Matrix): VectorArrayImpl {
    return new DistributedStorage(this.partition, this.part.select(rows).lincomb(coefficients));
  }

  inner(rows: Rows, other: this, otherRows: Rows): Matrix {
    const { data } = this.part.select(rows).inner(other.part.select(otherRows));
    return matrix(rows.length, otherRows.length, this.partition.world.sum(data));
  }

  pairwiseInner(rows: Rows, other: this, otherRows: Rows): Float64Array {
    return this.partition.world.sum(this.part.select(rows).pairwiseInner(other.part.select(otherRows)));
  }

  dofs(rows: Rows, indices: ArrayLike<number>): Matrix {
    const { start, end, world } = this.partition;
    const places = Array.from(indices, (_, j) => j).filter((j) => indices[j] >= start && indices[j] < end);
    const own = this.part.select(rows).dofs(places.map((j) => indices[j] - start));
    // Each entry has one owner, and is zero on the other ranks.
    const entries = matrix(rows.length, indices.length);
    for (let k = 0; k < rows.length; k++) places.forEach((j, at) => entries.set(k, j, own.get(k, at)));
    return matrix(rows.length, indices.length, world.sum(entries.data));
  }

  amax(rows: Rows): LargestEntries {
    const { starts, world } = this.partition;
    const indices = new Int32Array(rows.length);
    const values = new Float64Array(rows.length);
    world.allGather(this.part.dim > 0 ? this.part.select(rows).amax() : undefined).forEach((local, rank) => {
      local?.values.forEach((value, k) => {
        if (value <= values[k] || Number.isNaN(values[k])) return;
        values[k] = value;
        indices[k] = starts[rank] + local.indices[k];
      });
    });
    return { indices, values };
  }

  toNdarray(rows: Rows): Matrix {
    const { starts, dim, world } = this.partition;
    const whole = matrix(rows.length, dim);
    world.allGather(this.part.select(rows).toNdarray({ copy: false }).data).forEach((data, rank) => {
      const width = starts[rank + 1] - starts[rank];
      for (let k = 0; k < rows.length; k++)
        whole.data.set(data.subarray(k * width, (k + 1) * width), k * dim + starts[rank]);
    });
    return whole;
  }

  release(): void {
    this.part.release();
  }
}
