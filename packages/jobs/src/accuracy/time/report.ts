import { describeMu, percent } from '../../describe.js';
import type { FullProblem } from '../../problem.js';
import type { RunLog } from '../../run-log.js';
import type { Study } from '../../study.js';
import type { Stated } from '../stated.js';

/** Says how many steps were chosen, and returns whether they miss the job's tolerance. */
export function reportSteps(problem: FullProblem, stated: Stated, { toml, time }: Study, log: RunLog): boolean {
  const { times } = problem.model;
  if (!time || !times) return false;
  log.note(`Time: ${times.length - 1} steps of second order.`);
  const fault = problem.missedSteps ?? missedElsewhere(stated, time.tolerance);
  if (fault) log.warn(toml.message(['time', 'tolerance'], `time.tolerance = ${time.tolerance} was missed: ${fault}`));
  return fault !== undefined;
}

/** The estimate has samples of its own, which the choice of the steps never saw. */
function missedElsewhere({ quantities }: Stated, tolerance: number): string | undefined {
  for (const [name, { worst }] of quantities) {
    if (!worst.time || worst.time.share <= tolerance) continue;
    const { share, mu, time } = worst.time;
    return `"${name}" is off by ${percent(share)} at ${describeMu({ ...mu, t: time! })}. Narrow the ranges, or set time.steps.`;
  }
  return undefined;
}
