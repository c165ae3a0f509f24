import type { CsrMatrix } from '@mor/linalg';
import { MatrixOperator, type MatrixOperatorOptions } from './matrix-operator.js';

/** The operator of a matrix that is symmetric by construction, which spares a pass over its entries. */
export function symmetricOperator(A: CsrMatrix, options: MatrixOperatorOptions): MatrixOperator {
  const operator = new MatrixOperator(A, options);
  operator.declareHermitian();
  return operator;
}
