import { InputError } from '@mor/core';
import { fileError } from '@mor/core/node';
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';

/** One read or write moves at most this many bytes, which is within the limit of every system. */
const MAX_TRANSFER = 1 << 30;

/**
 * A temporary file of equal slots, each for one vector.
 * It loses its name as soon as it is open, so the system removes it however the process ends.
 */
export class SlotFile {
  private descriptor: number | undefined;
  private closed = false;
  private count = 0;
  private readonly free: number[] = [];

  constructor(
    private readonly folder: string,
    readonly dim: number,
  ) {}

  /** The bytes that live vectors take. */
  get bytesInUse(): number {
    return this.closed ? 0 : (this.count - this.free.length) * this.dim * 8;
  }

  /** Puts a vector in a slot that is not in use, and returns the slot. */
  store(vector: Float64Array): number {
    const slot = this.free.at(-1) ?? this.count;
    this.write(slot, vector);
    if (slot === this.count) this.count++;
    else this.free.pop();
    return slot;
  }

  release(slots: Iterable<number>): void {
    for (const slot of slots) this.free.push(slot);
  }

  /** Fills `out` with entries of a slot, from entry `start` on. */
  read(slot: number, out: Float64Array, start = 0): Float64Array {
    this.transfer('read', out, slot * this.dim + start);
    return out;
  }

  write(slot: number, entries: Float64Array): void {
    this.transfer('write', entries, slot * this.dim);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.closed = true;
  }

  private transfer(action: 'read' | 'write', entries: Float64Array, first: number): void {
    if (this.closed) throw new InputError('This DiskVectorSpace was cleaned up, so its arrays can no longer be used.');
    const bytes = new Uint8Array(entries.buffer, entries.byteOffset, entries.byteLength);
    try {
      const descriptor = (this.descriptor ??= this.open());
      for (let done = 0; done < bytes.length;) {
        const count = Math.min(MAX_TRANSFER, bytes.length - done);
        const position = 8 * first + done;
        const moved =
          action === 'read'
            ? readSync(descriptor, bytes, done, count, position)
            : writeSync(descriptor, bytes, done, count, position);
        if (moved === 0) throw new Error('the file of vectors ends too soon.');
        done += moved;
      }
    } catch (cause) {
      throw fileError(action, this.folder, cause);
    }
  }

  private open(): number {
    const path = join(this.folder, `mor-vectors-${randomUUID()}`);
    const descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return descriptor;
  }
}
