import { InputError } from '@mor/core';
import type { Job } from '../binding/job.js';
import { broadcastBytes, decode, deliverBytes, encode, exchangeBytes, gatherBytes, type Parcels } from './messages.js';

/**
 * The ranks of a job, as one of them sees them. `mpiRun` and `mpiMain` make it.
 *
 * Every method that communicates is collective: all ranks call it, in the same order. Values are plain data, as for
 * `structuredClone`. Only read what is returned: with no launcher, it is the very value that was given.
 */
export class Communicator {
  readonly rank: number;
  readonly size: number;
  readonly #job: Job | undefined;
  readonly #sharedErrors = new WeakSet<object>();
  /** Why this rank can no longer communicate. */
  #closed: { readonly error: unknown } | undefined;

  /** @internal */
  constructor(job?: Job) {
    this.#job = job;
    this.rank = job?.rank ?? 0;
    this.size = job?.size ?? 1;
  }

  /** The value that `root` gives. What the others give is ignored. */
  broadcast<T>(value: T | undefined, root = 0): T {
    this.#checkRanks([root]);
    const job = this.#open();
    return job ? decode(broadcastBytes(job, this.rank === root ? encode(value) : undefined, root)) : (value as T);
  }

  /** The values of all ranks, in their order. */
  allGather<T>(value: T): T[] {
    const job = this.#open();
    return job ? gatherBytes(job, encode(value)).map(decode<T>) : [value];
  }

  /** The sums over all ranks, entry by entry. All give the same number of entries. */
  sum(values: ArrayLike<number>): Float64Array {
    const job = this.#open();
    const own = Float64Array.from(values);
    if (!job || own.length === 0) return own;
    const { mpi, requests } = job;
    const sums = new Float64Array(own.length);
    job.complete([requests.start(mpi.Iallreduce, own, sums, own.length, mpi.DOUBLE, mpi.SUM, mpi.COMM_WORLD)]);
    return sums;
  }

  /** Whether `condition` holds on any rank. */
  any(condition: boolean): boolean {
    return this.sum([Number(condition)])[0] > 0;
  }

  /** Sends each value to the rank that is its key. Returns what the others have sent here, by sender. */
  deliver<T>(outgoing: Parcels<T>): Parcels<T> {
    this.#checkRanks(outgoing.keys());
    const job = this.#open();
    if (!job) return outgoing;
    const incoming = deliverBytes(job, new Map([...outgoing].map(([rank, value]) => [rank, encode(value)])));
    return new Map([...incoming].map(([rank, bytes]) => [rank, decode<T>(bytes)]));
  }

  /** Sends `outgoing` and fills `incoming`, whose lengths the senders must match. Only these ranks are waited for. */
  exchange(outgoing: Parcels, incoming: Parcels): void {
    this.#checkRanks([...outgoing.keys(), ...incoming.keys()]);
    const job = this.#open();
    if (job) exchangeBytes(job, outgoing, incoming);
    else incoming.get(0)?.set(outgoing.get(0) ?? []);
  }

  /** Marks an error that every rank is about to throw at this point. The ranks stay in step, so it may be caught. */
  shared<E extends Error>(error: E): E {
    this.#sharedErrors.add(error);
    return error;
  }

  /** @internal Whether the other ranks have thrown `error` too. */
  isShared(error: unknown): boolean {
    return this.size === 1 || (error instanceof Error && this.#sharedErrors.has(error));
  }

  /** @internal Runs a step that the others count on. If it fails here alone, catching the error does not save the job. */
  inStep<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      if (!this.isShared(error)) this.#closed ??= { error };
      throw error;
    }
  }

  /** @internal Ends the job in good order. */
  finish(): void {
    const job = this.#open();
    if (!job) return;
    job.finish();
    this.#closed = { error: new InputError('The MPI job has ended. Use its objects inside mpiRun or mpiMain.') };
  }

  #open(): Job | undefined {
    if (this.#closed) throw this.#closed.error;
    return this.#job;
  }

  #checkRanks(ranks: Iterable<number>): void {
    for (const rank of ranks) {
      if (Number.isInteger(rank) && rank >= 0 && rank < this.size) continue;
      throw new InputError(`There is no rank ${rank}: they are numbered from 0 to ${this.size - 1}.`);
    }
  }
}
