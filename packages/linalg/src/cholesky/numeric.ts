import { nativeBlasFor } from '../backend.js';
import { NotPositiveDefiniteError } from '../errors.js';
import { type Arena, arenaFor } from '../kernels/arena.js';
import type { CholeskyAnalysis } from './analysis.js';
import { FIRST, PANEL_AT, PIVOTS, RECORD, rowStart } from './layout.js';
import { nativeScratchSize } from './native-front.js';
import { allocatePanels } from './panels.js';
import type { Chunk } from './schedule.js';
import { factorTrunkFront } from './trunk.js';
import { Workspace } from './workspace.js';

/** A pivot below this fraction of its diagonal entry is nothing but rounding error. */
const PIVOT_TOLERANCE = 16 * Number.EPSILON;

/** A factor L, with P A Pᵀ = L Lᵀ. */
export interface Factor {
  readonly analysis: CholeskyAnalysis;
  /** The panels of each chunk. */
  readonly panels: readonly Float64Array[];
  /** The smallest ratio of a pivot to its diagonal entry. */
  readonly smallestPivot: number;
}

/**
 * Factors the matrix with these `values` and this `diagonal`, one chunk after another.
 * Replaces `probe` by L⁻¹ times it, which costs little while each chunk is at hand.
 */
export function computeFactor(
  analysis: CholeskyAnalysis,
  values: Float64Array,
  diagonal: Float64Array,
  probe: Float64Array,
): Factor {
  const { fronts, chunks } = analysis.schedule;
  const arena = arenaFor(chunks.reduce((sum, { runFlops }) => sum + runFlops, analysis.flops));
  const space = new Workspace(analysis, arena.threads);
  const scratchSize = nativeScratchSize(analysis.schedule, space.bytes);
  const native = scratchSize > 0 ? nativeBlasFor(analysis.flops) : undefined;
  const context = { arena, space, fronts, native, scratch: space.doubles(native ? scratchSize : 0) };
  space.prepare(arena);
  space.probe.load(arena, probe);

  const [panels] = allocatePanels(analysis, 1);
  let finished: Float64Array | undefined;
  let smallestPivot = 1;
  for (const [c, chunk] of chunks.entries()) {
    const address = space.panelsOf(c);
    const staged = loadChunk(arena, analysis, c, values, address);
    arena.i32.set(chunk.runs, space.runs / 4);
    arena.start('factorRun', chunk.runs.length / 2, chunk.runFlops, [space.record, address, space.runs]);
    if (finished) panels[c - 1].set(finished);
    arena.finish();
    for (const f of chunk.trunk) factorTrunkFront(context, f, address);
    space.probe.sweep(arena, 'forward', chunk, address);
    smallestPivot = Math.min(smallestPivot, checkPivots(analysis, chunk, staged, diagonal));
    finished = staged;
  }
  if (finished) panels[chunks.length - 1].set(finished);
  space.probe.store(arena, probe);
  return { analysis, panels, smallestPivot };
}

/** Puts a chunk's entries of the matrix into empty panels at `address`, and returns those. */
export function loadChunk(
  arena: Arena,
  analysis: CholeskyAnalysis,
  c: number,
  values: Float64Array,
  address: number,
): Float64Array {
  const { size } = analysis.schedule.chunks[c];
  const panels = arena.f64.subarray(address / 8, address / 8 + size);
  arena.kernels.clear(address, size);
  scatter(values, analysis.indices.entries[c], panels);
  return panels;
}

function scatter(values: Float64Array, pairs: Int32Array, panels: Float64Array): void {
  for (let p = 0; p < pairs.length; p += 2) panels[pairs[p + 1]] = values[pairs[p]];
}

/** Throws at the first pivot that is not clearly positive; else returns the smallest, relative to its diagonal entry. */
function checkPivots(
  { schedule: { fronts }, supernodes: { order } }: CholeskyAnalysis,
  chunk: Chunk,
  panels: Float64Array,
  diagonal: Float64Array,
): number {
  let largest = 1;
  for (let at = RECORD * chunk.first; at < RECORD * chunk.end; at += RECORD) {
    for (let k = 0, pivots = fronts[at + PIVOTS]; k < pivots; k++) {
      const row = order[fronts[at + FIRST] + k];
      const reciprocal = panels[fronts[at + PANEL_AT] + rowStart(pivots, k) + 4 * k];
      const shrinkage = diagonal[row] * reciprocal * reciprocal;
      if (!(shrinkage > 0 && shrinkage < 1 / PIVOT_TOLERANCE)) throw new NotPositiveDefiniteError(row);
      if (shrinkage > largest) largest = shrinkage;
    }
  }
  return 1 / largest;
}
