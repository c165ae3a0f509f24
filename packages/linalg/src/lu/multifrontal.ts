// Multifrontal LU on the pattern of A + Aᵀ (Duff and Reid, 1984), with static pivots (Li and Demmel, 1998).
// L and Uᵀ then both have the shape of a Cholesky factor, and share its analysis and its kernels.
import { analyzeCholesky, type CholeskyAnalysis } from '../cholesky/analysis.js';
import { PANEL_AT, PIVOTS, RECORD, rowStart } from '../cholesky/layout.js';
import { whyTooLarge } from '../cholesky/limits.js';
import { loadChunk } from '../cholesky/numeric.js';
import { allocatePanels } from '../cholesky/panels.js';
import type { Chunk } from '../cholesky/schedule.js';
import { substituteWith } from '../cholesky/substitution.js';
import { factorTrunkFront } from '../cholesky/trunk.js';
import { Workspace } from '../cholesky/workspace.js';
import { arenaFor } from '../kernels/arena.js';
import { CsrSum } from '../sparse/csr-sum.js';
import type { CsrMatrix } from '../sparse/csr.js';
import type { LuFactors } from './conditioning.js';
import { perPattern } from '../sparse/per-pattern.js';

/** If fewer of the entries beside the diagonal have a mirror image, most of a symmetric structure may stay zero. */
const MIN_SYMMETRY = 0.5;

/** The analysis of A + Aᵀ, and for each of its entries the place in A of it and of its mirror image: from 1, or 0 for none. */
interface Plan {
  readonly analysis: CholeskyAnalysis;
  readonly own: Int32Array;
  readonly mirrored: Int32Array;
}

const planOf = perPattern((A): Plan | undefined => {
  const numbered = A.withValues(new Float64Array(A.nnz));
  for (let p = 0; p < A.nnz; p++) numbered.values[p] = p + 1;
  const sum = new CsrSum([numbered, numbered.transpose()]);
  const closure = sum.combine([1, 0]);
  if (closure.nnz - A.nnz > (1 - MIN_SYMMETRY) * (A.nnz - A.rows)) return undefined;
  const analysis = analyzeCholesky(closure);
  if (whyTooLarge(analysis, 'lu')) return undefined;
  return { analysis, own: new Int32Array(closure.values), mirrored: new Int32Array(sum.combine([0, 1]).values) };
});

/**
 * LU factors of an equilibrated matrix, with all pivots on the diagonal. Returns undefined if its pattern does not
 * suit, or as soon as a pivot is zero or the growth exceeds `maxGrowth`.
 */
export function multifrontalLu(A: CsrMatrix, maxGrowth: number): LuFactors | undefined {
  const plan = planOf(A);
  if (!plan) return undefined;
  const { analysis } = plan;
  const { fronts, chunks } = analysis.schedule;
  const arena = arenaFor(2 * chunks.reduce((sum, { runFlops }) => sum + runFlops, analysis.flops));
  const space = new Workspace(analysis, arena.threads, 'lu');
  const context = { arena, space, fronts, native: undefined, scratch: 0 };
  space.prepare(arena);

  const panels = allocatePanels(analysis, 2);
  // A panel takes its columns from the rows of a matrix, so L takes them from the transpose.
  const [lower, upper] = [plan.mirrored, plan.own].map((places, side) => ({
    values: gather(A.values, places),
    offset: side * space.twin,
    panels: panels[side],
    largest: 0,
  }));
  for (const [c, chunk] of chunks.entries()) {
    const address = space.panelsOf(c);
    const staged = [lower, upper].map(({ values, offset }) => loadChunk(arena, analysis, c, values, address + offset));
    arena.i32.set(chunk.runs, space.runs / 4);
    arena.run('factorRun', chunk.runs.length / 2, 2 * chunk.runFlops, [space.record, address, space.runs]);
    for (const f of chunk.trunk) factorTrunkFront(context, f, address);
    for (const [side, factor] of [lower, upper].entries()) {
      factor.panels[c].set(staged[side]);
      factor.largest = Math.max(factor.largest, largestEntry(fronts, chunk, staged[side]));
    }
    if (!(lower.largest * upper.largest <= maxGrowth)) return undefined;
  }
  return factorsOf(analysis, lower.panels, upper.panels, lower.largest * upper.largest);
}

/** A function of its own, so that its closures hold nothing but the factors. */
function factorsOf(
  analysis: CholeskyAnalysis,
  lower: Float64Array[],
  upper: Float64Array[],
  growth: number,
): LuFactors {
  return {
    growth,
    blocked: true,
    solve: (b) => substituteWith(analysis, lower, upper, b),
    solveTransposed: (b) => substituteWith(analysis, upper, lower, b),
  };
}

function gather(values: Float64Array, places: Int32Array): Float64Array {
  const gathered = new Float64Array(places.length);
  for (let p = 0; p < places.length; p++) if (places[p] > 0) gathered[p] = values[places[p] - 1];
  return gathered;
}

/**
 * The largest magnitude in a chunk of a factor, whose diagonal it overwrites. It is infinite if a pivot is zero or NaN,
 * and any other NaN reaches a later pivot.
 */
function largestEntry(fronts: Int32Array, { first, end }: Chunk, panels: Float64Array): number {
  for (let at = RECORD * first; at < RECORD * end; at += RECORD) {
    for (let k = 0, pivots = fronts[at + PIVOTS]; k < pivots; k++) {
      const diagonal = fronts[at + PANEL_AT] + rowStart(pivots, k) + 4 * k;
      if (!Number.isFinite(panels[diagonal])) return Infinity;
      panels[diagonal] = 1 / panels[diagonal];
    }
  }
  let largest = 0;
  for (let p = 0; p < panels.length; p++) if (Math.abs(panels[p]) > largest) largest = Math.abs(panels[p]);
  return largest;
}
