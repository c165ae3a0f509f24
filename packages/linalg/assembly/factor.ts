// Tasks of the multifrontal factorisation. A task's first two arguments are its number and that of its thread.
import { extendAdd } from './extend-add';
import { Front, frontAt } from './front';
import { BLOCK, factorStrips, formUpdate } from './panel';
import { stripsOf } from './tile';

/** The addresses of one factorisation, written by src/cholesky/workspace.ts. */
@unmanaged
class Workspace {
  fronts: usize;
  places: usize;
  /** The updates that pass between tasks. */
  shared: usize;
  /** Each thread has `localSize` bytes: a scratch tile, then the updates within its task. */
  local: usize;
  localSize: usize;
  /** From a panel or update of L to that of Uᵀ; 0 for Cholesky. */
  twin: usize;
}

const SCRATCH: usize = 128;

function scratchOf(space: Workspace, thread: i32): usize {
  return space.local + thread * space.localSize;
}

/** Negative offsets count from the end of the thread's space. */
function updateOf(space: Workspace, front: Front, thread: i32): usize {
  const offset = <usize>front.updateAt * 8;
  if (!front.updateIsLocal) return space.shared + offset;
  return scratchOf(space, thread) + (front.updateAt < 0 ? space.localSize : SCRATCH) + offset;
}

/** Factors a run of fronts, given as a pair (first, end) in `runs`. Their panels hold the entries of the matrix. */
export function factorRun(task: i32, thread: i32, space: Workspace, panels: usize, runs: usize): void {
  const end = load<i32>(runs + 8 * task, 4);
  for (let index = load<i32>(runs + 8 * task); index < end; index++) factorFront(thread, space, panels, index);
}

/** All steps for one front, on one thread. */
export function factorFront(thread: i32, space: Workspace, panels: usize, index: i32): void {
  const front = frontAt(space.fronts, index);
  const panel = panels + <usize>front.panelAt * 8;
  const update = updateOf(space, front, thread);
  const pivotStrips = stripsOf(front.pivots);
  const borderStrips = stripsOf(front.border);
  addChildren(thread, space, front, panel, true);
  for (let left = 0; left < pivotStrips; left += BLOCK) {
    factorStrips(panel, space.twin, front.pivots, left, left, pivotStrips + borderStrips, scratchOf(space, thread));
  }
  // Forming the update before the children are added saves clearing it.
  for (let left = 0; left < borderStrips; left += BLOCK)
    formUpdate(panel, space.twin, front.pivots, front.border, left, update);
  addChildren(thread, space, front, update, false);
}

function addChildren(thread: i32, space: Workspace, front: Front, target: usize, toPanel: bool): void {
  for (let index = front.lastChild; index >= 0;) {
    const child = frontAt(space.fronts, index);
    addChild(thread, space, child, 0, stripsOf(child.border), front.pivots, target, toPanel);
    index = child.sibling;
  }
}

function addChild(
  thread: i32,
  space: Workspace,
  child: Front,
  top: i32,
  bottom: i32,
  pivots: i32,
  target: usize,
  toPanel: bool,
): void {
  const update = updateOf(space, child, thread);
  const places = space.places + 4 * child.borderAt;
  const twin = space.twin;
  extendAdd(update, child.border, places, top, bottom, pivots, target, toPanel);
  if (twin) extendAdd(update + twin, child.border, places, top, bottom, pivots, target + twin, toPanel);
}

// The same steps in pieces, for fronts that several threads share.

/** Adds one block of rows of a child's update to the panel or the update at `target`. */
export function addChildBlock(
  task: i32,
  thread: i32,
  space: Workspace,
  index: i32,
  pivots: i32,
  target: usize,
  toPanel: bool,
): void {
  const child = frontAt(space.fronts, index);
  const bottom = min((task + 1) * BLOCK, stripsOf(child.border));
  addChild(thread, space, child, task * BLOCK, bottom, pivots, target, toPanel);
}

/** Finishes one block of a panel's rows, counted from strip `top`, in the block of columns from strip `left`. */
export function factorBlock(
  task: i32,
  thread: i32,
  space: Workspace,
  panel: usize,
  pivots: i32,
  strips: i32,
  left: i32,
  top: i32,
): void {
  const first = top + task * BLOCK;
  factorStrips(panel, space.twin, pivots, left, first, min(first + BLOCK, strips), scratchOf(space, thread));
}

/** Forms one block of columns of an update. */
export function updateBlock(
  task: i32,
  _thread: i32,
  space: Workspace,
  panel: usize,
  pivots: i32,
  border: i32,
  update: usize,
): void {
  formUpdate(panel, space.twin, pivots, border, task * BLOCK, update);
}
