import { padded } from '../kernels/exports.js';
import { type Graph, invert } from '../ordering/graph.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { BORDER, BORDER_AT, FIRST, PANEL_AT, PIVOTS, RECORD, rowStart } from './layout.js';
import type { Schedule } from './schedule.js';
import type { Supernodes } from './supernodes.js';

/** Where every entry goes during a factorisation. */
export interface Indices {
  /** The column of each unknown. */
  readonly column: Int32Array;
  /** The border rows of each front in ascending order, filled up to whole strips with the spare row n. */
  readonly borders: Int32Array;
  /** For each of those rows, its row in the parent's front. */
  readonly places: Int32Array;
  /** For each chunk, pairs of an index into the matrix's values and one into the chunk. */
  readonly entries: readonly Int32Array[];
}

/** Finds the indices for the pattern of `A`, whose symmetric closure, compressed, is `graph`. */
export function findIndices(
  A: Pick<CsrMatrix, 'rowPointers' | 'columns'>,
  graph: Graph,
  supernodes: Supernodes,
  { fronts, chunks }: Schedule,
): Indices {
  const { order } = supernodes;
  const column = invert(order);
  const { borders, places } = findBorders(graph, supernodes, fronts);
  // About half of this is used. The rest is never touched, and takes no memory.
  const pairs = new Int32Array(2 * A.columns.length);
  const startOf = new Int32Array(order.length);
  let count = 0;
  const entries = chunks.map(({ first, end }) => {
    const start = count;
    for (let f = first; f < end; f++) {
      locateRows(fronts, f, borders, startOf);
      count = listEntries(
        A,
        order,
        column,
        fronts[RECORD * f + FIRST],
        fronts[RECORD * f + PIVOTS],
        startOf,
        pairs,
        count,
      );
    }
    return pairs.subarray(start, count);
  });
  return { column, borders, places, entries };
}

/** Row i is in the border of the fronts on the paths from its entries up to its own. Taking rows in turn sorts them. */
function findBorders(
  { size, pointers, neighbours, weights }: Graph,
  { order, vertices, parent, pivots }: Supernodes,
  fronts: Int32Array,
): Pick<Indices, 'borders' | 'places'> {
  const count = parent.length;
  const borders = new Int32Array(fronts[RECORD * count + BORDER_AT]).fill(order.length);
  const places = new Int32Array(borders.length);
  const { frontOf, next, toRow } = describeFronts(vertices, weights, pivots, fronts);
  const lastRow = new Int32Array(count).fill(-1);
  // The rows of a vertex go the same way.
  for (let k = 0, i = 0; k < size; i += weights[vertices[k++]]) {
    const v = vertices[k];
    const own = frontOf[v];
    const rows = weights[v];
    const pivotRow = i - fronts[RECORD * own + FIRST];
    for (let p = pointers[v], end = pointers[v + 1]; p < end; p++) {
      for (let f = frontOf[neighbours[p]]; f < own && lastRow[f] !== i; f = parent[f]) {
        const above = parent[f];
        const place = above === own ? pivotRow : next[above] + toRow[above] - (lastRow[above] === i ? rows : 0);
        lastRow[f] = i;
        for (let r = 0, at = next[f]; r < rows; r++, at++) {
          borders[at] = i + r;
          places[at] = place + r;
        }
        next[f] += rows;
      }
    }
  }
  return { borders, places };
}

/** The front of each vertex; where each front's border starts; and what turns an index there into a row of the front. */
function describeFronts(
  vertices: Int32Array,
  weights: Int32Array,
  pivots: Int32Array,
  fronts: Int32Array,
): Record<'frontOf' | 'next' | 'toRow', Int32Array> {
  const frontOf = new Int32Array(vertices.length);
  const next = new Int32Array(pivots.length);
  const toRow = new Int32Array(pivots.length);
  for (let f = 0, k = 0; f < pivots.length; f++) {
    for (let left = pivots[f]; left > 0; left -= weights[vertices[k++]]) frontOf[vertices[k]] = f;
    next[f] = fronts[RECORD * f + BORDER_AT];
    toRow[f] = padded(pivots[f]) - next[f];
  }
  return { frontOf, next, toRow };
}

/** Notes where each row of front `f` starts in its chunk. */
function locateRows(fronts: Int32Array, f: number, borders: Int32Array, startOf: Int32Array): void {
  const at = RECORD * f;
  const pivots = fronts[at + PIVOTS];
  const panel = fronts[at + PANEL_AT];
  for (let k = 0, first = fronts[at + FIRST]; k < pivots; k++) startOf[first + k] = panel + rowStart(pivots, k);
  const below = panel + rowStart(pivots, padded(pivots));
  for (let k = 0, rows = fronts[at + BORDER_AT], border = fronts[at + BORDER]; k < border; k++) {
    startOf[borders[rows + k]] = below + (k & ~3) * pivots + (k & 3);
  }
}

function listEntries(
  { rowPointers, columns }: Pick<CsrMatrix, 'rowPointers' | 'columns'>,
  order: Int32Array,
  column: Int32Array,
  first: number,
  pivots: number,
  startOf: Int32Array,
  pairs: Int32Array,
  count: number,
): number {
  for (let j = first; j < first + pivots; j++) {
    for (let p = rowPointers[order[j]], end = rowPointers[order[j] + 1]; p < end; p++) {
      const i = column[columns[p]];
      if (i < j) continue;
      pairs[count++] = p;
      pairs[count++] = startOf[i] + 4 * (j - first);
    }
  }
  return count;
}
