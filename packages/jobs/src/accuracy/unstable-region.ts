import type { Mu } from '@mor/functions';
import type { UntrustedRegion } from '@mor/surrogate';
import type { Reduction } from '../methods/method.js';
import type { FullProblem } from '../problem.js';

/** The samples of a check lie far apart, so each that fails stands for this share of every range around it. */
const SAMPLE_MARGIN = 0.25;
const REASON = 'no stable equilibrium was found nearby. The body buckles, or is compressed past the limit of its law.';

/** What can keep a body from having a temperature. */
export const HEAT_FAULTS = 'it runs away, falls below absolute zero, or takes a value of u out of its range.';

/** Where training found no stable equilibrium, joined with the samples at which the check found none. */
export function unstableRegion(
  { space, physics }: FullProblem,
  trained: Reduction['unstable'],
  failed: readonly Mu[],
): UntrustedRegion {
  const { reason = REASON, points = [], margin = SAMPLE_MARGIN } = trained?.region ?? {};
  const named = physics?.kind === 'heat' ? `no temperature was found nearby: ${HEAT_FAULTS}` : reason;
  return { reason: named, margin, points: [...points, ...failed.map((mu) => [...space.parameters.flatten(mu)])] };
}
