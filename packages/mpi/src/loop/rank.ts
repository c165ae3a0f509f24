import { InputError } from '@mor/core';
import type { Communicator } from '../world/communicator.js';

/** A function that all ranks run together. */
export type RankFunction<Args extends unknown[] = never, Result = unknown> = (
  world: Communicator,
  ...args: Args
) => Result;

/** What rank 0 broadcasts to have a function run. */
export interface Command {
  /** The objects to forget first. */
  readonly released: readonly number[];
  /** The place of the function in the list that all ranks hold. */
  readonly index: number;
  readonly args: readonly unknown[];
  /** The places in `args` that hold the key of an object. */
  readonly references: readonly number[];
  /** The key under which to keep the result. */
  readonly keepAs: number | undefined;
}

/** The side of the event loop that every rank has: it runs commands, and holds the objects that they make. */
export class Rank {
  readonly #objects = new Map<number, unknown>();
  readonly functions: readonly RankFunction[];
  readonly countObjects = (): number[] => this.world.allGather(this.#objects.size);

  /** Collective. */
  constructor(
    readonly world: Communicator,
    functions: readonly RankFunction[],
  ) {
    this.functions = [this.countObjects, ...functions];
    const lists = world.allGather(functions.map(({ name }) => name).join());
    const odd = lists.findIndex((list) => list !== lists[0]);
    if (odd >= 0)
      throw new InputError(`Ranks 0 and ${odd} gave mpiMain different functions. All must give the same list.`);
  }

  execute({ released, index, args, references, keepAs }: Command): unknown {
    return this.world.inStep(() => {
      for (const key of released) {
        (this.#objects.get(key) as { release?(): void } | undefined)?.release?.();
        this.#objects.delete(key);
      }
      const values = args.map((arg, k) => (references.includes(k) ? this.#objects.get(arg as number) : arg));
      const run = this.functions[index] as RankFunction<unknown[]>;
      const result = run(this.world, ...values);
      if (result instanceof Promise)
        throw new InputError(`${run.name} is async, but a function for the ranks must not be.`);
      if (keepAs !== undefined) this.#objects.set(keepAs, result);
      return result;
    });
  }

  /** Runs commands until rank 0 sends none. */
  serve(): void {
    for (let command; (command = this.world.broadcast<Command | undefined>(undefined));) {
      try {
        this.execute(command);
      } catch (error) {
        // Rank 0 has the same error, and its caller decides what becomes of it.
        if (!this.world.isShared(error)) throw error;
      }
    }
  }
}
