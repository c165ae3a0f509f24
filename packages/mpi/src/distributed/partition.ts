import { InputError } from '@mor/core';
import type { Communicator } from '../world/communicator.js';

/** Which entries of a vector each rank holds: consecutive stretches, in the order of the ranks. */
export class Partition {
  /** Rank r holds the entries from `starts[r]` to `starts[r + 1] - 1`. */
  readonly starts: readonly number[];
  /** The first entry of this rank. */
  readonly start: number;
  /** One more than the last entry of this rank. */
  readonly end: number;
  /** The number of entries on all ranks together. */
  readonly dim: number;

  /** Collective. A rank may hold no entry. */
  constructor(
    readonly world: Communicator,
    localDim: number,
  ) {
    let total = 0;
    this.starts = [0, ...world.allGather(localDim).map((count) => (total += count))];
    this.start = this.starts[world.rank];
    this.end = this.starts[world.rank + 1];
    this.dim = total;
  }

  /** The rank that holds an entry. */
  ownerOf(index: number): number {
    let [low, high] = [0, this.world.size - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (index < this.starts[middle + 1]) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  equals(other: Partition): boolean {
    return other.world === this.world && other.starts.every((start, rank) => start === this.starts[rank]);
  }
}

/** This rank's stretch [start, end) when `count` items are shared out evenly. */
export function evenShare({ rank, size }: Communicator, count: number): { start: number; end: number } {
  if (!Number.isInteger(count) || count < 0) throw new InputError(`Cannot share out ${count} items.`);
  return { start: Math.floor((rank * count) / size), end: Math.floor(((rank + 1) * count) / size) };
}
