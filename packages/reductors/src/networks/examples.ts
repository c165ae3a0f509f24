import { InputError, Random } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { Model } from '@mor/models';
import { checkLimits } from '../checks.js';

/** Parameter values, each alone for the full model to be run at, or with its known result. */
export type SampleSet<Result> = readonly (Mu | readonly [Mu, Result])[];

/** Where the validation set comes from. */
export interface ValidationOptions<Result> {
  readonly validationSet?: SampleSet<Result> | undefined;
  /** Without a validation set, this share of the training set is held back. Default: 0.1. */
  readonly validationRatio?: number | undefined;
  /** Picks which. */
  readonly seed?: number | undefined;
}

/** Parameter values, and their result if it was given. */
export interface Entry<Result> {
  readonly mu: Mu;
  readonly result: Result | undefined;
  /** For messages. */
  readonly label: string;
}

/** The checked samples of a reductor. */
export interface Entries<Result> {
  readonly parameters: Parameters;
  readonly training: readonly Entry<Result>[];
  readonly validation: readonly Entry<Result>[];
}

/** Checks both sets against the model's parameters or, with no model, against those of the first sample. */
export function checkedEntries<Result>(
  fom: Model | undefined,
  trainingSet: SampleSet<Result>,
  { validationSet, validationRatio = 0.1, seed }: ValidationOptions<Result>,
): Entries<Result> {
  const given = entriesOf(trainingSet, 'training');
  const held = validationSet && entriesOf(validationSet, 'validation');
  const sizeOf = (value: Mu[string]): number => (typeof value === 'object' && 'length' in value ? value.length : 1);
  const parameters =
    fom?.parameters ??
    new Parameters(Object.fromEntries(Object.entries(given[0].mu).map(([name, value]) => [name, sizeOf(value)])));
  for (const { mu, result, label } of [...given, ...(held ?? [])]) {
    if (!fom && result === undefined)
      throw new InputError(`${label} has no result. With no full model, give pairs [mu, result].`);
    try {
      parameters.check(mu);
    } catch (cause) {
      throw cause instanceof InputError ? new InputError(`${label}: ${cause.message}`, { cause }) : cause;
    }
  }
  if (held) return { parameters, training: given, validation: held };

  if (!(validationRatio > 0 && validationRatio < 1)) {
    throw new InputError(`validationRatio must lie between 0 and 1, not ${validationRatio}. Or give a validationSet.`);
  }
  if (given.length < 2) throw new InputError('One sample cannot serve both training and validation. Give more.');
  const count = Math.min(given.length - 1, Math.max(1, Math.round(validationRatio * given.length)));
  const chosen = new Set(new Random(seed).permutation(given.length).subarray(0, count));
  return {
    parameters,
    training: given.filter((_, i) => !chosen.has(i)),
    validation: given.filter((_, i) => chosen.has(i)),
  };
}

/** The times of the full model's results or, with no model, `count` even ones up to `T`. */
export function resultTimes(fom: Model | undefined, T: number | undefined, count: number): Float64Array {
  const own = fom?.times;
  if (!own) return evenTimes(T!, count);
  if (T === undefined || T === own[own.length - 1]) return own;
  throw new InputError(`T is ${T}, but the full model ends at ${own[own.length - 1]}. Leave T out.`);
}

/** `count` times from 0 to `T`. */
export function evenTimes(T: number, count: number): Float64Array {
  checkLimits({ 'The number of times': count });
  if (!(T > 0 && T < Infinity))
    throw new InputError(`With no full model, give the final time as a positive T, not ${T}.`);
  if (count < 2) throw new InputError(`A trajectory needs two times or more, not ${count}.`);
  return new Float64Array(count).map((_, k) => T * (k / (count - 1)));
}

function entriesOf<Result>(set: SampleSet<Result>, name: string): Entry<Result>[] {
  if (!(set?.length > 0)) throw new InputError(`The ${name} set is empty. Give a list of parameter values.`);
  const isPair = (item: Mu | readonly [Mu, Result]): item is readonly [Mu, Result] => Array.isArray(item);
  return set.map((item, i) => {
    const [mu, result] = isPair(item) ? item : [item, undefined];
    return { mu, result, label: `Sample ${i} of the ${name} set` };
  });
}
