import { checkOptions, ComputationError, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { axpy, norm } from '@mor/linalg';
import type { SurrogateError } from './data.js';
import { firstNotFinite } from './numbers.js';
import { relativeErrors } from './relative-errors.js';
import type { Surrogate } from './surrogate.js';

/** How a surrogate compares with full solves. */
export interface SurrogateCheck extends SurrogateError {
  /** The sample with the largest error. */
  readonly worst: Mu;
  /** One per sample. */
  readonly errors: Float64Array;
}

/** Options of `checkSurrogate`. */
export interface CheckOptions {
  /** Shares out the samples, as a `Sweep` of the reductors does. Two numbers come back from each. */
  readonly sweep?: { map(count: number, task: (index: number) => Float64Array): Float64Array[] } | undefined;
}

/**
 * Measures the relative nodal l2 error against `solve`, which returns all dofs, time after time in a transient model.
 * Where the true solution vanishes beside the others, the error is relative to their median norm.
 * If all vanish, any other answer than zero has error 1.
 */
export function checkSurrogate(
  surrogate: Surrogate,
  solve: (mu: Mu) => Float64Array,
  samples: readonly Mu[],
  options: CheckOptions = {},
): SurrogateCheck {
  checkOptions('checkSurrogate', options, ['sweep']);
  const { sweep } = options;
  const { dofs } = surrogate;
  if (samples.length === 0) throw new InputError('A check needs a sample. For a model with no parameters, give [{}].');
  if (dofs === 0) throw new InputError('This model holds outputs only, so it has no solution to check.');
  const times = [...(surrogate.data.times ?? [undefined])];
  const difference = new Float64Array(times.length * dofs);
  const compare = (mu: Mu): Float64Array => {
    times.forEach((time, k) => surrogate.solve(mu, { time, out: difference.subarray(k * dofs, (k + 1) * dofs) }));
    const truth = solve(mu);
    if (truth.length !== difference.length) {
      throw new InputError(`The full solution has ${truth.length} values, and the surrogate's ${difference.length}.`);
    }
    if (firstNotFinite(truth) >= 0) {
      throw new ComputationError(
        `The full solution is not finite at ${JSON.stringify(mu)}, so nothing can be checked.`,
      );
    }
    axpy(-1, truth, difference);
    return Float64Array.of(norm(difference), norm(truth));
  };
  const pairs = sweep ? sweep.map(samples.length, (i) => compare(samples[i])) : samples.map(compare);
  const errors = relativeErrors(pairs);
  const max = errors.reduce((a, b) => Math.max(a, b));
  const mean = Math.min(max, errors.reduce((a, b) => a + b) / errors.length);
  return { max, mean, samples: samples.length, worst: samples[errors.indexOf(max)], errors };
}
