import { ComputationError } from '@mor/core';

/** A matrix has no inverse, as far as double precision can tell. */
export class SingularMatrixError extends ComputationError {
  override name = 'SingularMatrixError';
  /** The row at fault, in the caller's numbering. */
  readonly index: number;

  constructor(
    index: number,
    message = `The matrix is singular: row ${index} is zero, or a combination of other rows. Check for a missing boundary condition or an unused unknown.`,
  ) {
    super(message);
    this.index = index;
  }
}

/** A Cholesky factorisation met a pivot that is negative, or zero up to rounding. */
export class NotPositiveDefiniteError extends SingularMatrixError {
  override name = 'NotPositiveDefiniteError';

  constructor(
    index: number,
    message = `The matrix is not positive definite: the pivot of row ${index} is negative, or zero up to rounding. Check for a missing boundary condition or a coefficient that is not positive.`,
  ) {
    super(index, message);
  }
}
