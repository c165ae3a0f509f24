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

/** The given rows of a matrix, without the columns that they do not reach. */
export function restrictMatrix(
  { re, im }: MatrixData,
  rows: ArrayLike<number>,
): { data: MatrixData; sourceDofs: Int32Array } {
  if (re instanceof CsrMatrix && (!im || im instanceof CsrMatrix)) {
    const parts = (im ? [re, im] : [re]).map((A) => A.selectRows(rows));
    const sourceDofs = unionOf(parts.map((A) => A.columns));
    const [real, imaginary] = parts.map(
      (A) => new CsrMatrix(A.rows, sourceDofs.length, A.rowPointers, positionsIn(sourceDofs, A.columns), A.values),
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
