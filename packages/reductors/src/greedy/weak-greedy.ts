import { checkOptions, ComputationError, type ProgressOption } from '@mor/core';
import type { Mu } from '@mor/functions';
import { checkLimits, checkSamples, checkTolerances } from '../checks.js';
import { argmax } from '../dense.js';
import { serialSweep, type Sweep, type SweepOption } from '../sweep.js';

/** When a greedy search ends. It also ends when an extension adds nothing. */
export interface GreedyLimits {
  /** Ends once the largest error is at most this. Default: 0. */
  readonly atol?: number | undefined;
  /** Ends once the largest error is at most this share of the first. Default: 0. */
  readonly rtol?: number | undefined;
  /** Default: no limit. */
  readonly maxExtensions?: number | undefined;
}

/** Options of `weakGreedy`. */
export interface WeakGreedyOptions extends GreedyLimits, ProgressOption, SweepOption {}

/** Measures an error at each of some parameter values. */
export type ErrorIndicator = (samples: readonly Mu[]) => Float64Array;

/** An approximation that a greedy search improves. */
export interface GreedyApproximation {
  /** The measure of the present error. It is asked for again after each extension. */
  indicator(): ErrorIndicator;
  /** Improves the approximation at `mu`. Returns whether anything changed. */
  extend(mu: Mu): boolean;
}

/** The course of a greedy search. Entry n of each list is for the state after n extensions, the last included. */
export interface GreedyHistory {
  /** The largest error over the training set. */
  readonly maxErrors: number[];
  /** Where it was. */
  readonly maxErrorMus: Mu[];
  readonly extensions: number;
}

/** The names of `WeakGreedyOptions`. */
export const GREEDY_OPTIONS = ['atol', 'rtol', 'maxExtensions', 'sweep', 'onProgress'];

/** Samples are shared out in at most so many bundles. */
const BUNDLES = 64;

/** Extends an approximation again and again where its indicator is largest. */
export function weakGreedy(
  approximation: GreedyApproximation,
  trainingSet: readonly Mu[],
  options: WeakGreedyOptions = {},
): GreedyHistory {
  checkOptions('weakGreedy', options, GREEDY_OPTIONS);
  const { atol = 0, rtol = 0, maxExtensions = Infinity, sweep = serialSweep, onProgress } = options;
  checkTolerances({ atol, rtol });
  checkLimits({ maxExtensions });
  checkSamples('The training set', trainingSet);
  const maxErrors: number[] = [];
  const maxErrorMus: Mu[] = [];
  for (let extensions = 0; ; extensions++) {
    const errors = sweepIndicator(sweep, trainingSet, approximation.indicator());
    const broken = errors.findIndex(Number.isNaN);
    if (broken >= 0) throw new ComputationError(`The error is not a number at ${JSON.stringify(trainingSet[broken])}.`);
    const worst = argmax(errors);
    const error = errors[worst];
    maxErrors.push(error);
    maxErrorMus.push(trainingSet[worst]);
    const total = Number.isFinite(maxExtensions) ? maxExtensions : undefined;
    onProgress?.({ stage: 'greedy', done: extensions, total, detail: `largest error ${error.toExponential(2)}` });
    const done = error <= atol || (error < Infinity && error <= rtol * maxErrors[0]) || extensions >= maxExtensions;
    if (done || !approximation.extend(trainingSet[worst])) return { maxErrors, maxErrorMus, extensions };
  }
}

/** The indicator at all samples. With the same samples again, each goes to the same process. */
export function sweepIndicator(
  sweep: Sweep,
  samples: readonly Mu[],
  indicator: ErrorIndicator,
  least = 1,
): Float64Array {
  const size = Math.max(least, Math.ceil(samples.length / BUNDLES));
  const bundles = sweep.map(Math.ceil(samples.length / size), (k) =>
    indicator(samples.slice(k * size, (k + 1) * size)),
  );
  const all = new Float64Array(samples.length);
  bundles.forEach((values, k) => all.set(values, k * size));
  return all;
}
