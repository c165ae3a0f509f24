import { singularRow } from '../dense/checks.js';
import type { CsrMatrix } from '../sparse/csr.js';
import type { LuFactors } from './conditioning.js';
import { FactorRows } from './factor-rows.js';
import { PatternSearch } from './pattern-search.js';

/**
 * Sparse LU factors by the method of Gilbert and Peierls, row by row: a row is reduced by exactly those earlier rows
 * that a search of their pattern reaches. L holds the pivots and is indexed by step; U has unit pivots, and its
 * columns are numbered by their place in `order`.
 */
export class SparseFactors implements LuFactors {
  growth = 0;
  private readonly lower: FactorRows;
  private readonly upper: FactorRows;
  private readonly pivots: Float64Array;
  private readonly pivotColumns: Int32Array;
  private readonly factors = new Float64Array(4);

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
      search.sortOpen();
      const column = this.storePivotRow(k, search, x, threshold);
      upper.markNested(k, column);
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
    const { lower, upper, pivotColumns, factors } = this;
    let { growth } = this;
    lower.reserve(k, stepCount);
    let at = lower.pointers[k];
    for (let s = stepCount - 1; s >= 0;) {
      const step = steps[s];
      let run = 1;
      while (run < 4 && run <= s && steps[s - run] === step + run && upper.nested[step + run - 1]) run++;
      factors[0] = x[pivotColumns[step]];
      if (run === 4) upper.subtractFour(step, factors, x);
      else if (factors[0] !== 0) upper.subtract(step, factors[0], x);
      for (let m = 0; m < (run === 4 ? 4 : 1); m++, s--) {
        x[pivotColumns[step + m]] = 0;
        if (factors[m] === 0) continue;
        lower.columns[at] = step + m;
        lower.values[at++] = factors[m];
        growth = Math.max(growth, Math.abs(factors[m]));
      }
    }
    this.growth = growth;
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
