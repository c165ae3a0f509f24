import { expect } from '@jest/globals';
import { ProjectionParameterFunctional } from '@mor/functions';
import { CsrMatrix, fromRows, toRows } from '@mor/linalg';
import { MatrixOperator, toMatrix } from '@mor/operators';
import { NdVectorSpace } from '@mor/vectorarrays';

export const plane = new NdVectorSpace(2);
export const mu = new ProjectionParameterFunctional('mu');
export const dense = (rows, options?) => new MatrixOperator(fromRows(rows), options);
export const sparse = (rows, options?) => new MatrixOperator(CsrMatrix.fromDense(fromRows(rows)), options);
export const rowsOf = (A, values?) => {
  const M = toMatrix(A, values);
  return toRows(M instanceof CsrMatrix ? M.toDense() : M);
};
export const close = (values) => values.map((value) => expect.closeTo(value, 10));
