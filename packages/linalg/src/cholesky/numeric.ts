import { nativeBlasFor } from '../backend.js';
import { NotPositiveDefiniteError } from '../errors.js';
import { type Arena, Layout, PARALLEL_FLOPS, theArena } from '../kernels/arena.js';
import { stripsOf } from '../kernels/exports.js';
import type { CholeskyAnalysis } from './analysis.js';
import {
  BLOCK,
  BORDER,
  BORDER_AT,
  FIRST,
  frontFlops,
  LAST_CHILD,
  PANEL_AT,
  PIVOTS,
  RECORD,
  rowStart,
  SIBLING,
  UPDATE_AT,
  updateSize,
} from './layout.js';
import { eliminateNatively, nativeScratchSize, suitsNativeBlas } from './native-front.js';
import type { Chunk } from './schedule.js';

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

/** The addresses of one factorisation in the arena. */
export class Workspace extends Layout {
  /** The record that assembly/factor.ts reads the others from. */
  readonly record = this.integers(5);
  readonly fronts: number;
  readonly places: number;
  readonly shared: number;
  readonly local: number;
  readonly localBytes: number;
  readonly runs: number;
  readonly panels: number;

  constructor({ schedule: { fronts, chunks, sharedSize, localSize } }: CholeskyAnalysis, threads: number) {
    super();
    this.fronts = this.integers(fronts.length);
    this.places = this.integers(fronts[fronts.length - RECORD + BORDER_AT]);
    this.shared = this.doubles(sharedSize);
    this.localBytes = 8 * (16 + localSize);
    this.local = this.doubles((threads * this.localBytes) / 8);
    this.runs = this.integers(chunks.reduce((most, { runs }) => Math.max(most, runs.length), 0));
    this.panels = this.doubles(chunks.reduce((most, { size }) => Math.max(most, size), 0));
  }
}

/** Factors the matrix with these `values` and this `diagonal`, one chunk after another. */
export function computeFactor(analysis: CholeskyAnalysis, values: Float64Array, diagonal: Float64Array): Factor {
  const { fronts, chunks } = analysis.schedule;
  const { places, entries } = analysis.indices;
  const arena = theArena();
  const space = new Workspace(analysis, arena.threads);
  const scratchSize = nativeScratchSize(analysis.schedule, space.bytes);
  const native = scratchSize > 0 ? nativeBlasFor(analysis.flops) : undefined;
  const scratch = space.doubles(native ? scratchSize : 0);
  arena.reserve(space);
  arena.i32.set([space.fronts, space.places, space.shared, space.local, space.localBytes], space.record / 4);
  arena.i32.set(fronts, space.fronts / 4);
  arena.i32.set(places, space.places / 4);

  let smallestPivot = 1;
  const panels = chunks.map((chunk, c) => {
    const staged = arena.f64.subarray(space.panels / 8, space.panels / 8 + chunk.size);
    scatter(values, entries[c], staged.fill(0));
    arena.i32.set(chunk.runs, space.runs / 4);
    arena.run('factorRun', chunk.runs.length / 2, chunk.runFlops, [space.record, space.panels, space.runs]);
    for (const f of chunk.trunk) {
      const front = frontAt(space, fronts, f);
      const natively = native && suitsNativeBlas(front.pivots, front.border);
      if (!natively && frontFlops(front.pivots, front.border) < PARALLEL_FLOPS) {
        arena.kernels.factorFront(0, space.record, space.panels, f);
        continue;
      }
      addChildren(arena, space, fronts, f, front.panel, true);
      if (natively) eliminateNatively(arena, native, front, scratch);
      else eliminate(arena, space, front);
      addChildren(arena, space, fronts, f, front.update, false);
    }
    smallestPivot = Math.min(smallestPivot, checkPivots(analysis, chunk, staged, diagonal));
    return staged.slice();
  });
  return { analysis, panels, smallestPivot };
}

/** A front of the trunk, with the addresses of its two parts. */
export interface Front {
  readonly pivots: number;
  readonly border: number;
  readonly panel: number;
  readonly update: number;
}

function frontAt(space: Workspace, fronts: Int32Array, f: number): Front {
  const at = RECORD * f;
  return {
    pivots: fronts[at + PIVOTS],
    border: fronts[at + BORDER],
    panel: space.panels + 8 * fronts[at + PANEL_AT],
    update: space.shared + 8 * fronts[at + UPDATE_AT],
  };
}

function scatter(values: Float64Array, pairs: Int32Array, panels: Float64Array): void {
  for (let p = 0; p < pairs.length; p += 2) panels[pairs[p + 1]] = values[pairs[p]];
}

/** Children go one at a time, in the order of `factorFront`, so that sums do not depend on threads. */
function addChildren(
  arena: Arena,
  space: Workspace,
  fronts: Int32Array,
  f: number,
  target: number,
  toPanel: boolean,
): void {
  for (let child = fronts[RECORD * f + LAST_CHILD]; child >= 0; child = fronts[RECORD * child + SIBLING]) {
    const border = fronts[RECORD * child + BORDER];
    const work = 10 * updateSize(border);
    arena.run('addChildBlock', blocksOf(stripsOf(border)), work, [
      space.record,
      child,
      fronts[RECORD * f + PIVOTS],
      target,
      +toPanel,
    ]);
  }
}

function eliminate(arena: Arena, space: Workspace, { pivots, border, panel, update }: Front): void {
  const pivotStrips = stripsOf(pivots);
  const strips = pivotStrips + stripsOf(border);
  for (let left = 0; left < pivotStrips; left += BLOCK) {
    const below = left + BLOCK;
    // The block on the diagonal comes first, as all below it need it.
    arena.run('factorBlock', 1, 0, [space.record, panel, pivots, strips, left, left]);
    const flops = 128 * (strips - below) * Math.min(BLOCK, pivotStrips - left) * (left + BLOCK / 2);
    arena.run('factorBlock', blocksOf(strips - below), flops, [space.record, panel, pivots, strips, left, below]);
  }
  arena.run('updateBlock', blocksOf(stripsOf(border)), pivots * border * border, [panel, pivots, border, update]);
}

function blocksOf(strips: number): number {
  return Math.ceil(strips / BLOCK);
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
