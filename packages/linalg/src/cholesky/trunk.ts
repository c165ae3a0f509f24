// The fronts near the root, which are too few to give each thread its own, and large enough to share.
import type { NativeBlas } from '../backend.js';
import { type Arena, PARALLEL_FLOPS } from '../kernels/arena.js';
import { stripsOf } from '../kernels/exports.js';
import {
  BLOCK,
  BORDER,
  type Front,
  frontFlops,
  LAST_CHILD,
  PANEL_AT,
  PIVOTS,
  RECORD,
  SIBLING,
  UPDATE_AT,
  updateSize,
} from './layout.js';
import { eliminateNatively, suitsNativeBlas } from './native-front.js';
import type { Workspace } from './workspace.js';

/** What all fronts of one factorisation work with. */
export interface Context {
  readonly arena: Arena;
  readonly space: Workspace;
  readonly fronts: Int32Array;
  readonly native: NativeBlas | undefined;
  /** The address of the native library's scratch space. */
  readonly scratch: number;
}

/** Factors front `f`, whose chunk is at the address `panels`. */
export function factorTrunkFront(context: Context, f: number, panels: number): void {
  const { arena, space, fronts, native } = context;
  const at = RECORD * f;
  const pivots = fronts[at + PIVOTS];
  const border = fronts[at + BORDER];
  const natively = native && suitsNativeBlas(pivots, border);
  if (!natively && frontFlops(pivots, border) < PARALLEL_FLOPS)
    return arena.kernels.factorFront(0, space.record, panels, f);
  const front = {
    pivots,
    border,
    panel: panels + 8 * fronts[at + PANEL_AT],
    update: space.shared + 8 * fronts[at + UPDATE_AT],
  };
  addChildren(context, f, front.panel, true);
  if (natively) eliminateNatively(arena, native, front, context.scratch);
  else eliminate(context, front);
  addChildren(context, f, front.update, false);
}

/** Children go one at a time, in the order of `factorFront`, so that sums do not depend on threads. */
function addChildren({ arena, space, fronts }: Context, f: number, target: number, toPanel: boolean): void {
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

function eliminate({ arena, space }: Context, { pivots, border, panel, update }: Front): void {
  const pivotStrips = stripsOf(pivots);
  const strips = pivotStrips + stripsOf(border);
  for (let left = 0; left < pivotStrips; left += BLOCK) {
    const below = left + BLOCK;
    // The block on the diagonal comes first, as all below it need it.
    arena.run('factorBlock', 1, 0, [space.record, panel, pivots, strips, left, left]);
    const flops = 128 * (strips - below) * Math.min(BLOCK, pivotStrips - left) * (left + BLOCK / 2);
    arena.run('factorBlock', blocksOf(strips - below), flops, [space.record, panel, pivots, strips, left, below]);
  }
  arena.run('updateBlock', blocksOf(stripsOf(border)), pivots * border * border, [
    space.record,
    panel,
    pivots,
    border,
    update,
  ]);
}

function blocksOf(strips: number): number {
  return Math.ceil(strips / BLOCK);
}
