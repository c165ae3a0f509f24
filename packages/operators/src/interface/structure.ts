import { type Complex, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { CsrMatrix, matrix, type Matrix, type MatrixData } from '@mor/linalg';
import { probeMatrix, withoutZeroImaginary } from '../matrix/data.js';
import type { AffineTerm, Operator } from './operator.js';

/** The terms of `operator` = Σ θ(μ) A, where no A has parameters. Undefined if it does not have that form. */
export function affineTerms(operator: Operator): AffineTerm[] | undefined {
  return operator.affineTerms();
}

/** The matrix of a linear operator at `mu`: sparse if all its parts are. It may be the operator's own, so only read it. */
export function toMatrix(operator: Operator, mu?: Mu): Matrix | CsrMatrix {
  const { re, im } = matrixData(operator, mu);
  if (im)
    throw new InputError(`The matrix of ${operator.name} is complex. Call toMatrixComplex, which returns both parts.`);
  return re;
}

/** Both parts of `toMatrix`. */
export function toMatrixComplex(operator: Operator, mu?: Mu): Complex<Matrix | CsrMatrix> {
  const { re, im } = matrixData(operator, mu);
  if (im) return { re, im };
  return {
    re,
    im: re instanceof CsrMatrix ? re.withValues(new Float64Array(re.nnz)) : matrix(re.shape[0], re.shape[1]),
  };
}

/** The matrix of a linear operator, with an imaginary part only if that is not zero. */
export function matrixData(operator: Operator, mu?: Mu): MatrixData {
  if (!operator.linear) throw new InputError(`${operator.name} is not linear, so it has no matrix. Take its Jacobian.`);
  return withoutZeroImaginary(knownMatrix(operator, mu) ?? probeMatrix(operator, mu));
}

/** The matrix of an operator, if it is known without applying the operator. */
export function knownMatrix(operator: Operator, mu?: Mu): MatrixData | undefined {
  return operator.linear ? operator.assemble(mu).explicitMatrix() : undefined;
}
