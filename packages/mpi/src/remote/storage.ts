import { InputError } from '@mor/core';
import { type Matrix, rowMajor } from '@mor/linalg';
import type { LargestEntries, Rows, VectorArray, VectorArrayImpl } from '@mor/vectorarrays';
import type { EventLoop } from '../loop/event-loop.js';
import type { ObjectId } from '../loop/object-id.js';
import * as onRanks from './array-functions.js';

/** Rank 0's stand-in for one real array on each rank. Each method is one command of the event loop. */
export class RemoteStorage implements VectorArrayImpl {
  readonly #loop: EventLoop;

  constructor(
    readonly id: ObjectId<VectorArray>,
    public length: number,
    private readonly communicates: boolean,
  ) {
    this.#loop = id.loop;
    id.loop.scopes.add(this);
  }

  copy(rows: Rows): VectorArrayImpl {
    return new RemoteStorage(this.#loop.manage(onRanks.copy, this.id, rows), rows.length, this.communicates);
  }

  append(other: this, otherRows: Rows): void {
    this.#loop.call(onRanks.append, this.id, other.id, otherRows);
    this.length += otherRows.length;
  }

  delete(rows: Rows): void {
    this.#loop.call(onRanks.remove, this.id, rows);
    this.length -= rows.length;
  }

  scal(rows: Rows, factors: readonly number[]): void {
    this.#loop.call(onRanks.scal, this.id, rows, factors);
  }

  axpy(rows: Rows, factors: readonly number[], other: this, otherRows: Rows): void {
    this.#loop.call(onRanks.axpy, this.id, rows, factors, other.id, otherRows);
  }

  lincomb(rows: Rows, coefficients: Matrix): VectorArrayImpl {
    const [count] = coefficients.shape;
    const id = this.#loop.manage(onRanks.lincomb, this.id, rows, count, rowMajor(coefficients));
    return new RemoteStorage(id, count, this.communicates);
  }

  inner(rows: Rows, other: this, otherRows: Rows): Matrix {
    return this.#loopFor('Inner products').call(onRanks.inner, this.id, rows, other.id, otherRows);
  }

  pairwiseInner(rows: Rows, other: this, otherRows: Rows): Float64Array {
    return this.#loopFor('Inner products and norms').call(onRanks.pairwiseInner, this.id, rows, other.id, otherRows);
  }

  dofs(rows: Rows, indices: ArrayLike<number>): Matrix {
    return this.#loopFor('Entries').call(onRanks.dofs, this.id, rows, Array.from(indices));
  }

  amax(rows: Rows): LargestEntries {
    return this.#loopFor('Largest entries').call(onRanks.amax, this.id, rows);
  }

  toNdarray(rows: Rows): Matrix {
    return this.#loopFor('Entries').call(onRanks.toNdarray, this.id, rows);
  }

  release(): void {
    this.#loop.scopes.remove(this);
    this.id.release();
  }

  #loopFor(what: string): EventLoop {
    if (this.communicates) return this.#loop;
    throw new InputError(
      `${what} need communication, which an MPIVectorSpaceNoComm refuses. If no two ranks share an entry, use MPIVectorSpaceAutoComm.`,
    );
  }
}
