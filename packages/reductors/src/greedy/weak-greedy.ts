import { ComputationError, InputError, type ProgressOption } from '@mor/core';
import type { Mu } from '@mor/functions';
import { checkLimits, checkTolerances } from '../checks.js';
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

/** An approximation that a greedy search improves. */
export interface GreedyApproximation {
  /** Returns the measure of the present error at `trainingSet[index]`. It is asked for again after each extension. */
  indicator(): (mu: Mu, index: number) => number;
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

/** Quick tasks are shared out in about so many bundles. */
const BUNDLES = 256;

/** Extends an approximation again and again where its indicator is largest. */
export function weakGreedy(
  approximation: GreedyApproximation,
  trainingSet: readonly Mu[],
  { atol = 0, rtol = 0, maxExtensions = Infinity, sweep = serialSweep, onProgress }: WeakGreedyOptions = {},
): GreedyHistory {
  checkTolerances({ atol, rtol });
  checkLimits({ maxExtensions });
  if (trainingSet.length === 0) {
    throw new InputError('The training set is empty. For a model with no parameters, give [{}].');
  }
  const maxErrors: number[] = [];
  const maxErrorMus: Mu[] = [];
  for (let extensions = 0; ; extensions++) {
    const indicator = approximation.indicator();
    const errors = sweepNumbers(sweep, trainingSet.length, (index) => indicator(trainingSet[index], index));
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

/** One number from each of `count` quick tasks. For equal counts, each task goes to the same process. */
export function sweepNumbers(sweep: Sweep, count: number, task: (index: number) => number): Float64Array {
  const size = Math.max(1, Math.ceil(count / BUNDLES));
  const bundles = sweep.map(Math.ceil(count / size), (bundle) => {
    const values = new Float64Array(Math.min(size, count - bundle * size));
    for (let k = 0; k < values.length; k++) values[k] = task(bundle * size + k);
    return values;
  });
  const all = new Float64Array(count);
  bundles.forEach((values, bundle) => all.set(values, bundle * size));
  return all;
}
