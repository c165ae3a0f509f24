import { CsrMatrix, matrix, type MatrixData } from '@mor/linalg';
import { type AnyMatrix, dense, shapeOf } from './data.js';

/** The distinct entries of some lists of dofs, in ascending order. */
export function unionOf(lists: readonly Int32Array[]): Int32Array {
  const all = new Set<number>();
  for (const list of lists) for (const dof of list) all.add(dof);
  return Int32Array.from(all).sort();
}

/** Where each of `dofs` is in the ascending list `all`. */
export function positionsIn(all: Int32Array, dofs: Int32Array): Int32Array {
  return dofs.map((dof) => {
    let low = 0;
    for (let high = all.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (all[middle] < dof) low = middle + 1;
      else high = middle;
    }
    return low;
  });
}

/** The union of lists of dofs below `count`, and where each of their entries is in it. */
function renumbered(lists: readonly Int32Array[], count: number): { sourceDofs: Int32Array; positions: Int32Array[] } {
  if (lists[0].length < count) {
    const sourceDofs = unionOf(lists);
    return { sourceDofs, positions: lists.map((list) => positionsIn(sourceDofs, list)) };
  }
  // For long lists, a table over all dofs is faster than a set and a search.
  const places = new Int32Array(count).fill(-1);
  for (const list of lists) for (let p = 0; p < list.length; p++) places[list[p]] = 0;
  const sourceDofs = places.map((_, dof) => dof).filter((dof) => places[dof] === 0);
  sourceDofs.forEach((dof, k) => (places[dof] = k));
  return { sourceDofs, positions: lists.map((list) => list.map((dof) => places[dof])) };
}

/** The given rows of a matrix, without the columns that they do not reach. */
export function restrictMatrix(
  { re, im }: MatrixData,
  rows: ArrayLike<number>,
): { data: MatrixData; sourceDofs: Int32Array } {
  if (re instanceof CsrMatrix && (!im || im instanceof CsrMatrix)) {
    const parts = (im ? [re, im] : [re]).map((A) => A.selectRows(rows));
    const { sourceDofs, positions } = renumbered(
      parts.map((A) => A.columns),
      re.cols,
    );
    const [real, imaginary] = parts.map(
      (A, k) => new CsrMatrix(A.rows, sourceDofs.length, A.rowPointers, positions[k], A.values),
    );
    return { data: { re: real, im: imaginary }, sourceDofs };
  }
  const cols = shapeOf(re)[1];
  const pick = (A: AnyMatrix): AnyMatrix => {
    const all = dense(A);
    const picked = matrix(rows.length, cols);
    for (let k = 0; k < rows.length; k++) for (let j = 0; j < cols; j++) picked.set(k, j, all.get(rows[k], j));
    return picked;
  };
  return { data: { re: pick(re), im: im && pick(im) }, sourceDofs: new Int32Array(cols).map((_, j) => j) };
}

/** The rows of a real sparse matrix that are not zero. Undefined for other matrices. */
export function filledRows({ re, im }: MatrixData): Int32Array | undefined {
  if (im || !(re instanceof CsrMatrix)) return undefined;
  const rows: number[] = [];
  for (let i = 0; i < re.rows; i++) {
    let p = re.rowPointers[i];
    while (p < re.rowPointers[i + 1] && re.values[p] === 0) p++;
    if (p < re.rowPointers[i + 1]) rows.push(i);
  }
  return Int32Array.from(rows);
}
