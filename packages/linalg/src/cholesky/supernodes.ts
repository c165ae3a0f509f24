import { padded } from '../kernels/exports.js';
import type { EliminationTree } from '../ordering/elimination-tree.js';
import { sortByKey } from '../ordering/graph.js';
import { frontFlops, panelSize, updateSize } from './layout.js';

/** Groups of columns that are eliminated together, in postorder. */
export interface Supernodes {
  /** The unknown of each column. The columns of a supernode are consecutive. */
  readonly order: Int32Array;
  readonly pivots: Int32Array;
  readonly border: Int32Array;
  /** -1 for a root. */
  readonly parent: Int32Array;
}

// Nanoseconds for a factorisation and a few solves. Only their ratios matter.
const PER_FRONT = 200;
const PER_PANEL_ENTRY = 10;
const PER_UPDATE_ENTRY = 1;
const PER_FLOP = 0.05;

function cost(pivots: number, border: number): number {
  return (
    PER_FRONT +
    PER_PANEL_ENTRY * panelSize(pivots, border) +
    PER_UPDATE_ENTRY * updateSize(border) +
    PER_FLOP * frontFlops(pivots, padded(border))
  );
}

/**
 * Groups columns with nested patterns, then merges a group into its parent wherever the zeros that this stores
 * cost less than a front of its own (relaxed amalgamation).
 */
export function findSupernodes({ order, parent, counts }: EliminationTree): Supernodes {
  const n = order.length;
  // A group goes by its last column, whose count gives the border.
  const top = new Int32Array(n);
  for (let j = n - 1; j >= 0; j--) top[j] = parent[j] === j + 1 && counts[j] === counts[j + 1] + 1 ? top[j + 1] : j;
  const width = new Int32Array(n);
  for (let j = 0; j < n; j++) width[top[j]]++;

  let count = 0;
  for (let j = 0; j < n; j++) {
    if (top[j] !== j) continue;
    const above = parent[j] < 0 ? -1 : top[parent[j]];
    if (above >= 0 && mergePays(width[j], counts[j] - 1, width[above], counts[above] - 1)) {
      width[above] += width[j];
      top[j] = above;
    } else count++;
  }

  const supernodes = {
    order,
    pivots: new Int32Array(count),
    border: new Int32Array(count),
    parent: new Int32Array(count),
  };
  const supernodeOf = new Int32Array(n);
  for (let j = n - 1, s = count; j >= 0; j--) {
    supernodeOf[j] = top[j] === j ? --s : supernodeOf[top[j]];
    if (top[j] !== j) continue;
    supernodes.pivots[s] = width[j];
    supernodes.border[s] = counts[j] - 1;
    supernodes.parent[s] = parent[j] < 0 ? -1 : supernodeOf[parent[j]];
  }
  supernodes.order = sortByKey(supernodeOf, count);
  for (let k = 0; k < n; k++) supernodes.order[k] = order[supernodes.order[k]];
  return supernodes;
}

function mergePays(pivots: number, border: number, parentPivots: number, parentBorder: number): boolean {
  return cost(pivots + parentPivots, parentBorder) <= cost(pivots, border) + cost(parentPivots, parentBorder);
}
