import { InputError } from '@mor/core';
import type { EventLoop } from './event-loop.js';

/** Rank 0's name for one object on each rank. They live until it is released or garbage collected. */
export class ObjectId<T = unknown> {
  /** Only for the type checker. */
  declare readonly objectType?: T;
  #onRelease: (() => void) | undefined;

  /** @internal */
  constructor(
    readonly loop: EventLoop,
    private readonly key: number,
    onRelease: () => void,
  ) {
    this.#onRelease = onRelease;
  }

  /** Lets every rank forget its object, after calling its `release` method if it has one. A second call does nothing. */
  release(): void {
    this.#onRelease?.();
    this.#onRelease = undefined;
  }

  /** @internal The number by which the ranks of `loop` know the object. */
  keyIn(loop: EventLoop): number {
    if (loop !== this.loop) throw new InputError('This object belongs to another call of mpiMain.');
    if (this.#onRelease) return this.key;
    throw new InputError(
      'This object was released on the ranks. If it is an array that a scope made or changed, return it from the scope.',
    );
  }
}
