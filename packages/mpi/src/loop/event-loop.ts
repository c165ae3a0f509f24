import { InputError } from '@mor/core';
import { ObjectId } from './object-id.js';
import type { Command, Rank, RankFunction } from './rank.js';
import { Scopes } from './scopes.js';

/** Arguments as rank 0 gives them: plain data, or an `ObjectId` in place of which each rank gets its own object. */
export type Arguments<Args extends unknown[]> = { [K in keyof Args]: Args[K] | ObjectId<Args[K]> };

/** How rank 0 drives all ranks, itself included. `mpiMain` makes it. */
export class EventLoop {
  /** The number of ranks. */
  readonly size: number;
  /** @internal */
  readonly scopes = new Scopes();
  readonly #rank: Rank;
  readonly #indices: Map<RankFunction, number>;
  /** Releases cost no message: they travel with the next command. */
  readonly #released: number[] = [];
  readonly #collected = new FinalizationRegistry<number>((key) => this.#released.push(key));
  #nextKey = 0;
  #busy = false;

  /** @internal */
  constructor(rank: Rank) {
    this.#rank = rank;
    this.size = rank.world.size;
    this.#indices = new Map(rank.functions.map((run, index) => [run, index]));
  }

  /** Runs a function on all ranks, and returns what it returns on rank 0. It must be one of those given to `mpiMain`. */
  call<Args extends unknown[], Result>(run: RankFunction<Args, Result>, ...args: NoInfer<Arguments<Args>>): Result {
    return this.#send(run, args, undefined) as Result;
  }

  /** Like `call`, but each rank keeps its result. */
  manage<Args extends unknown[], Result>(
    run: RankFunction<Args, Result>,
    ...args: NoInfer<Arguments<Args>>
  ): ObjectId<Result> {
    const key = this.#nextKey++;
    this.#send(run, args, key);
    const id = new ObjectId<Result>(this, key, () => {
      this.#collected.unregister(id);
      this.#released.push(key);
    });
    this.#collected.register(id, key, id);
    return id;
  }

  /**
   * Runs synchronous `work`, and then releases all distributed arrays that it made, but for those that it returns:
   * alone, or inside lists and plain objects. The garbage collector cannot do that while a loop is running.
   * An older array that `work` changes may have been copied on write, so return that too.
   */
  scope<T>(work: () => T): T {
    return this.scopes.run(work);
  }

  /** How many objects each rank holds for rank 0. */
  objectCounts(): number[] {
    return this.call(this.#rank.countObjects);
  }

  #send(run: RankFunction, given: readonly unknown[], keepAs: number | undefined): unknown {
    const index = this.#indices.get(run);
    if (index === undefined) {
      throw new InputError(`The ranks do not know the function "${run.name}". Add it to the list given to mpiMain.`);
    }
    if (this.#busy)
      throw new InputError('A function that runs on the ranks cannot use the objects of rank 0 that drive them.');
    const references = given.flatMap((arg, k) => (arg instanceof ObjectId ? [k] : []));
    const args = given.map((arg) => (arg instanceof ObjectId ? arg.keyIn(this) : arg));
    const command = this.#rank.world.broadcast<Command>({
      released: [...this.#released],
      index,
      args,
      references,
      keepAs,
    });
    this.#released.length = 0;
    this.#busy = true;
    try {
      return this.#rank.execute(command);
    } finally {
      this.#busy = false;
    }
  }
}
