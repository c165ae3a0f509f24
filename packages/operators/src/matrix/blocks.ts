import { CsrMatrix, type MatrixData } from '@mor/linalg';
import { type AnyMatrix, dense, scaled, shapeOf, sparse } from './data.js';

/** A matrix, and where its first entry lies in a larger one. */
export interface PlacedMatrix {
  readonly block: AnyMatrix;
  readonly row: number;
  readonly column: number;
}

/** A matrix that is zero outside the given blocks. It is dense if they all are, and cover half of it. */
export function joinBlocks(rows: number, cols: number, blocks: readonly PlacedMatrix[]): AnyMatrix {
  const parts = blocks.map(({ block }) => sparse(block));
  const count = parts.reduce((sum, part) => sum + part.nnz, 0);
  const i = new Int32Array(count);
  const j = new Int32Array(count);
  const values = new Float64Array(count);
  let next = 0;
  parts.forEach((part, b) => {
    values.set(part.values, next);
    for (let row = 0; row < part.rows; row++) {
      for (let p = part.rowPointers[row]; p < part.rowPointers[row + 1]; p++, next++) {
        i[next] = blocks[b].row + row;
        j[next] = blocks[b].column + part.columns[p];
      }
    }
  });
  const joined = CsrMatrix.fromTriplets(rows, cols, i, j, values);
  const allDense = blocks.every(({ block }) => !(block instanceof CsrMatrix));
  return allDense && 2 * count >= rows * cols ? dense(joined) : joined;
}

/** [[A, -B], [B, A]], which acts on (x, y) as A + iB does on x + iy. Its transpose acts as the adjoint. */
export function realForm({ re, im }: MatrixData): AnyMatrix {
  if (!im) return re;
  const [rows, cols] = shapeOf(re);
  return joinBlocks(2 * rows, 2 * cols, [
    { block: re, row: 0, column: 0 },
    { block: scaled(im, -1), row: 0, column: cols },
    { block: im, row: rows, column: 0 },
    { block: re, row: rows, column: cols },
  ]);
}
