import { arenaFor, Layout } from '../kernels/arena.js';
import type { CholeskyAnalysis } from './analysis.js';
import type { Factor } from './numeric.js';
import { homeOf } from './panels.js';
import { RightHandSides } from './right-hand-sides.js';

/** The doubles of right-hand sides that share one pass over the factor, unless threads need more. */
const BATCH_SIZE = 2 ** 22;

/**
 * Solves with L Lᵀ, or with Lᵀ alone, for each of the vectors that `b` holds one after another, and returns the
 * solutions in the same way. Vectors are in the caller's numbering throughout.
 */
export function substitute({ analysis, panels }: Factor, b: Float64Array, sweeps: 'both' | 'backward'): Float64Array {
  return substituteWith(analysis, sweeps === 'both' ? panels : [], panels, b);
}

/** `substitute` with L Mᵀ, given the panels of L and of M. Without panels, L is the identity. */
export function substituteWith(
  analysis: CholeskyAnalysis,
  forward: Factor['panels'],
  backward: Factor['panels'],
  b: Float64Array,
): Float64Array {
  const { size, schedule } = analysis;
  const x = new Float64Array(b.length);
  if (b.length === 0) return x;
  const count = b.length / size;
  // Each thread takes four vectors.
  const common = arenaFor(count > 4 ? 4 * count * analysis.nnz : 0);
  const home = common.threads === 1 ? homeOf(analysis, backward, count) : undefined;
  const arena = home ?? common;
  const batch = Math.min(count, 4 * Math.max(arena.threads, Math.floor(BATCH_SIZE / (4 * size))));
  const layout = new Layout();
  const vectors = new RightHandSides(layout, analysis, batch);
  const staging = layout.doubles(home ? 0 : backward.reduce((most, { length }) => Math.max(most, length), 0));
  arena.reserve(layout);
  vectors.prepare(arena);

  let staged: Float64Array | undefined;
  const sweep = (direction: 'forward' | 'backward', c: number, panels: Float64Array): void => {
    if (home) return vectors.sweep(home, direction, schedule.chunks[c], panels.byteOffset);
    if (staged !== panels) arena.f64.set((staged = panels), staging / 8);
    vectors.sweep(arena, direction, schedule.chunks[c], staging);
  };
  for (let start = 0; start < b.length; start += batch * size) {
    vectors.load(arena, b.subarray(start, start + batch * size));
    for (let c = 0; c < forward.length; c++) sweep('forward', c, forward[c]);
    for (let c = backward.length - 1; c >= 0; c--) sweep('backward', c, backward[c]);
    vectors.store(arena, x.subarray(start));
  }
  return x;
}
