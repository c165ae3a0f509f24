import { checkOptions, InputError } from '@mor/core';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';

/** Keeps solutions by key. What goes in or comes out is independent of what is kept. Several models may share one. */
export interface Cache {
  get(key: string, space: VectorSpace): VectorArray | undefined;
  set(key: string, U: VectorArray): void;
  clear(): void;
}

/** Refuses a limit that no cache can keep. */
export function checkLimit(limit: number, name: string): number {
  if (limit > 0) return limit;
  throw new InputError(`${name} of a cache must be positive, not ${limit}.`);
}

/** Keeps the solutions that were used last in memory: by default up to 1000 of them, and 512 MiB. */
export class MemoryCache implements Cache {
  /** The least recently used comes first. */
  private readonly entries = new Map<string, VectorArray>();
  private readonly maxEntries: number;
  private readonly maxBytes: number;
  private bytes = 0;

  constructor(options: { maxEntries?: number | undefined; maxBytes?: number | undefined } = {}) {
    checkOptions('MemoryCache', options, ['maxEntries', 'maxBytes']);
    const { maxEntries = 1000, maxBytes = 2 ** 29 } = options;
    this.maxEntries = checkLimit(maxEntries, 'maxEntries');
    this.maxBytes = checkLimit(maxBytes, 'maxBytes');
  }

  get(key: string, space: VectorSpace): VectorArray | undefined {
    const U = this.entries.get(key);
    if (!U || !space.contains(U)) return undefined;
    this.entries.delete(key);
    this.entries.set(key, U);
    return U.copy();
  }

  set(key: string, U: VectorArray): void {
    this.remove(key);
    if (bytesOf(U) > this.maxBytes) return;
    this.entries.set(key, U.copy());
    this.bytes += bytesOf(U);
    for (const oldest of this.entries.keys()) {
      if (this.entries.size <= this.maxEntries && this.bytes <= this.maxBytes) break;
      this.remove(oldest);
    }
  }

  clear(): void {
    for (const key of this.entries.keys()) this.remove(key);
  }

  private remove(key: string): void {
    const U = this.entries.get(key);
    if (!U) return;
    this.entries.delete(key);
    this.bytes -= bytesOf(U);
    U.release();
  }
}

function bytesOf({ length, dim, isComplex }: VectorArray): number {
  return length * dim * (isComplex ? 16 : 8);
}
