import { ComputationError } from '@mor/core';
import type { Surrogate } from '@mor/surrogate';
import type { FullProblem } from '../../problem.js';
import type { Run } from '../../run-log.js';
import type { Study } from '../../study.js';
import type { ErrorSamples } from '../estimate.js';
import { compareSteps, orderOf, type StepComparison, type SteppedSolution } from './compare.js';
import { envelope, nextTo } from './envelope.js';
import { moves, trialsOf } from './samples.js';

/**
 * The share of the error within a step that its ends state. Equal steps are mostly read at their ends, and chosen
 * ones in between.
 */
const WITHIN_SHARE = { 1: 0.5, 2: 1 };
/** The choice of the steps never gets to this round of samples. */
const OWN_ROUND = 100;

/** Estimates how far the time steps take each quantity from its exact course. If that fails, it warns and gives nothing. */
export function estimateTimeErrors(
  problem: FullProblem,
  surrogate: Surrogate,
  { toml, time }: Study,
  { log }: Run,
): ErrorSamples | undefined {
  const { times } = problem.model;
  if (!times || !problem.statement) return undefined;
  log.stage('estimate');
  const shortest = times.reduce((least, at, k) => (k > 0 ? Math.min(least, at - times[k - 1]) : least), Infinity);
  const known = problem.space.parameters.dimension > 0 ? surrogate.data.basis : undefined;
  let reason = 'the data change too often to be followed. Check their formulas, or shorten time.end.';
  let jumpsMove = false;
  let comparison: StepComparison | undefined;
  try {
    const trials = trialsOf(problem, { shortest, known });
    const samples = trials?.samples(OWN_ROUND);
    jumpsMove = samples !== undefined && moves(samples, 'jumps');
    comparison = trials && samples && compareSteps(problem, trials.dynamics, samples, time?.tolerance);
  } catch (error) {
    if (!(error instanceof ComputationError)) throw error;
    reason = `finer steps failed: ${error.message}`;
  }
  if (!comparison) {
    log.warn(toml.message(['time'], `the error of the time steps is unknown, since ${reason}`));
    return undefined;
  }
  const { names, solutions } = comparison;
  const share = WITHIN_SHARE[orderOf(problem)];
  const errorsOf = (q: number): Float64Array => {
    const errors = solutions.map((solution) => stated(solution, q, share));
    return Float64Array.from(
      (jumpsMove ? [errors[0], ...envelope(errors, solutions, q, problem.space)] : errors).flat(),
    );
  };
  const [defaults, ...others] = solutions.map(({ mu }) => mu);
  // The defaults keep their own error, which must not pass for that of the values around them.
  const around = jumpsMove ? [nextTo(defaults, others[0], problem.space)] : [];
  return {
    samples: [defaults, ...around, ...others],
    errors: Object.fromEntries(names.map((name, q) => [name, errorsOf(q)])),
  };
}

/** The error at each time, raised to cover the steps around it. The last keeps its own, which the summary gives. */
function stated({ errors, within }: SteppedSolution, q: number, share: number): number[] {
  const last = errors.length - 1;
  return errors.map(({ [q]: error }, k) => {
    const around = k === last ? 0 : Math.max(within[k - 1]?.[q] ?? 0, within[k][q]);
    return (error < 0 ? -1 : 1) * Math.max(Math.abs(error), (k === last - 1 ? 1 : share) * around);
  });
}
