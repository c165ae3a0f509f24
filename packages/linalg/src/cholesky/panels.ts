// Where a factor lives. Copying it into the arena takes longer than a solve with a few vectors does, so a large factor
// gets an arena of its own. The garbage collector frees that with the panels.
import { type Arena, Layout, ownArena } from '../kernels/arena.js';
import type { CholeskyAnalysis } from './analysis.js';
import { RightHandSides } from './right-hand-sides.js';

/** An arena takes gigabytes of address space, which is not worth spending on smaller factors. */
const MIN_BYTES = 2 ** 23;
/** The right-hand sides that it has room for. More than these share the cost of a copy. */
const HOME_VECTORS = 8;
/** Its pages are always fresh, where plain arrays reuse those of an earlier factor. So many solves repay that. */
const MIN_SOLVES = 8;

const homes = new WeakMap<ArrayBufferLike, Arena>();
/** The solves since the last factorisation of each pattern. They are the forecast for the next. */
const solves = new WeakMap<CholeskyAnalysis, number>();

/** Room for the panels of each chunk, for `count` triangular factors. */
export function allocatePanels(analysis: CholeskyAnalysis, count: 1 | 2): Float64Array[][] {
  const { chunks } = analysis.schedule;
  const layout = new Layout();
  new RightHandSides(layout, analysis, HOME_VECTORS);
  const addresses = Array.from({ length: count }, () => chunks.map(({ size }) => layout.doubles(size)));
  const pays = count * analysis.bytes >= MIN_BYTES && (solves.get(analysis) ?? Infinity) >= MIN_SOLVES;
  const home = pays ? ownArena(layout) : undefined;
  solves.set(analysis, 0);
  if (!home) return addresses.map(() => chunks.map(({ size }) => new Float64Array(size)));
  homes.set(home.f64.buffer, home);
  return addresses.map((starts) => starts.map((at, c) => home.f64.subarray(at / 8, at / 8 + chunks[c].size)));
}

/** For a solve with so many vectors: the arena that holds these panels, if it has room for the vectors at its start. */
export function homeOf(
  analysis: CholeskyAnalysis,
  panels: readonly Float64Array[],
  vectors: number,
): Arena | undefined {
  if (vectors > HOME_VECTORS) return undefined;
  solves.set(analysis, (solves.get(analysis) ?? 0) + 1);
  return homes.get(panels[0].buffer);
}
