import { ComputationError } from '@mor/core';

/** The most entries that either factor may have: 3 GiB. */
const MAX_FACTOR_ENTRIES = 2 ** 28;

/** The rows of a triangular factor, without its diagonal, appended one after another. */
export class FactorRows {
  readonly pointers: Int32Array;
  /** Whether a row's columns are the pivot of the next row and then that row's columns, as in a supernode. */
  readonly nested: Uint8Array;
  columns = new Int32Array(0);
  values = new Float64Array(0);

  constructor(size: number) {
    this.pointers = new Int32Array(size + 1);
    this.nested = new Uint8Array(size);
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

  /** Eliminates the pivots of four nested rows from x in one pass. `factors` comes with the first, and gets the rest. */
  subtractFour(row: number, factors: Float64Array, x: Float64Array): void {
    const { pointers, columns, values } = this;
    const p0 = pointers[row],
      p1 = pointers[row + 1],
      p2 = pointers[row + 2],
      p3 = pointers[row + 3];
    const f0 = factors[0];
    const f1 = (factors[1] = x[columns[p0]] - f0 * values[p0]);
    const f2 = (factors[2] = x[columns[p1]] - f0 * values[p0 + 1] - f1 * values[p1]);
    const f3 = (factors[3] = x[columns[p2]] - f0 * values[p0 + 2] - f1 * values[p1 + 1] - f2 * values[p2]);
    const back0 = p3 - p0 - 3,
      back1 = p3 - p1 - 2,
      back2 = p3 - p2 - 1;
    for (let p = p3, end = pointers[row + 4]; p < end; p++) {
      x[columns[p]] -=
        f0 * values[(p - back0) | 0] + f1 * values[(p - back1) | 0] + (f2 * values[(p - back2) | 0] + f3 * values[p]);
    }
  }

  /** Notes whether the row before `row`, whose pivot is in `pivotColumn`, is nested. */
  markNested(row: number, pivotColumn: number): void {
    const { pointers, columns } = this;
    const length = pointers[row + 1] - pointers[row];
    if (row === 0 || pointers[row] - pointers[row - 1] !== length + 1 || columns[pointers[row - 1]] !== pivotColumn)
      return;
    for (let p = pointers[row]; p < pointers[row + 1]; p++) if (columns[p] !== columns[p - length]) return;
    this.nested[row - 1] = 1;
  }
}
