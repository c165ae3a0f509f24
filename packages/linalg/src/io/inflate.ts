import { Inflate } from 'fflate/browser';
import { concatenate } from './numbers.js';

/** The most bytes that the compressed parts of one file may unpack to. */
export const MAX_UNPACKED_BYTES = 2 ** 31;

/** Deflate expands by 1032 at most, so one step adds no more than 17 MB. */
const STEP = 1 << 14;

/**
 * Unpacks a raw deflate stream, or returns undefined if it is damaged.
 * Memory grows with what the stream really holds, and work stops as soon as that is over `limit` bytes:
 * the result is then a first part that is longer than `limit`.
 */
export function inflateUpTo(packed: Uint8Array, limit: number): Uint8Array | undefined {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const stream = new Inflate((piece) => {
    pieces.push(piece);
    size += piece.length;
  });
  try {
    for (let at = 0; at < packed.length && size <= limit; at += STEP) {
      stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    }
  } catch {
    return undefined;
  }
  return concatenate(pieces);
}
