import type { Complex } from '@mor/core';
import type { Matrix } from '@mor/linalg';
import { VectorArray, type VectorArrayImpl, VectorSpace } from '@mor/vectorarrays';
import type { EventLoop } from '../loop/event-loop.js';
import type { ObjectId } from '../loop/object-id.js';
import { fromEntries, full, zeros } from './array-functions.js';
import * as onRanks from './space-functions.js';
import { RemoteStorage } from './storage.js';

/** An array whose vectors lie on all ranks, and which rank 0 uses like any other. */
export class MPIVectorArray extends VectorArray {}

/** One of `MPIVectorSpace`, `MPIVectorSpaceAutoComm` and `MPIVectorSpaceNoComm`. */
export type MPISpaceType = new (localSpaces: ObjectId<VectorSpace>) => MPIVectorSpace;

/**
 * Rank 0's view of one space on each rank. In this plain form the local arrays communicate by themselves, as those of
 * a `DistributedVectorSpace` do: on every rank, `dim`, inner products and entries are those of the whole vectors.
 */
export class MPIVectorSpace extends VectorSpace<MPIVectorArray> {
  /** Who makes the sums over the ranks. */
  protected static readonly communication: 'local' | 'auto' | 'none' = 'local';
  protected override readonly arrayType = MPIVectorArray;
  readonly loop: EventLoop;
  /** @internal Whether the local arrays know only their own entries. */
  readonly joined: boolean;
  readonly #communicates: boolean;
  /** On each rank, the space of the whole vectors. */
  readonly #whole: ObjectId<VectorSpace>;
  readonly #comparisons = new WeakMap<VectorSpace, boolean>();

  /** `localSpaces` may be released afterwards. */
  constructor(localSpaces: ObjectId<VectorSpace>) {
    const { loop } = localSpaces;
    const { communication } = new.target;
    const whole = loop.manage(communication === 'local' ? onRanks.adopt : onRanks.join, localSpaces);
    const { dim, id } = loop.call(onRanks.describeSpace, whole);
    super(dim, id);
    this.loop = loop;
    this.joined = communication !== 'local';
    this.#communicates = communication !== 'none';
    this.#whole = whole;
  }

  /** The array that has one local array on each rank. It takes them over, and releases `localArrays`. */
  makeArray(localArrays: ObjectId<VectorArray>): MPIVectorArray {
    const { loop, joined } = this;
    const { length, complex } = loop.call(onRanks.describeArrays, this.#whole, joined, localArrays);
    const part = (which: 'real' | 'imag'): VectorArrayImpl =>
      this.#storage(loop.manage(onRanks.fromLocal, this.#whole, joined, localArrays, which), length);
    const U = this.fromStorage(part('real'), complex ? part('imag') : undefined);
    localArrays.release();
    return U;
  }

  /** Lends `use` the local arrays of `U`, to pass to functions on the ranks. They are copies. */
  withLocalArrays<T>(U: VectorArray, use: (localArrays: ObjectId<VectorArray>) => T): T {
    this.check(U, 'The argument');
    const { re, im, rows } = U.storage();
    const local = this.loop.manage(
      onRanks.toLocal,
      this.joined,
      rows,
      (re as RemoteStorage).id,
      (im as RemoteStorage | undefined)?.id,
    );
    try {
      return use(local);
    } finally {
      local.release();
    }
  }

  zeroStorage(count: number, reserve?: number): VectorArrayImpl {
    return this.#storage(this.loop.manage(zeros, this.#whole, count, reserve), count);
  }

  override full(value: number | Complex, count = 1): MPIVectorArray {
    // The base class refuses what is not a count, before the ranks see it.
    if (typeof value !== 'number' || !(Number.isInteger(count) && count >= 0)) return super.full(value, count);
    return this.fromStorage(this.#storage(this.loop.manage(full, this.#whole, value, count), count));
  }

  override equals(other: VectorSpace): boolean {
    if (other === this) return true;
    if (!(other instanceof MPIVectorSpace && super.equals(other) && other.loop === this.loop)) return false;
    const equal = this.#comparisons.get(other) ?? this.loop.call(onRanks.areEqual, this.#whole, other.#whole);
    this.#comparisons.set(other, equal);
    return equal;
  }

  override toString(): string {
    return this.describe(`MPIVectorSpace${this.joined ? (this.#communicates ? 'AutoComm' : 'NoComm') : ''}`);
  }

  protected storageFrom({ shape: [count], data }: Matrix): VectorArrayImpl {
    return this.#storage(this.loop.manage(fromEntries, this.#whole, count, data), count);
  }

  #storage(id: ObjectId<VectorArray>, length: number): VectorArrayImpl {
    return new RemoteStorage(id, length, this.#communicates);
  }
}

/** For local arrays that know nothing of MPI. A vector is their entries, rank after rank, so no two ranks may share one. */
export class MPIVectorSpaceAutoComm extends MPIVectorSpace {
  protected static override readonly communication = 'auto';
}

/** For local arrays that know nothing of MPI and may share entries. What would need a sum over the ranks is refused. */
export class MPIVectorSpaceNoComm extends MPIVectorSpace {
  protected static override readonly communication = 'none';
}
