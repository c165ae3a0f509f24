import { type Arena, Layout, theArena } from '../kernels/arena.js';
import { stripsOf } from '../kernels/exports.js';
import { RECORD } from './layout.js';
import type { Factor } from './numeric.js';

/** The bytes of right-hand sides that share one pass over the factor. */
const BATCH_BYTES = 2 ** 25;

/** Which triangular systems to solve. */
export type Sweeps = 'forward' | 'backward' | 'both';

/**
 * Solves with L, Lᵀ or both for each of the vectors that `b` holds one after another, and returns the solutions
 * in the same way. Vectors are in the caller's numbering throughout.
 */
export function substitute(factor: Factor, b: Float64Array, sweeps: Sweeps): Float64Array {
  const { size, schedule, supernodes, indices } = factor.analysis;
  const x = new Float64Array(b.length);
  if (b.length === 0) return x;
  // After the unknowns come four spare ones, which padding refers to, and a tile of scratch.
  const stripSize = 4 * (size + 8);
  const count = b.length / size;
  const arena = theArena();
  const batch = Math.min(stripsOf(count), Math.max(arena.threads, Math.floor(BATCH_BYTES / (8 * stripSize))));
  const space = new Layout();
  const strips = space.doubles(batch * stripSize);
  const fronts = space.integers(schedule.fronts.length);
  const borders = space.integers(indices.borders.length);
  const panels = space.doubles(factor.panels.reduce((most, { length }) => Math.max(most, length), 0));
  arena.reserve(space);
  arena.i32.set(schedule.fronts, fronts / 4);
  arena.i32.set(indices.borders, borders / 4);

  let staged = -1;
  const sweep = (kernel: 'substituteForward' | 'substituteBackward', c: number, tasks: number): void => {
    const { first, end } = schedule.chunks[c];
    if (staged !== c) arena.f64.set(factor.panels[(staged = c)], panels / 8);
    const flops = 8 * tasks * factor.panels[c].length;
    arena.run(kernel, tasks, flops, [fronts + 4 * RECORD * first, end - first, borders, panels, strips, 8 * stripSize]);
  };
  for (let done = 0; done < count; done += 4 * batch) {
    const vectors = Math.min(4 * batch, count - done);
    const tasks = stripsOf(vectors);
    const lane = (v: number): number => strips / 8 + (v >> 2) * stripSize + (v & 3);
    arena.f64.fill(0, strips / 8, strips / 8 + tasks * stripSize);
    for (let v = 0; v < vectors; v++) gather(b, (done + v) * size, supernodes.order, arena, lane(v));
    if (sweeps !== 'backward') for (let c = 0; c < factor.panels.length; c++) sweep('substituteForward', c, tasks);
    if (sweeps !== 'forward') for (let c = factor.panels.length - 1; c >= 0; c--) sweep('substituteBackward', c, tasks);
    for (let v = 0; v < vectors; v++) scatter(arena, lane(v), supernodes.order, x, (done + v) * size);
  }
  return x;
}

function gather(b: Float64Array, from: number, order: Int32Array, { f64 }: Arena, lane: number): void {
  for (let k = 0, at = lane | 0; k < order.length; k++, at += 4) f64[at] = b[from + order[k]];
}

function scatter({ f64 }: Arena, lane: number, order: Int32Array, x: Float64Array, to: number): void {
  for (let k = 0, at = lane | 0; k < order.length; k++, at += 4) x[to + order[k]] = f64[at];
}
