import { SYMMETRY_TOLERANCE } from '../dense/cholesky.js';
import { CsrMatrix } from '../sparse/csr.js';
import { perPattern } from '../sparse/per-pattern.js';

/** A matrix as the sum of two. */
export interface SymmetricSplit {
  /** Has a positive diagonal. It keeps the pattern of the whole, so its analysis is reused. */
  readonly symmetric: CsrMatrix;
  /** The columns of the unknowns that their own rows fix, as Dirichlet conditions do, without the diagonal. */
  readonly coupling?: CsrMatrix | undefined;
}

/** For each entry (i, j), the position of (j, i); -1 if that is not stored. */
const mirrorsOf = perPattern(({ rows, rowPointers, columns }) => {
  const mirror = new Int32Array(columns.length).fill(-1);
  // Rows are sorted, so each is searched once from left to right.
  const next = rowPointers.slice();
  for (let i = 0; i < rows; i++) {
    for (let p = rowPointers[i]; p < rowPointers[i + 1]; p++) {
      const j = columns[p];
      const end = rowPointers[j + 1];
      while (next[j] < end && columns[next[j]] < i) next[j]++;
      if (next[j] < end && columns[next[j]] === i) mirror[p] = next[j];
    }
  }
  return mirror;
});

/** The row pointers with which some columns have been found symmetric, which spares an analysis that pass. */
export const symmetricPatterns = new WeakMap<Int32Array, Int32Array>();

/** The usual case after assembly, which takes half a pass and no table of mirrors. */
function isExactlySymmetric({ rows, rowPointers, columns, values }: CsrMatrix): boolean {
  // Going down the rows meets the mirrored entries of each row from left to right.
  const next = rowPointers.slice();
  for (let i = 0; i < rows; i++) {
    for (let p = next[i], end = rowPointers[i + 1]; p < end; p++) {
      const j = columns[p];
      const mirror = next[j]++;
      if (j < i || mirror >= rowPointers[j + 1] || columns[mirror] !== i || values[mirror] !== values[p]) return false;
    }
  }
  symmetricPatterns.set(columns, rowPointers);
  return true;
}

/** Whether a row holds only zeros beside its diagonal entry. */
export function isDiagonalRow({ rowPointers, columns, values }: CsrMatrix, row: number): boolean {
  for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) if (values[p] !== 0 && columns[p] !== row) return false;
  return true;
}

/**
 * Splits a matrix that has a positive `diagonal` and is symmetric to rounding, apart from rows that hold only their
 * diagonal entry. Returns undefined for any other.
 */
export function splitSymmetric(A: CsrMatrix, diagonal: Float64Array): SymmetricSplit | undefined {
  const { rows: n, rowPointers, columns, values } = A;
  const roots = new Float64Array(n);
  for (let i = 0; i < n; i++) if (!((roots[i] = Math.sqrt(diagonal[i])) > 0)) return undefined;
  if (isExactlySymmetric(A)) return { symmetric: A };
  const mirror = mirrorsOf(A);
  const moved: number[] = [];
  const movedPointers = new Int32Array(n + 1);
  for (let i = 0; i < n; i++) {
    const limit = SYMMETRY_TOLERANCE * roots[i];
    for (let p = rowPointers[i], end = rowPointers[i + 1]; p < end; p++) {
      const value = values[p];
      const opposite = mirror[p] < 0 ? 0 : values[mirror[p]];
      // A zero is judged from the side of its mirror.
      if (value === opposite || value === 0) continue;
      if (opposite === 0 && isDiagonalRow(A, columns[p])) moved.push(p);
      else if (!(Math.abs(value - opposite) <= limit * roots[columns[p]])) return undefined;
    }
    movedPointers[i + 1] = moved.length;
  }
  if (moved.length === 0) return { symmetric: A };
  const symmetric = A.withValues(values.slice());
  for (const p of moved) symmetric.values[p] = 0;
  const movedColumns = Int32Array.from(moved, (p) => columns[p]);
  return {
    symmetric,
    coupling: new CsrMatrix(
      n,
      n,
      movedPointers,
      movedColumns,
      Float64Array.from(moved, (p) => values[p]),
    ),
  };
}
