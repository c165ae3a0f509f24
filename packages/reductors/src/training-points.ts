import type { Mu, Parameters } from '@mor/functions';

/** Kept beside the reductors, since a greedy search takes those of users too. */
const trainingSets = new WeakMap<object, Mu[]>();

/** Remembers that these values have steered the basis of `reductor`. */
export function noteTrainingSet(reductor: object, trainingSet: readonly Mu[]): void {
  trainingSets.set(reductor, (trainingSets.get(reductor) ?? []).concat(trainingSet));
}

/** A test of whether a value was in a training set of `reductor`. */
export function wasTrainedOn(reductor: object, parameters: Parameters): (mu: Mu) => boolean {
  const key = (mu: Mu): string => parameters.flatten(parameters.pick(mu)).join();
  const known = new Set(trainingSets.get(reductor)?.map(key));
  return (mu) => known.has(key(mu));
}
