import { InputError, Random } from '@mor/core';
import type { Mu, Parameters, ParameterSpace } from '@mor/functions';
import { norm } from '@mor/linalg';
import type { InnerProduct, VectorArray } from '@mor/vectorarrays';
import { largest } from '../dense.js';
import type { ReductionOptions } from './types.js';

/** Keeps these samples apart from those that a caller draws with a small seed to check the result. */
const SEED_OFFSET = 0x5eed0000;
/** A solution this much smaller than the largest is rounding noise, and no scale for an error. */
const NEGLIGIBLE = 1e-12;

/** The names of the options that every reduction to a tolerance takes. */
export const REDUCTION_OPTIONS = ['tolerance', 'maxModes', 'seed', 'sweep', 'onProgress'];
/** The default of `maxModes`. */
export const MAX_MODES = 150;

/** Refuses a request that no method can meet. */
export function checkRequest(parameters: Parameters, space: ParameterSpace, options: ReductionOptions): void {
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

/**
 * About `count` distinct values that probe the whole space: corners, the inside, and between them the edges and faces,
 * where errors peak. Zero counts as an end of a range that holds it, since other loads take over there.
 * Each `round` gives new values, but for the corners if there are few.
 */
export function validationSamples(
  space: ParameterSpace,
  count: number,
  { seed = 0, round = 0 }: { seed?: number | undefined; round?: number | undefined } = {},
): Mu[] {
  const { parameters, ranges } = space;
  const random = new Random(seed + SEED_OFFSET * (round + 1));
  const nextSeed = (): { seed: number } => ({ seed: random.integer(2 ** 31) });
  const axes = parameters.names.flatMap((name) =>
    new Array<readonly [number, number]>(parameters.sizes[name]).fill(ranges[name]),
  );
  const corners = space.corners({ limit: Math.ceil(count / 3), ...nextSeed() });
  const inside = space.sampleLatinHypercube(Math.ceil((count - corners.length) / 3), nextSeed());
  const mixed = space.sampleRandomly(Math.max(0, count - corners.length - inside.length), nextSeed()).map((mu) => {
    const atEnds = random.uniform(0, 0.9);
    const values = parameters.flatten(mu).map((value, k) => {
      const [low, high] = axes[k];
      const ends = low < 0 && high > 0 ? [low, 0, high] : [low, high];
      if (random.uniform() < atEnds) return ends[random.integer(ends.length)];
      // Over several decades, the solution changes most where even samples hardly fall.
      if (low > 0) return random.uniform() < 0.7 ? Math.min(high, low * (high / low) ** random.uniform()) : value;
      return high >= 0 && random.uniform() < 0.3 ? value * 1e-3 ** random.uniform() : value;
    });
    return parameters.unflatten(values);
  });
  return [...new Map([...corners, ...inside, ...mixed].map((mu) => [parameters.flatten(mu).join(), mu])).values()];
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

/** Distance over norm for each pair, as `checkSurrogate` has it: where a solution vanishes, over the median norm. */
export function relativeErrors(pairs: readonly Float64Array[]): Float64Array {
  const norms = Float64Array.from(pairs, (pair) => pair[1]);
  const noise = NEGLIGIBLE * largest(norms);
  const sizeable = norms.filter((size) => size > noise).sort();
  const median = sizeable[(sizeable.length - 1) >> 1];
  return Float64Array.from(pairs, ([distance, size]) =>
    sizeable.length === 0 ? Math.sign(distance) : distance / (size > noise ? size : median),
  );
}
