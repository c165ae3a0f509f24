// The values at which reduced models are compared with full solves. Each sampler has seeds of its own, since a check
// at the points that steered the training would flatter the model.
import { Random } from '@mor/core';
import type { ParameterSpace } from './space.js';
import type { Mu } from './values.js';

/** No trainer draws with this seed, unless a job asks for it. */
const CHECK_SEED = 0x5eed_c4ec;
/** Keeps validation samples apart from those that a caller draws with a small seed to check the result. */
const VALIDATION_SEED = 0x5eed_0000;
const MAX_CORNERS = 32;

/** For the check of a finished model: the corners, and points spread over the inside that training never used. */
export function checkSamples(space: ParameterSpace): Mu[] {
  return cornersAndInside(space, Math.min(12 + 2 * space.parameters.dimension, 48), CHECK_SEED);
}

/** The few values whose errors tell a PGD when to stop. */
export function stoppingSamples(space: ParameterSpace, seed: number): Mu[] {
  return cornersAndInside(space, 4 * space.parameters.dimension, seed);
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
  const random = new Random(seed + VALIDATION_SEED * (round + 1));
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

function cornersAndInside(space: ParameterSpace, inside: number, seed: number): Mu[] {
  return [...space.corners({ limit: MAX_CORNERS, seed }), ...space.sampleLatinHypercube(inside, { seed })];
}
