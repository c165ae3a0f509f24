import type { FactorRows } from './factor-rows.js';

/** Finds the pattern of the next row, by a depth-first search through the rows of U. */
export class PatternSearch {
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

  /** Begins the search for a new row. */
  start(row: number): void {
    this.row = row;
    this.stepCount = this.openCount = 0;
  }

  /** Adds a column of the row, and all that eliminating it fills. */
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

  /** Sorts the open columns, so that rows with one pattern line up. Often the previous row has done that already. */
  sortOpen(): void {
    const { row, open, openCount } = this;
    const { pointers, columns } = this.upper;
    if (this.stepCount > 0 && this.steps[0] === row - 1 && pointers[row] - pointers[row - 1] === openCount) {
      for (let s = 0, p = pointers[row - 1]; s < openCount; s++, p++) open[s] = columns[p];
    } else if (openCount > 8) open.subarray(0, openCount).sort();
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
        // A row that changes its order no longer lines up with its neighbours.
        if (p !== kept) this.upper.nested.fill(0, Math.max(0, step - 1), step + 1);
        columns[p] = columns[kept];
        values[p] = values[kept];
        columns[kept] = column;
        values[kept++] = value;
      }
      this.prunedEnd[step] = kept;
    }
  }
}
