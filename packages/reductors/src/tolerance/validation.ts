import { InputError } from '@mor/core';
import type { Parameters, ParameterSpace } from '@mor/functions';
import { norm } from '@mor/linalg';
import type { InnerProduct, VectorArray } from '@mor/vectorarrays';
import { checkRanges } from '../checks.js';
import type { ReductionOptions } from './types.js';

/** The names of the options that every reduction to a tolerance takes. */
export const REDUCTION_OPTIONS = ['tolerance', 'maxModes', 'seed', 'sweep', 'onProgress'];
/** The default of `maxModes`. */
export const MAX_MODES = 150;

/** Refuses a request that no method can meet. */
export function checkRequest(parameters: Parameters, space: ParameterSpace, options: ReductionOptions): void {
  checkRanges('A reduction', space);
  const { tolerance, maxModes = MAX_MODES } = options;
  if (!(tolerance > 0 && tolerance < Infinity)) {
    throw new InputError(`The tolerance must be a positive number, such as 1e-4, not ${tolerance}.`);
  }
  if (!(maxModes >= 1 && (Number.isInteger(maxModes) || maxModes === Infinity))) {
    throw new InputError(`The most modes must be a whole number, 1 or more, not ${maxModes}.`);
  }
  checkSpace(parameters, space.parameters);
}

/** Refuses ranges that are not those of the model's parameters. Their order is free. */
export function checkSpace(parameters: Parameters, given: Parameters): void {
  const same = parameters.names.every((name) => given.sizes[name] === parameters.sizes[name]);
  if (same && given.dimension === parameters.dimension) return;
  throw new InputError(
    `The model has the parameters ${parameters.toString()}, but the ranges are for ${given.toString()}. Give one range for each.`,
  );
}

/** The norm of all vectors of `U` taken as one. */
export function trajectoryNorm(U: VectorArray, product?: InnerProduct): number {
  return norm(U.norm(product));
}

/** The nodal l2 distance of two solutions, and the norm of the first: a task's result for `relativeErrors`. */
export function distanceAndNorm(full: VectorArray, approximation: VectorArray): Float64Array {
  const difference = full.sub(approximation);
  const distance = trajectoryNorm(difference);
  difference.release();
  return Float64Array.of(distance, trajectoryNorm(full));
}
