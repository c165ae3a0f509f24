import { ComputationError } from '@mor/core';
import type { Mu, ParameterSpace } from '@mor/functions';
import type { PgdResult } from '@mor/neurom';
import { checkSurrogate, type Surrogate, type SurrogateCheck } from '@mor/surrogate';
import type { RunLog } from './run-log.js';

/** No trainer draws with this seed, unless a job asks for it. */
const CHECK_SEED = 0x5eed_c4ec;
const MAX_CORNERS = 32;

/** The corners of the space, and points spread over its inside that training never used. */
export function checkSamples(space: ParameterSpace): Mu[] {
  const inside = Math.min(12 + 2 * space.parameters.dimension, 48);
  return [
    ...space.corners({ limit: MAX_CORNERS, seed: CHECK_SEED }),
    ...space.sampleLatinHypercube(inside, { seed: CHECK_SEED }),
  ];
}

/**
 * Compares a model with the full solves that can be trusted, and warns of the others.
 * A nonlinear model has none in the region that training found `unstable`, and may lack one elsewhere.
 */
export function checkWhereStable(
  surrogate: Surrogate,
  solve: (mu: Mu) => Float64Array,
  { space, linear, unstable }: { space: ParameterSpace; linear: boolean } & Pick<PgdResult, 'unstable'>,
  log: RunLog,
): SurrogateCheck {
  const all = checkSamples(space);
  if (linear) return check(surrogate, solve, all, log);
  log.stage('check');
  const candidates = all.filter((mu) => !unstable?.contains(mu));
  const attempt = (i: number): Float64Array => {
    log.onProgress({ stage: 'check', done: i, total: candidates.length });
    try {
      return solve(candidates[i]);
    } catch (error) {
      if (error instanceof ComputationError) return new Float64Array(0);
      throw error;
    }
  };
  const solutions = log.sweep?.map(candidates.length, attempt) ?? candidates.map((_, i) => attempt(i));
  const stable = candidates.filter((_, i) => solutions[i].length > 0);
  const failed = candidates.find((mu) => !stable.includes(mu));
  const places = [...(unstable ? [unstable.describe()] : []), ...(failed ? [`at ${describeMu(failed)}`] : [])];
  if (places.length > 0) {
    const fault = `no stable equilibrium was found ${places.join(', nor ')}: the body buckles, or is compressed past the limit of its law.`;
    if (stable.length === 0) throw new ComputationError(`${fault} That leaves nothing to check. Narrow the ranges.`);
    log.warn(
      `${fault} Do not trust the model there. The check leaves out ${all.length - stable.length} of its ` +
        `${all.length} samples for that reason. Narrow the ranges to avoid it.`,
    );
  }
  return checkSurrogate(surrogate, (mu) => solutions[candidates.indexOf(mu)], stable);
}

/** Compares a model with full solves. */
export function check(
  surrogate: Surrogate,
  solve: (mu: Mu) => Float64Array,
  samples: readonly Mu[],
  log: RunLog,
): SurrogateCheck {
  log.stage('check');
  let done = 0;
  const solveAndReport = (mu: Mu): Float64Array => {
    log.onProgress({ stage: 'check', done: done++, total: samples.length });
    return solve(mu);
  };
  return checkSurrogate(surrogate, solveAndReport, samples, { sweep: log.sweep });
}

/** Parameter values for a message, such as `E = 0.001, theta = 6.29`. */
export function describeMu(mu: Mu): string {
  const short = (value: number): number => Number(value.toPrecision(4));
  return Object.entries(mu)
    .map(
      ([name, value]) =>
        `${name} = ${typeof value === 'number' ? short(value) : Array.from(value as ArrayLike<number>, short).join(' ')}`,
    )
    .join(', ');
}
