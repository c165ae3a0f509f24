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

/** The samples that have a full solution to trust. If the model loses stability somewhere, it warns of that. */
export function stableSamples(space: ParameterSpace, unstable: PgdResult['unstable'], log: RunLog): Mu[] {
  const all = checkSamples(space);
  if (!unstable) return all;
  const stable = all.filter((mu) => !unstable.contains(mu));
  const fault = `no stable equilibrium exists ${unstable.describe()}: the body buckles, or is compressed past the limit of its law.`;
  if (stable.length === 0) throw new ComputationError(`${fault} That leaves nothing to check. Narrow the ranges.`);
  log.warn(
    `${fault} Do not trust the model there. The check leaves out the ${all.length - stable.length} of its ` +
      `${all.length} samples that lie in that part. Narrow the ranges to avoid it.`,
  );
  return stable;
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
