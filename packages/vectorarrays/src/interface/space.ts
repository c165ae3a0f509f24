import { checkChoice, checkOptions, type Complex, InputError, Random } from '@mor/core';
import { matrix, type Matrix, rowMajor } from '@mor/linalg';
import { VectorArray } from './array.js';
import { rowRange, type VectorArrayImpl } from './impl.js';
import { type Contents, contentsOf, Part } from './part.js';
import { checkCount, partsOf } from './scalars.js';
import type { VectorSequence } from './sequence.js';

/** Options of the methods that make an array. */
export interface ReserveOption {
  /** The length that the array is expected to reach. Only a hint. */
  readonly reserve?: number | undefined;
}

/** Options of `VectorSpace.random`. */
export interface RandomOptions {
  /** Default: 0. */
  readonly seed?: number | undefined;
  /** Uniform in [`low`, `high`), by default [0, 1); or normal, by default with `mean` 0 and `deviation` 1. */
  readonly distribution?: 'uniform' | 'normal' | undefined;
  readonly low?: number | undefined;
  readonly high?: number | undefined;
  readonly mean?: number | undefined;
  readonly deviation?: number | undefined;
}

/** Generated vectors pass through memory in blocks of about this many entries. */
const BLOCK_ENTRIES = 1 << 20;

/**
 * Says which vectors belong together, and makes arrays of them.
 * A new kind of array extends this class and implements `VectorArrayImpl`.
 */
export abstract class VectorSpace<Vectors extends VectorArray = VectorArray> {
  /** The class of the arrays, for kinds that add methods to them. */
  protected readonly arrayType = VectorArray as new (space: VectorSpace, contents: Contents) => Vectors;

  /** Spaces with different `id`s are different, which keeps unrelated vectors of one dimension apart. */
  constructor(
    readonly dim: number,
    readonly id?: string | undefined,
  ) {
    checkCount(dim, 'The dimension of a space');
  }

  /** Storage for `count` zero vectors. For implementers: users call `zeros`. */
  abstract zeroStorage(count: number, reserve?: number): VectorArrayImpl;

  /** Storage for the rows of a row-major matrix, whose memory it may keep. */
  protected abstract storageFrom(rows: Matrix): VectorArrayImpl;

  /** Whether the vectors are plain numbers. */
  get isScalar(): boolean {
    return false;
  }

  /** Whether arrays of the two spaces can be mixed. */
  equals(other: VectorSpace): boolean {
    return other.constructor === this.constructor && other.dim === this.dim && other.id === this.id;
  }

  /** Whether `U` is an array of this space. */
  contains(U: unknown): boolean {
    return U instanceof VectorArray && (U.space === this || this.equals(U.space));
  }

  /** Throws unless `U`, which the message calls `what`, is an array of this space. */
  check(U: VectorSequence, what = 'The array'): void {
    if (this.contains(U)) return;
    const actual = U instanceof VectorArray ? `is in ${U.space.toString()}` : 'is not a VectorArray';
    throw new InputError(`${what} must be in ${this.toString()}, but ${actual}.`);
  }

  /** Throws unless all `indices` are entries of a vector of this space. */
  checkDofs(indices: ArrayLike<number>): void {
    for (let k = 0; k < indices.length; k++) {
      const index = indices[k];
      if (!(Number.isInteger(index) && index >= 0 && index < this.dim)) {
        throw new InputError(`There is no entry ${index} in vectors of dimension ${this.dim}.`);
      }
    }
  }

  /** An array of no vectors. */
  empty(options?: ReserveOption): Vectors {
    if (options) checkOptions('empty', options, ['reserve']);
    return this.zeros(0, options);
  }

  /** `count` zero vectors. */
  zeros(count = 1, options?: ReserveOption): Vectors {
    if (options) checkOptions('zeros', options, ['reserve']);
    const { reserve = 0 } = options ?? {};
    checkCount(count, 'The number of vectors');
    checkCount(reserve, 'The reserve');
    return this.fromStorage(this.zeroStorage(count, reserve));
  }

  /** `count` vectors of ones. */
  ones(count = 1): Vectors {
    return this.full(1, count);
  }

  /** `count` vectors with `value` in every entry. */
  full(value: number | Complex, count = 1): Vectors {
    const { re, im } = partsOf(value);
    const filled = (entry: number): VectorArrayImpl => this.generate(count, () => entry);
    return this.fromStorage(filled(re), im ? filled(im) : undefined);
  }

  /** `count` real random vectors. A seed gives the same entries in every kind of space. */
  random(count = 1, options: RandomOptions = {}): Vectors {
    checkOptions('random', options, ['seed', 'distribution', 'low', 'high', 'mean', 'deviation']);
    const { seed, distribution = 'uniform', low = 0, high = 1, mean = 0, deviation = 1 } = options;
    checkChoice('The distribution', distribution, ['uniform', 'normal']);
    if (!(low <= high)) throw new InputError(`Random entries need low ≤ high, not ${low} and ${high}.`);
    const random = new Random(seed);
    const draw = distribution === 'normal' ? () => mean + deviation * random.normal() : () => random.uniform(low, high);
    return this.fromStorage(this.generate(count, draw));
  }

  /** An array with copies of the given vectors. */
  fromArrays(vectors: readonly ArrayLike<number>[] | Complex<readonly ArrayLike<number>[]>): Vectors {
    const stack = (rows: readonly ArrayLike<number>[]): Matrix => {
      const data = new Float64Array(rows.length * this.dim);
      for (let k = 0; k < rows.length; k++) {
        if (rows[k].length !== this.dim) {
          const found = rows[k].length === undefined ? 'is not a list' : `has ${rows[k].length}`;
          throw new InputError(`Vectors of ${this.toString()} have ${this.dim} entries, but vector ${k} ${found}.`);
        }
        data.set(rows[k], k * this.dim);
      }
      return matrix(rows.length, this.dim, data);
    };
    const { re, im } = partsOf(vectors);
    return this.fromNdarray(im ? { re: stack(re), im: stack(im) } : stack(re), { copy: false });
  }

  /**
   * An array with the rows of a matrix of shape (length, dim).
   * `copy: false` hands the memory over: the caller must not use the matrix again.
   */
  fromNdarray(rows: Matrix | Complex<Matrix>, options?: { copy?: boolean | undefined }): Vectors {
    if (options) checkOptions('fromNdarray', options, ['copy']);
    const { copy = true } = options ?? {};
    const { re, im } = partsOf(rows);
    if (!re?.shape) throw new InputError('fromNdarray takes an ndarray. For lists of numbers, call fromArrays.');
    const count = re.shape[0];
    const store = (M: Matrix): VectorArrayImpl => {
      if (M.shape.length !== 2 || M.shape[0] !== count || M.shape[1] !== this.dim) {
        throw new InputError(
          `Vectors of ${this.toString()} need a matrix of shape (${count}, ${this.dim}), not (${M.shape.join(', ')}). Each row is a vector.`,
        );
      }
      const data = rowMajor(M);
      if (!copy && data === M.data) return this.storageFrom(M);
      const borrowed = copy && data.buffer === M.data.buffer;
      return this.storageFrom(matrix(count, this.dim, borrowed ? data.slice() : data));
    };
    return this.fromStorage(store(re), im && store(im));
  }

  /** An array that takes over the given storage. For implementers. */
  fromStorage(re: VectorArrayImpl, im?: VectorArrayImpl): Vectors {
    return new this.arrayType(this, contentsOf(Part.of(re), im && Part.of(im)));
  }

  /** How messages name this space. */
  toString(): string {
    return this.describe('VectorSpace');
  }

  /** `kind(dim)` with the id, if there is one. */
  protected describe(kind: string): string {
    return `${kind}(${this.dim}${this.id === undefined ? '' : `, "${this.id}"`})`;
  }

  private generate(count: number, entry: () => number): VectorArrayImpl {
    checkCount(count, 'The number of vectors');
    const block = (length: number): VectorArrayImpl =>
      this.storageFrom(matrix(length, this.dim, new Float64Array(length * this.dim).map(entry)));
    const size = Math.ceil(BLOCK_ENTRIES / Math.max(1, this.dim));
    if (count <= size) return block(count);
    const result = Part.of(this.zeroStorage(0, count));
    while (result.length < count) {
      const next = Part.of(block(Math.min(size, count - result.length)));
      result.append(next, rowRange(0, next.length));
      next.release();
    }
    return result.impl;
  }
}

/** A new array with the vectors of all `arrays`, in order. */
export function catArrays<Vectors extends VectorArray>(arrays: readonly Vectors[]): Vectors {
  if (arrays.length === 0) throw new InputError('catArrays needs at least one array, to know the space.');
  const result = arrays[0].space.empty({ reserve: arrays.reduce((sum, U) => sum + U.length, 0) });
  for (const U of arrays) result.append(U);
  return result as Vectors;
}
