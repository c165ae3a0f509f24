// Products of a few long vectors with many, as in extending a basis. Reading the many takes most of the time, so they
// stream through the cache once, in long stretches, and are not packed.
import { arenaFor, Layout } from '../kernels/arena.js';
import { loadRows, storeRows } from './transfer.js';
import type { View } from './view.js';

/** With more vectors than this, packing pays. */
const FEW = 16;
/** With fewer or shorter vectors than these, plain loops or packing do as well. */
const MIN_MANY = 4;
const MIN_LENGTH = 4096;
/** The entries of a vector that one step takes. Shorter copies defeat the processor's prefetching. */
const STRETCH = 1024;
/** The doubles between rows in the arena. The extra cache line keeps rows out of each other's cache sets. */
const LEADING = STRETCH + 8;
/** The vectors that one step combines. */
const GROUP = 16;

/** C = alpha A B + beta C, if it is such a product. Returns whether it was. */
export function multiplySkinny(A: View, B: View, C: View, alpha: number, beta: number): boolean {
  if (C.rows > C.cols) return multiplySkinny(B.transpose(), A.transpose(), C.transpose(), alpha, beta);
  if (C.rows > FEW) return false;
  if (A.cols >= MIN_LENGTH && C.cols >= MIN_MANY && A.colStride === 1 && B.rowStride === 1) {
    scale(C, beta);
    addInnerProducts(A, B.transpose(), C, alpha);
  } else if (C.cols >= MIN_LENGTH && A.cols >= MIN_MANY && B.colStride === 1 && C.colStride === 1) {
    if (beta !== 0) scale(C, beta);
    combineRows(A, B, C, alpha, beta !== 0);
  } else return false;
  return true;
}

/** C += alpha × few × manyᵀ. */
function addInnerProducts(few: View, many: View, C: View, alpha: number): void {
  const arena = arenaFor(0);
  const pairs = Math.ceil(few.rows / 2);
  const layout = new Layout();
  const [left, right] = [layout.doubles(2 * pairs * LEADING), layout.doubles(4 * LEADING)];
  const products = layout.doubles(8 * pairs);
  arena.reserve(layout);
  const { f64, kernels } = arena;
  for (let start = 0; start < few.cols; start += STRETCH) {
    const length = Math.min(STRETCH, few.cols - start);
    // The kernel also reads the rows that fill up a pair, and the entry after an odd length.
    if (start === 0 || length < STRETCH) kernels.clear(0, layout.bytes / 8);
    loadRows(arena, few.block(0, start, few.rows, length), left, LEADING);
    for (let first = 0; first < many.rows; first += 4) {
      const four = many.block(first, start, 4, length);
      loadRows(arena, four, right, LEADING);
      kernels.innerProducts(pairs, length + (length & 1), left, right, 8 * LEADING, products);
      for (let i = 0; i < few.rows; i++) {
        const [from, to] = [(products >>> 3) + 4 * i, C.offset + i * C.rowStride + first * C.colStride];
        for (let j = 0; j < four.rows; j++) C.data[to + j * C.colStride] += alpha * f64[from + j];
      }
    }
  }
}

/** C = alpha × weights × many, or that added to C. */
function combineRows(weights: View, many: View, C: View, alpha: number, add: boolean): void {
  const arena = arenaFor(0);
  const pairs = Math.ceil(C.rows / 2);
  const layout = new Layout();
  const [sums, rows] = [layout.doubles(2 * pairs * LEADING), layout.doubles(Math.min(GROUP, many.rows) * LEADING)];
  const factors = layout.doubles(2 * pairs * GROUP);
  arena.reserve(layout);
  const { f64, kernels } = arena;
  kernels.clear(factors, 2 * pairs * GROUP);
  for (let start = 0; start < C.cols; start += STRETCH) {
    const target = C.block(0, start, C.rows, STRETCH);
    kernels.clear(sums, 2 * pairs * LEADING);
    if (add) loadRows(arena, target, sums, LEADING);
    for (let first = 0; first < many.rows; first += GROUP) {
      const group = many.block(first, start, GROUP, STRETCH);
      loadRows(arena, group, rows, LEADING);
      loadRows(arena, weights.block(0, first, C.rows, GROUP), factors, group.rows);
      if (alpha !== 1) for (let p = 0; p < C.rows * group.rows; p++) f64[(factors >>> 3) + p] *= alpha;
      kernels.addCombinations(pairs, group.rows, group.cols, factors, rows, 8 * LEADING, sums);
    }
    storeRows(arena, target, sums, LEADING);
  }
}

/** With a factor of 0, what C held is ignored. */
function scale({ data, offset, rows, cols, rowStride, colStride }: View, factor: number): void {
  if (factor === 1) return;
  for (let i = 0; i < rows; i++) {
    for (let j = 0, at = offset + i * rowStride; j < cols; j++, at += colStride) {
      data[at] = factor === 0 ? 0 : factor * data[at];
    }
  }
}
