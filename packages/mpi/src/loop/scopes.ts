import { InputError } from '@mor/core';
import { VectorArray, type VectorArrayImpl } from '@mor/vectorarrays';

/** The storages that each open scope has made and not yet released. */
export class Scopes {
  readonly #open: Set<VectorArrayImpl>[] = [];

  add(storage: VectorArrayImpl): void {
    this.#open.at(-1)?.add(storage);
  }

  remove(storage: VectorArrayImpl): void {
    for (const made of this.#open) made.delete(storage);
  }

  run<T>(work: () => T): T {
    const made = new Set<VectorArrayImpl>();
    this.#open.push(made);
    try {
      const result = work();
      if (result instanceof Promise) throw new InputError('The work of a scope must be synchronous.');
      for (const storage of storagesIn(result)) if (made.delete(storage)) this.#open.at(-2)?.add(storage);
      return result;
    } finally {
      this.#open.pop();
      for (const storage of made) storage.release?.();
    }
  }
}

function* storagesIn(result: unknown): Generator<VectorArrayImpl> {
  // A set grows while it is walked, and takes nothing twice, so cycles end.
  const values = new Set([result]);
  for (const value of values) {
    if (value instanceof VectorArray) {
      const { re, im } = value.storage();
      yield* im ? [re, im] : [re];
    } else if (Array.isArray(value) || (value && Object.getPrototypeOf(value) === Object.prototype)) {
      for (const part of Object.values(value)) values.add(part);
    }
  }
}
