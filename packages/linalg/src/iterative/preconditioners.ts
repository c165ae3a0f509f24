import { ComputationError } from '@mor/core';
import { squareSize } from '../dense/checks.js';
import { checkFinite } from '../lu/equilibrate.js';
import type { CsrMatrix } from '../sparse/csr.js';
import type { LinearMap } from './iteration.js';

/** The preconditioner that divides by the diagonal. */
export function jacobi(A: CsrMatrix): LinearMap {
  squareSize(A, 'A preconditioner');
  checkFinite(A);
  const inverses = A.diagonal().map((value, row) => invertPivot(value, row, 'The Jacobi preconditioner'));
  return (x, out) => {
    for (let i = 0; i < inverses.length; i++) out[i] = x[i] * inverses[i];
  };
}

/** The incomplete LU preconditioner with the pattern of `A`. For a symmetric matrix it is symmetric. */
export function ilu0(A: CsrMatrix): LinearMap {
  const n = squareSize(A, 'A preconditioner');
  checkFinite(A);
  const { rowPointers, columns } = A;
  const values = A.values.slice();
  const diagonalAt = new Int32Array(n);
  const inverses = new Float64Array(n);
  // Positions left by earlier rows lie before the current one, so they need no clearing.
  const position = new Int32Array(n).fill(-1);
  for (let i = 0; i < n; i++) {
    const [start, end] = [rowPointers[i], rowPointers[i + 1]];
    for (let p = start; p < end; p++) position[columns[p]] = p;
    for (let p = start; p < end && columns[p] < i; p++) {
      const k = columns[p];
      const factor = (values[p] *= inverses[k]);
      for (let q = diagonalAt[k] + 1; q < rowPointers[k + 1]; q++) {
        if (position[columns[q]] >= start) values[position[columns[q]]] -= factor * values[q];
      }
    }
    diagonalAt[i] = position[i];
    inverses[i] = invertPivot(position[i] < start ? 0 : values[position[i]], i, 'ILU(0)');
  }
  return (x, out) => {
    for (let i = 0; i < n; i++) {
      let sum = x[i];
      for (let p = rowPointers[i]; p < diagonalAt[i]; p++) sum -= values[p] * out[columns[p]];
      out[i] = sum;
    }
    for (let i = n - 1; i >= 0; i--) {
      let sum = out[i];
      for (let p = diagonalAt[i] + 1; p < rowPointers[i + 1]; p++) sum -= values[p] * out[columns[p]];
      out[i] = sum * inverses[i];
    }
  };
}

function invertPivot(pivot: number, row: number, method: string): number {
  if (Number.isFinite(pivot) && Number.isFinite(1 / pivot)) return 1 / pivot;
  throw new ComputationError(
    `${method} cannot divide by the pivot ${pivot} in row ${row}. Use sparseLu, which pivots.`,
  );
}
