import { checkOptions, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { Model } from '@mor/models';
import type { VectorArray } from '@mor/vectorarrays';
import { checkSamples } from '../checks.js';
import { type ErrorNorm, normOfAll } from '../error-norm.js';
import type { ExtensionOptions } from '../projection/reductor.js';
import { noteTrainingSet } from '../training-points.js';
import {
  type ErrorIndicator,
  GREEDY_OPTIONS,
  type GreedyHistory,
  weakGreedy,
  type WeakGreedyOptions,
} from './weak-greedy.js';

/** What `rbGreedy` needs of a reductor. */
export interface GreedyReductor<Rom extends Model> {
  reduce(): Rom;
  reconstruct(u: VectorArray): VectorArray;
  /** Returns how many vectors were added. */
  extendBasis(U: VectorArray, options?: ExtensionOptions): number;
  /** A quicker way to the last entry of `reduce().estimateError(mu)`. */
  errorIndicator?(): ErrorIndicator | undefined;
}

/** Options of `rbGreedy`. */
export interface RbGreedyOptions extends WeakGreedyOptions {
  /** With false, the full model is solved once for each training value, and true errors steer. Default: true. */
  readonly useErrorEstimator?: boolean | undefined;
  /** The norm of a true error, or of each of its vectors; then the largest counts. Default: the Euclidean norm. */
  readonly errorNorm?: ErrorNorm | undefined;
  /** Default: Gram-Schmidt for a stationary model, and the first POD mode for a trajectory (POD-greedy). */
  readonly extension?: ExtensionOptions | undefined;
}

/**
 * Builds a reduced basis from the solutions at which the reduced model is worst. It extends the basis of `reductor`.
 * For trajectories this is the POD-greedy method of Haasdonk and Ohlberger (2008).
 */
export function rbGreedy<Rom extends Model>(
  fom: Model,
  reductor: GreedyReductor<Rom>,
  trainingSet: readonly Mu[],
  options: RbGreedyOptions = {},
): GreedyHistory & { readonly rom: Rom } {
  checkOptions('rbGreedy', options, [...GREEDY_OPTIONS, 'useErrorEstimator', 'errorNorm', 'extension']);
  checkSamples('The training set', trainingSet);
  const { useErrorEstimator = true, errorNorm = (error) => error.norm(), extension, ...limits } = options;
  for (const mu of trainingSet) fom.parameters.check(mu);
  const solutions = new Map<Mu, VectorArray>();
  const solutionAt = (mu: Mu): VectorArray => solutions.get(mu) ?? solutions.set(mu, fom.solve(mu)).get(mu)!;

  const estimate = (): ErrorIndicator => {
    const quick = reductor.errorIndicator?.();
    if (quick) return quick;
    const rom = reductor.reduce();
    if (!rom.errorEstimator) {
      throw new InputError(
        'The reduced model has no error estimator to steer the search. Use CoerciveRBReductor or ParabolicRBReductor, or pass useErrorEstimator: false.',
      );
    }
    return (samples) => Float64Array.from(samples, (mu) => rom.estimateError(mu).at(-1)!);
  };
  const trueError = (): ErrorIndicator => {
    const rom = reductor.reduce();
    return (samples) =>
      Float64Array.from(samples, (mu) => {
        const error = reductor.reconstruct(rom.solve(mu)).axpy(-1, solutionAt(mu));
        const size = normOfAll(errorNorm, error);
        error.release();
        return size;
      });
  };
  const extend = (mu: Mu): boolean => {
    const U = solutions.get(mu)?.copy() ?? fom.solve(mu);
    const added = reductor.extendBasis(U, { method: fom.times ? 'pod' : 'gramSchmidt', ...extension });
    U.release();
    return added > 0;
  };

  const history = weakGreedy({ indicator: useErrorEstimator ? estimate : trueError, extend }, trainingSet, limits);
  for (const U of solutions.values()) U.release();
  noteTrainingSet(reductor, trainingSet);
  return { ...history, rom: reductor.reduce() };
}
