import { padded } from '../kernels/exports.js';
import { type CompressedGraph, expandOrder } from '../ordering/compress.js';
import type { EliminationTree } from '../ordering/elimination-tree.js';
import { compose, sortByKey } from '../ordering/graph.js';
import { frontFlops, panelSize, updateSize } from './layout.js';

/** Groups of columns that are eliminated together, in postorder. */
export interface Supernodes {
  /** The unknown of each column. The columns of a supernode are consecutive. */
  readonly order: Int32Array;
  /** The same order, of the vertices of the compressed graph. */
  readonly vertices: Int32Array;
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

/** Groups the columns of a factor into supernodes, given the tree of its compressed graph. */
export function findSupernodes(compressed: CompressedGraph, { order, parent, counts }: EliminationTree): Supernodes {
  const weights = compose(compressed.graph.weights, order);
  const tree = { parent, counts, weights };
  const top = groupNestedColumns(tree);
  const width = countMembers(top, weights);
  const count = amalgamate(tree, top, width);
  const groups = { pivots: new Int32Array(count), border: new Int32Array(count), parent: new Int32Array(count) };
  const supernodeOf = numberGroups(tree, top, width, groups);
  const vertices = compose(order, sortByKey(supernodeOf, count));
  return { ...groups, vertices, order: expandOrder(compressed, vertices) };
}

/** A tree whose columns each stand for as many unknowns as they weigh. */
interface WeightedTree extends Omit<EliminationTree, 'order'> {
  readonly weights: Int32Array;
}

/** The last column of each column's group. A group goes by that column, whose count gives its border. */
function groupNestedColumns({ parent, counts, weights }: WeightedTree): Int32Array {
  const top = new Int32Array(parent.length);
  for (let j = top.length - 1; j >= 0; j--)
    top[j] = parent[j] === j + 1 && counts[j] === counts[j + 1] + weights[j] ? top[j + 1] : j;
  return top;
}

function countMembers(top: Int32Array, weights: Int32Array): Int32Array {
  const width = new Int32Array(top.length);
  for (let j = 0; j < top.length; j++) width[top[j]] += weights[j];
  return width;
}

/** Merges a group into its parent where the zeros this stores cost less than a front. Returns how many are left. */
function amalgamate({ parent, counts, weights }: WeightedTree, top: Int32Array, width: Int32Array): number {
  let count = 0;
  for (let j = 0; j < top.length; j++) {
    if (top[j] !== j) continue;
    const above = parent[j] < 0 ? -1 : top[parent[j]];
    if (above >= 0 && mergePays(width[j], counts[j] - weights[j], width[above], counts[above] - weights[above])) {
      width[above] += width[j];
      top[j] = above;
    } else count++;
  }
  return count;
}

/** Fills in `groups`, in the order of their last columns, and returns the group of each column. */
function numberGroups(
  { parent, counts, weights }: WeightedTree,
  top: Int32Array,
  width: Int32Array,
  groups: Omit<Supernodes, 'order' | 'vertices'>,
): Int32Array {
  const groupOf = new Int32Array(top.length);
  for (let j = top.length - 1, s = groups.pivots.length; j >= 0; j--) {
    groupOf[j] = top[j] === j ? --s : groupOf[top[j]];
    if (top[j] !== j) continue;
    groups.pivots[s] = width[j];
    groups.border[s] = counts[j] - weights[j];
    groups.parent[s] = parent[j] < 0 ? -1 : groupOf[parent[j]];
  }
  return groupOf;
}

function mergePays(pivots: number, border: number, parentPivots: number, parentBorder: number): boolean {
  return cost(pivots + parentPivots, parentBorder) <= cost(pivots, border) + cost(parentPivots, parentBorder);
}
