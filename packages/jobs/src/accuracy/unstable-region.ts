import type { Mu, ParameterSpace } from '@mor/functions';
import type { UntrustedRegion } from '@mor/surrogate';
import type { Reduction } from '../methods/method.js';

/** The samples of a check lie far apart, so each that fails stands for this share of every range around it. */
const SAMPLE_MARGIN = 0.25;
const REASON = 'no stable equilibrium was found nearby. The body buckles, or is compressed past the limit of its law.';

/** Where training found no stable equilibrium, joined with the samples at which the check found none. */
export function unstableRegion(
  space: ParameterSpace,
  trained: Reduction['unstable'],
  failed: readonly Mu[],
): UntrustedRegion {
  const { reason = REASON, points = [], margin = SAMPLE_MARGIN } = trained?.region ?? {};
  return { reason, margin, points: [...points, ...failed.map((mu) => [...space.parameters.flatten(mu)])] };
}
