import { ComputationError } from '@mor/core';
import { singularRow } from '../dense/checks.js';
import type { CsrMatrix } from '../sparse/csr.js';
import type { Factors } from './conditioning.js';

/** The most entries that either factor may have: 3 GiB. */
const MAX_FACTOR_ENTRIES = 2 ** 28;

/** The rows of a triangular factor, without its diagonal, appended one after another. */
class FactorRows {
  readonly pointers: Int32Array;
  columns = new Int32Array(0);
  values = new Float64Array(0);

  constructor(size: number) {
    this.pointers = new Int32Array(size + 1);
  }

  /** Makes room for `count` entries in row `row`. */
  reserve(row: number, count: number): void {
    const needed = this.pointers[row] + count;
    if (needed <= this.values.length) return;
    if (needed > MAX_FACTOR_ENTRIES) {
      throw new ComputationError(
        'The LU factors of this matrix need over 3 GiB each. Use gmres with ilu0, or a coarser mesh.',
      );
    }
    const capacity = Math.min(2 * needed, MAX_FACTOR_ENTRIES);
    const { columns, values } = this;
    (this.columns = new Int32Array(capacity)).set(columns);
    (this.values = new Float64Array(capacity)).set(values);
  }

  /** The product of a row with x. */
  dot(row: number, x: Float64Array): number {
    const { columns, values } = this;
    let sum = 0;
    for (let p = this.pointers[row], end = this.pointers[row + 1]; p < end; p++) sum += values[p] * x[columns[p]];
    return sum;
  }

  /** Subtracts `factor` times a row from x. */
  subtract(row: number, factor: number, x: Float64Array): void {
    const { columns, values } = this;
    for (let p = this.pointers[row], end = this.pointers[row + 1]; p < end; p++) x[columns[p]] -= factor * values[p];
  }
}

/**
 * Sparse LU factors by the method of Gilbert and Peierls, row by row: a row is reduced by exactly those earlier rows
 * that a search of their pattern reaches. L holds the pivots and is indexed by step; U has unit pivots, and its
 * columns are numbered by their place in `order`.
 */
export class SparseFactors implements Factors {
  /** The largest magnitude met in the elimination. Rounding errors grow with it. */
  growth = 0;
  private readonly lower: FactorRows;
  private readonly upper: FactorRows;
  private readonly pivots: Float64Array;
  private readonly pivotColumns: Int32Array;

  /** Takes rows in `order`, and pivots on the diagonal while it is at least `threshold` times the row's largest. */
  constructor(
    A: CsrMatrix,
    private readonly order: Int32Array,
    threshold: number,
  ) {
    const n = A.rows;
    const lower = (this.lower = new FactorRows(n));
    const upper = (this.upper = new FactorRows(n));
    this.pivots = new Float64Array(n);
    this.pivotColumns = new Int32Array(n).map((_, k) => k);
    // The step that each column is the pivot of or, for later steps, is meant for.
    const stepOf = this.pivotColumns.slice();
    const place = new Int32Array(n);
    for (let k = 0; k < n; k++) place[order[k]] = k;
    const search = new PatternSearch(upper, stepOf);
    const x = new Float64Array(n);
    lower.reserve(0, 2 * A.nnz);
    upper.reserve(0, 2 * A.nnz);

    for (let k = 0; k < n; k++) {
      search.start(k);
      for (let p = A.rowPointers[order[k]]; p < A.rowPointers[order[k] + 1]; p++) {
        if (A.values[p] === 0) continue;
        x[place[A.columns[p]]] = A.values[p];
        search.visit(place[A.columns[p]]);
      }
      this.reduceRow(k, search, x);
      const column = this.storePivotRow(k, search, x, threshold);
      // The row whose diagonal was taken inherits this row's.
      const [other, spare] = [stepOf[column], this.pivotColumns[k]];
      stepOf[(this.pivotColumns[other] = spare)] = other;
      stepOf[(this.pivotColumns[k] = column)] = k;
      search.prune(column);
    }
  }

  solve(b: Float64Array): Float64Array {
    const { order, lower, upper, pivots, pivotColumns } = this;
    const [y, x] = [new Float64Array(b.length), new Float64Array(b.length)];
    for (let k = 0; k < b.length; k++) y[k] = (b[order[k]] - lower.dot(k, y)) / pivots[k];
    for (let k = b.length - 1; k >= 0; k--) x[pivotColumns[k]] = y[k] - upper.dot(k, x);
    for (let k = 0; k < b.length; k++) y[order[k]] = x[k];
    return y;
  }

  solveTransposed(b: Float64Array): Float64Array {
    const { order, lower, upper, pivots, pivotColumns } = this;
    const [x, y] = [b.map((_, k) => b[order[k]]), new Float64Array(b.length)];
    for (let k = 0; k < b.length; k++) upper.subtract(k, (y[k] = x[pivotColumns[k]]), x);
    for (let k = b.length - 1; k >= 0; k--) lower.subtract(k, (x[order[k]] = y[k] / pivots[k]), y);
    return x;
  }

  /** Eliminates the entries of x in earlier pivot columns. They become row k of L. */
  private reduceRow(k: number, { steps, stepCount }: PatternSearch, x: Float64Array): void {
    const { lower, upper, pivotColumns } = this;
    lower.reserve(k, stepCount);
    let at = lower.pointers[k];
    for (let s = stepCount - 1; s >= 0; s--) {
      const step = steps[s];
      const value = x[pivotColumns[step]];
      x[pivotColumns[step]] = 0;
      if (value === 0) continue;
      upper.subtract(step, value, x);
      lower.columns[at] = step;
      lower.values[at++] = value;
      if (Math.abs(value) > this.growth) this.growth = Math.abs(value);
    }
    lower.pointers[k + 1] = at;
  }

  /** Moves what is left of x to row k of U, and returns the column of its pivot. */
  private storePivotRow(k: number, { open, openCount }: PatternSearch, x: Float64Array, threshold: number): number {
    const { upper } = this;
    let column = -1;
    let largest = 0;
    for (let s = 0; s < openCount; s++) if (Math.abs(x[open[s]]) > largest) largest = Math.abs(x[(column = open[s])]);
    if (column < 0) throw singularRow(this.order[k]);
    if (Math.abs(x[this.pivotColumns[k]]) / largest >= threshold) column = this.pivotColumns[k];
    this.growth = Math.max(this.growth, largest);
    const pivot = (this.pivots[k] = x[column]);
    upper.reserve(k, openCount);
    let at = upper.pointers[k];
    for (let s = 0; s < openCount; s++) {
      if (open[s] !== column) {
        upper.columns[at] = open[s];
        upper.values[at++] = x[open[s]] / pivot;
      }
      x[open[s]] = 0;
    }
    upper.pointers[k + 1] = at;
    return column;
  }
}

/** Finds the pattern of the next row, by a depth-first search through the rows of U. */
class PatternSearch {
  /** The earlier steps that act on the row, the last to act first. */
  readonly steps: Int32Array;
  stepCount = 0;
  /** The row's columns that hold no pivot yet. */
  readonly open: Int32Array;
  openCount = 0;
  private row = 0;
  private readonly seenIn: Int32Array;
  private readonly path: Int32Array;
  private readonly next: Int32Array;
  /** Where the search may stop in a row of U; -1 until that row is pruned. */
  private readonly prunedEnd: Int32Array;

  constructor(
    private readonly upper: FactorRows,
    private readonly stepOf: Int32Array,
  ) {
    [this.steps, this.open, this.path, this.next] = Array.from({ length: 4 }, () => new Int32Array(stepOf.length));
    this.seenIn = new Int32Array(stepOf.length).fill(-1);
    this.prunedEnd = this.seenIn.slice();
  }

  start(row: number): void {
    this.row = row;
    this.stepCount = this.openCount = 0;
  }

  visit(first: number): void {
    const { row, stepOf, seenIn, path, next, prunedEnd } = this;
    const { pointers, columns } = this.upper;
    for (let column = first, depth = -1; ; column = columns[next[depth]++]) {
      if (seenIn[column] !== row) {
        seenIn[column] = row;
        if (stepOf[column] >= row) this.open[this.openCount++] = column;
        else next[++depth] = pointers[(path[depth] = stepOf[column])];
      }
      for (; depth >= 0; depth--) {
        const step = path[depth];
        if (next[depth] < (prunedEnd[step] < 0 ? pointers[step + 1] : prunedEnd[step])) break;
        this.steps[this.stepCount++] = step;
      }
      if (depth < 0) return;
    }
  }

  /**
   * A row of U that acted on this row and holds its pivot column leads here, and so to all its own open columns.
   * Later searches skip those (Eisenstat and Liu).
   */
  prune(pivotColumn: number): void {
    const { pointers, columns, values } = this.upper;
    for (let s = 0; s < this.stepCount; s++) {
      const step = this.steps[s];
      if (this.prunedEnd[step] >= 0) continue;
      const end = pointers[step + 1];
      let p = pointers[step];
      while (p < end && columns[p] !== pivotColumn) p++;
      if (p === end) continue;
      let kept = pointers[step];
      for (p = kept; p < end; p++) {
        const column = columns[p];
        const value = values[p];
        if (this.stepOf[column] > this.row) continue;
        columns[p] = columns[kept];
        values[p] = values[kept];
        columns[kept] = column;
        values[kept++] = value;
      }
      this.prunedEnd[step] = kept;
    }
  }
}
