import { InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { CsrMatrix, matrix, type Matrix, type MatrixData, rowMajor } from '@mor/linalg';
import type { VectorArray } from '@mor/vectorarrays';
import type { Operator } from '../interface/operator.js';

/** A real matrix, dense or sparse. */
export type AnyMatrix = Matrix | CsrMatrix;

/** A dense matrix that may be complex. */
export interface DenseData {
  readonly re: Matrix;
  readonly im?: Matrix | undefined;
}

/** No dense matrix of more entries than this is made from an operator that does not hold one. */
const MAX_DENSE_ENTRIES = 1 << 26;

/** Rows and columns. */
export function shapeOf(A: AnyMatrix): readonly number[] {
  return A instanceof CsrMatrix ? [A.rows, A.cols] : A.shape;
}

/** The stored entries, for reading. */
function storedEntries(A: AnyMatrix): Float64Array {
  return A instanceof CsrMatrix ? A.values : rowMajor(A);
}

/** `A` itself if it is sparse. */
export function sparse(A: AnyMatrix): CsrMatrix {
  return A instanceof CsrMatrix ? A : CsrMatrix.fromDense(A);
}

/** `A` itself if it is dense. */
export function dense(A: AnyMatrix): Matrix {
  return A instanceof CsrMatrix ? A.toDense() : A;
}

/** A new matrix, `factor` times `A`. */
export function scaled(A: AnyMatrix, factor: number): AnyMatrix {
  const entries = storedEntries(A).slice();
  for (let p = 0; p < entries.length; p++) entries[p] *= factor;
  return A instanceof CsrMatrix ? A.withValues(entries) : matrix(A.shape[0], A.shape[1], entries);
}

/** The transpose, without conjugation. Dense parts are views. */
export function transposed({ re, im }: MatrixData): MatrixData {
  const flip = (A: AnyMatrix): AnyMatrix => (A instanceof CsrMatrix ? A.transpose() : A.transpose(1, 0));
  return { re: flip(re), im: im && flip(im) };
}

/** The conjugate transpose. */
export function adjointOf({ re, im }: MatrixData): MatrixData {
  return transposed({ re, im: im && scaled(im, -1) });
}

/** Drops an imaginary part that is zero. */
export function withoutZeroImaginary(data: MatrixData): MatrixData {
  return !data.im || storedEntries(data.im).some((value) => value !== 0) ? data : { re: data.re };
}

/** The vectors of `U` as rows, for reading only: they may be the array's own memory. */
export function entriesOf(U: VectorArray): DenseData {
  return U.isComplex ? U.toNdarrayComplex({ copy: false }) : { re: U.toNdarray({ copy: false }) };
}

/** The matrix of a linear operator, found by applying it to unit vectors. */
export function probeMatrix(operator: Operator, mu: Mu | undefined): MatrixData {
  const rows = operator.range.dim;
  const cols = operator.source.dim;
  if (Math.max(rows, cols) * cols > MAX_DENSE_ENTRIES) {
    throw new InputError(
      `${operator.name} has no matrix of its own, and at ${rows} × ${cols} it is too large for a dense one. Give it explicitMatrix.`,
    );
  }
  return transposed(entriesOf(operator.asRangeArray(mu)));
}
