// Large fronts on a native BLAS, which needs plain rows where the kernels keep strips.
import type { NativeBlas } from '../backend.js';
import { type Arena, ARENA_LIMIT } from '../kernels/arena.js';
import { padded, stripsOf } from '../kernels/exports.js';
import { BORDER, type Front, frontFlops, PIVOTS, RECORD, rowStart, triangleSize } from './layout.js';
import type { Schedule } from './schedule.js';

/** The rows of an update that one call forms. */
const BAND = 128;

/** Whether a front does enough work on each entry to repay converting it. */
export function suitsNativeBlas(pivots: number, border: number): boolean {
  return pivots >= 32 && frontFlops(pivots, border) >= 2e6;
}

/** The doubles of scratch space for a schedule; 0 if no front suits, or they do not fit after `takenBytes`. */
export function nativeScratchSize({ fronts, chunks }: Schedule, takenBytes: number): number {
  let size = 0;
  for (const f of chunks.flatMap(({ trunk }) => trunk)) {
    const [pivots, border] = [fronts[RECORD * f + PIVOTS], fronts[RECORD * f + BORDER]];
    if (suitsNativeBlas(pivots, border)) size = Math.max(size, (pivots + border) * pivots + BAND * padded(border));
  }
  return takenBytes + 8 * size < ARENA_LIMIT ? size : 0;
}

/** Factors a front's panel and forms its update. */
export function eliminateNatively(arena: Arena, blas: NativeBlas, front: Front, scratch: number): void {
  const { pivots, border } = front;
  const rows = arena.f64.subarray(scratch / 8);
  const stride = 8 * pivots;
  forEachStrip(front, (row, count, depth, strip) =>
    arena.kernels.unpack(count, depth, strip, scratch + row * stride, stride),
  );
  const badPivot = blas.factorPanel(pivots, border, rows);
  for (let k = 0; k < pivots; k++) rows[k * pivots + k] = k === badPivot ? NaN : 1 / rows[k * pivots + k];
  forEachStrip(front, (row, count, depth, strip) =>
    arena.kernels.pack(count, depth, scratch + row * stride, stride, 8, strip, 0),
  );
  formUpdate(arena, blas, front, scratch + pivots * stride);
}

/** Visits each strip of a panel with its first row, its numbers of rows and columns, and its address. */
function forEachStrip(
  { pivots, border, panel }: Front,
  visit: (row: number, count: number, depth: number, strip: number) => void,
): void {
  for (let k = 0; k < pivots; k += 4)
    visit(k, Math.min(4, pivots - k), Math.min(k + 4, pivots), panel + 8 * rowStart(pivots, k));
  for (let k = 0; k < border; k += 4)
    visit(pivots + k, Math.min(4, border - k), pivots, panel + 8 * rowStart(pivots, padded(pivots) + k));
}

/** Sets the update to −B Bᵀ, for the border's plain rows B at `below`. */
function formUpdate({ f64, kernels }: Arena, blas: NativeBlas, { pivots, border, update }: Front, below: number): void {
  const band = below + 8 * border * pivots;
  const right = { data: f64.subarray(below / 8), leading: pivots, transposed: true };
  for (let top = 0; top < border; top += BAND) {
    const bottom = Math.min(border, top + BAND);
    const left = { data: right.data.subarray(top * pivots), leading: pivots, transposed: false };
    blas.gemm(bottom - top, bottom, pivots, -1, left, right, 0, {
      data: f64.subarray(band / 8),
      leading: bottom,
      transposed: false,
    });
    for (let k = top; k < bottom; k += 4) {
      const strip = update + 8 * triangleSize(stripsOf(k));
      kernels.pack(
        Math.min(4, bottom - k),
        Math.min(k + 4, bottom),
        band + 8 * (k - top) * bottom,
        8 * bottom,
        8,
        strip,
        0,
      );
    }
  }
}
