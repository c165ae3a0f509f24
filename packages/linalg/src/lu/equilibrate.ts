import { firstNonFinite, nonFiniteRow, singularRow } from '../dense/checks.js';
import { powerOfTwo } from '../dense/segments.js';
import type { CsrMatrix } from '../sparse/csr.js';

/** A square matrix as diag(rowScales) A diag(columnScales). The scales are powers of two. */
export interface Equilibrated {
  readonly scaled: CsrMatrix;
  readonly rowScales: Float64Array;
  readonly columnScales: Float64Array;
}

/** Sums may differ from 1 by this factor. */
const BALANCE = 1.25;
/** Triangular matrices approach balance slowly, so sweeps end once they have read about this many entries. */
const WORK = 3e7;

/**
 * Scales a matrix until the magnitudes in each row and column add up to about 1 (Sinkhorn and Knopp).
 * Unlike a single scaling by the largest entries, that undoes any choice of units for equations and unknowns.
 */
export function equilibrate(A: CsrMatrix): Equilibrated {
  const { rows: n, rowPointers, columns, values } = A;
  checkFinite(A);
  const rowScales = new Float64Array(n);
  const columnScales = new Float64Array(n).fill(1);
  const sums = new Float64Array(n);
  const sweeps = Math.max(10, Math.min(2000, WORK / values.length));
  for (let sweep = 0, balanced = false; sweep < sweeps && !balanced; sweep++) {
    sums.fill(0);
    for (let i = 0; i < n; i++) {
      const [start, end] = [rowPointers[i], rowPointers[i + 1]];
      let sum = 0;
      for (let p = start; p < end; p++) sum += Math.abs(values[p]) * columnScales[columns[p]];
      if (sum === 0) throw singularRow(i);
      const scale = (rowScales[i] = reciprocal(sum));
      for (let p = start; p < end; p++) sums[columns[p]] += Math.abs(values[p]) * scale;
    }
    balanced = true;
    for (let j = 0; j < n; j++) {
      // An empty column is left for the elimination, which finds the row to blame.
      if (sums[j] === 0) continue;
      const sum = sums[j] * columnScales[j];
      if (sum > BALANCE || sum < 1 / BALANCE) balanced = false;
      columnScales[j] = reciprocal(sums[j]);
    }
  }
  const scaled = new Float64Array(values.length);
  for (let j = 0; j < n; j++) columnScales[j] = powerOfTwo(columnScales[j]);
  for (let i = 0; i < n; i++) {
    const scale = (rowScales[i] = powerOfTwo(rowScales[i]));
    for (let p = rowPointers[i]; p < rowPointers[i + 1]; p++) scaled[p] = values[p] * scale * columnScales[columns[p]];
  }
  return { scaled: A.withValues(scaled), rowScales, columnScales };
}

/** Refuses a matrix with NaN or an infinity, naming the row. */
export function checkFinite({ rowPointers, values }: CsrMatrix): void {
  const at = firstNonFinite(values);
  if (at >= 0) throw nonFiniteRow(rowPointers.findIndex((start) => start > at) - 1);
}

function reciprocal(x: number): number {
  return 1 / Math.min(Math.max(x, 2 ** -1022), Number.MAX_VALUE);
}
