import { ComputationError, InputError } from '@mor/core';
import { type Matrix, SingularMatrixError } from '@mor/linalg';
import type { Operator } from '../interface/operator.js';

/** An equation with an operator could not be solved. */
export class InversionError extends ComputationError {
  override name = 'InversionError';
  /** The row at fault, if the operator is singular and the solver can tell. */
  readonly index: number | undefined;

  constructor(message: string, { index, cause }: { index?: number | undefined; cause?: unknown } = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.index = index;
  }
}

/** Newton's method found no solution. */
export class NewtonError extends InversionError {
  override name = 'NewtonError';
}

/** A Jacobian was asked of an operator that has none. */
export class NoJacobianError extends InputError {}

/** What to throw when a solve with `operator` has failed with `error`. */
export function inversionFailure(operator: Operator, error: unknown): unknown {
  if (!(error instanceof ComputationError) || error instanceof InversionError) return error;
  // A complex system is solved as a real one of twice the size.
  const index = error instanceof SingularMatrixError ? error.index % operator.range.dim : undefined;
  return new InversionError(`Cannot solve with ${operator.name}. ${error.message}`, { index, cause: error });
}

/** Only a square operator has an inverse. */
export function requireSquare({ name, source, range }: Operator): void {
  if (source.dim === range.dim) return;
  throw new InversionError(`${name} is ${range.dim} × ${source.dim}, so it has no inverse. Ask for leastSquares.`);
}

/** Returns its argument, unless that holds a NaN or an infinity. */
export function checkFinite(solutions: Matrix): Matrix {
  const { data } = solutions;
  let zero = 0;
  for (let p = 0; p < data.length; p++) zero += 0 * data[p];
  if (zero === 0) return solutions;
  throw new ComputationError(
    'The solution is not finite. Check the operator and the right-hand side for NaN or overflow.',
  );
}
