import { ComputationError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { checkSamples } from '@mor/functions/internal';
import { checkSurrogate, type Surrogate, type SurrogateCheck } from '@mor/surrogate';
import type { Reduction } from '../methods/method.js';
import { type FullProblem, solveExactly } from '../problem.js';
import type { Outcome } from '../result/result.js';
import type { Run, RunLog } from '../run-log.js';
import { unstableRegion } from './unstable-region.js';
import { describeMu } from '../describe.js';

/** How a model compares with solutions of the true equations. */
export interface ReductionCheck extends SurrogateCheck {
  /** The largest relative residual of those solutions, if they were iterated only as far as the check needs. */
  readonly residual?: number | undefined;
}

/** Compares a model with full solves, at the corners of the space and at points that training never used. */
export function checkReduction(
  surrogate: Surrogate,
  problem: FullProblem,
  reduction: Reduction,
  run: Run,
): ReductionCheck {
  const { host, log } = run;
  log.stage('check');
  const isParametric = problem.space.parameters.dimension > 0;
  const samples = isParametric ? checkSamples(problem.space) : [{}];
  if (isParametric && !problem.model.linear) return checkWhereStable(surrogate, problem, reduction, samples, run);
  const iterated = isParametric ? reduction.solveExactly?.(samples) : undefined;
  if (iterated) {
    const solution = (mu: Mu): Float64Array => iterated.solution(samples.indexOf(mu));
    return { ...checkSurrogate(surrogate, solution, samples, { sweep: host.sweep }), residual: iterated.residual };
  }
  let done = 0;
  const solve = (mu: Mu): Float64Array => {
    log.onProgress({ stage: 'check', done: done++, total: samples.length });
    return solveExactly(problem, mu);
  };
  return checkSurrogate(surrogate, solve, samples, { sweep: host.sweep });
}

/**
 * Compares a model with the full solves that can be trusted, and warns of the others.
 * A nonlinear model has none in the region that training found `unstable`, and may lack one elsewhere.
 */
function checkWhereStable(
  surrogate: Surrogate,
  problem: FullProblem,
  { unstable }: Reduction,
  all: readonly Mu[],
  { host, log }: Run,
): SurrogateCheck {
  const candidates = all.filter((mu) => !unstable?.contains(mu));
  const attempt = (i: number): Float64Array => {
    log.onProgress({ stage: 'check', done: i, total: candidates.length });
    try {
      return solveExactly(problem, candidates[i]);
    } catch (error) {
      if (error instanceof ComputationError) return new Float64Array(0);
      throw error;
    }
  };
  const solutions = host.sweep?.map(candidates.length, attempt) ?? candidates.map((_, i) => attempt(i));
  const stable = candidates.filter((_, i) => solutions[i].length > 0);
  const failed = candidates.find((mu) => !stable.includes(mu));
  const places = [...(unstable ? [unstable.describe()] : []), ...(failed ? [`at ${describeMu(failed)}`] : [])];
  if (places.length > 0) {
    const fault = `no stable equilibrium was found ${places.join(', nor ')}: the body buckles, or is compressed past the limit of its law.`;
    if (stable.length === 0) throw new ComputationError(`${fault} That leaves nothing to check. Narrow the ranges.`);
    log.distrust(
      `${fault} Do not trust the model there. The check leaves out ${all.length - stable.length} of its ` +
        `${all.length} samples for that reason. Narrow the ranges to avoid it.`,
      unstableRegion(
        problem.space,
        unstable,
        candidates.filter((mu) => !stable.includes(mu)),
      ),
      { complete: unstable !== undefined },
    );
  }
  return checkSurrogate(surrogate, (mu) => solutions[candidates.indexOf(mu)], stable);
}

/** Says how good the model is, and returns whether it missed its tolerance. */
export function reportError({ check, reduction: { tolerance }, surrogate }: Outcome, log: RunLog): boolean {
  if (!check) return false;
  const [max, mean] = [check.max.toExponential(1), check.mean.toExponential(1)];
  const size = surrogate.parameters.length > 0 ? `${surrogate.modes} mode${surrogate.modes === 1 ? '' : 's'}. ` : '';
  log.note(
    `${size}Error against ${check.samples} full solve${check.samples === 1 ? '' : 's'}: largest ${max}, mean ${mean}.`,
  );
  if (!tolerance || check.max <= tolerance.value) return false;
  const where = describeMu(check.worst);
  log.warn(
    `the tolerance ${tolerance.value.toExponential()} was missed: the error reaches ${max}${where && ` at ${where}`}. ${tolerance.cure}`,
  );
  return true;
}
