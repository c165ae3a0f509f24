import { type Arena, arenaFor, Layout } from '../kernels/arena.js';
import { padded } from '../kernels/exports.js';
import { loadRows, packStrips, storeRows, TRANSFER_SIZE } from './transfer.js';
import type { View } from './view.js';

/** The rows and columns of a block of the result. */
export const SIDE = 512;
/** The terms of each sum that one step takes. A strip of this depth stays in the L1 cache. */
export const DEPTH = 256;

/** An operand, packed a block at a time into two buffers, so that one is filled while threads read the other. */
export class PackedOperand {
  readonly #source: View;
  #front: number;
  #back: number;
  #top = -1;
  #left = -1;

  constructor(source: View, layout: Layout) {
    const size = padded(Math.min(SIDE, source.rows)) * Math.min(DEPTH, source.cols);
    this.#source = source;
    this.#front = layout.doubles(size);
    this.#back = layout.doubles(size);
  }

  /** The address of the block at (top, left). */
  load(arena: Arena, top: number, left: number, scratch: number): number {
    if (top === this.#top && left === this.#left) return this.#front;
    const target = this.#back;
    const block = this.#source.block(top, left, SIDE, DEPTH);
    packStrips(arena, block, target, 32 * block.cols, scratch);
    this.#back = this.#front;
    this.#top = top;
    this.#left = left;
    return (this.#front = target);
  }
}

/**
 * C = alpha A Bᵀ + beta C on the SIMD kernels. Blocks stream through a few megabytes of the arena, so the
 * operands may be of any size. With `lower`, B is A, and what C holds above its diagonal afterwards is undefined.
 */
export function multiplyBlocked(A: View, B: View, C: View, alpha: number, beta: number, lower: boolean): void {
  const arena = arenaFor((lower ? 1 : 2) * C.rows * C.cols * A.cols);
  const layout = new Layout();
  const scratch = layout.doubles(TRANSFER_SIZE);
  const packedA = new PackedOperand(A, layout);
  const packedB = new PackedOperand(B, layout);
  const resultSize = padded(Math.min(SIDE, C.rows)) * padded(Math.min(SIDE, C.cols));
  const results = [layout.doubles(resultSize), layout.doubles(resultSize)];
  arena.reserve(layout);

  // While threads work on one step, this one stores the last block and packs the next operands.
  let unstored: View | undefined;
  let turn = 0;
  for (let top = 0; top < C.rows; top += SIDE) {
    for (let left = 0; left < (lower ? top + 1 : C.cols); left += SIDE, turn ^= 1) {
      const block = C.block(top, left, SIDE, SIDE);
      const { rows, cols } = block;
      const onDiagonal = lower && left === top;
      const tasks = arena.kernels.countSquares(rows, cols);
      if (beta !== 0) loadRows(arena, block, results[turn], padded(cols));
      for (let done = 0; done < A.cols; done += DEPTH) {
        const depth = Math.min(DEPTH, A.cols - done);
        const a = packedA.load(arena, top, done, scratch);
        const b = onDiagonal ? a : packedB.load(arena, left, done, scratch);
        const flops = (onDiagonal ? 1 : 2) * rows * cols * depth;
        arena.start('multiplySquare', tasks, flops, [
          rows,
          cols,
          depth,
          a,
          b,
          results[turn],
          alpha,
          done > 0 ? 1 : beta,
          +onDiagonal,
        ]);
        if (unstored) storeRows(arena, unstored, results[turn ^ 1], padded(unstored.cols), scratch);
        unstored = undefined;
      }
      unstored = block;
    }
  }
  arena.finish();
  if (unstored) storeRows(arena, unstored, results[turn ^ 1], padded(unstored.cols), scratch);
}
