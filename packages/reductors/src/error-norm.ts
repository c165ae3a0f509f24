import { InputError } from '@mor/core';
import type { VectorArray } from '@mor/vectorarrays';
import { largest } from './dense.js';

/** Gives one norm for a whole array, or one for each of its vectors. */
export type ErrorNorm = (U: VectorArray) => number | ArrayLike<number>;

/** The norm of a solution or a trajectory. Of one norm for each vector, the largest counts. */
export function normOfAll(errorNorm: ErrorNorm, U: VectorArray): number {
  return largest(checkedNorms(errorNorm, U));
}

/** The norm of each vector. A norm of whole arrays is given them one by one. */
export function normOfEach(errorNorm: ErrorNorm, U: VectorArray): ArrayLike<number> {
  const norms = checkedNorms(errorNorm, U);
  if (norms.length === U.length) return norms;
  return new Float64Array(U.length).map((_, i) => normOfAll(errorNorm, U.at(i)));
}

function checkedNorms(errorNorm: ErrorNorm, U: VectorArray): ArrayLike<number> {
  if (typeof errorNorm !== 'function') {
    throw new InputError('errorNorm must be a function of a VectorArray. inducedNorm(product) makes one of a product.');
  }
  if (U.length === 0) return [];
  const result = errorNorm(U) as ReturnType<ErrorNorm> | undefined;
  const norms = typeof result === 'number' ? [result] : Array.from(result ?? []);
  if (norms.length !== 1 && norms.length !== U.length) {
    throw new InputError(
      `errorNorm must return a number, or one for each of the ${U.length} vectors, but it returned ${norms.length}.`,
    );
  }
  const bad = norms.findIndex((norm) => !(norm >= 0));
  if (bad >= 0) throw new InputError(`errorNorm returned ${norms[bad]}, but a norm is a number, 0 or more.`);
  return norms;
}
