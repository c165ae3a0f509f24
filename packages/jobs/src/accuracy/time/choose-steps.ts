import { InstationaryModel, Sdirk2TimeStepper } from '@mor/models';
import { judgedSize } from '@mor/surrogate/internal';
import { describeMu, percent } from '../../describe.js';
import type { FullProblem } from '../../problem.js';
import type { Run } from '../../run-log.js';
import type { Study } from '../../study.js';
import { scalesFrom } from '../scales.js';
import { compareSteps, type Sample, type StepComparison } from './compare.js';
import type { Dynamics } from './dynamics.js';
import { evenTimes, firstAfter, holds, instantsAfter, joined } from './grid.js';
import { localLimit, march } from './march.js';
import { trialsOf } from './samples.js';

/** Some steps, and the largest share of its size by which they spoil a quantity. */
interface Choice {
  readonly times: readonly number[];
  readonly worst: Worst;
}

interface Worst {
  readonly share: number;
  readonly name: string;
  readonly sample: number;
  readonly time: number;
}

const MAX_STEPS = 4000;
const MAX_ROUNDS = 10;
/** The share of the tolerance that is aimed for. The rest is for values between the samples. */
const AIM = 0.7;
/** The factors by which a round tightens the local errors, and that by which it loosens them if no steps were found. */
const CHANGE = { least: 1 / 16, most: 0.6, looser: 8 };
/** More steps than these, with errors so many times below the aim, are tried that much looser in the first rounds. */
const THRIFT = { steps: 100, factor: 3, rounds: 2 };
/** Steps where no better ones can be found. */
const FALLBACK_STEPS = 100;
/** The first steps after a jump are about this share of the time, at a tolerance of 1. */
const SHORTEST_SHARE = 0.1;

/** The problem with steps that meet the job's `time.tolerance` all over the ranges, or with the best that were found. */
export function withChosenSteps(problem: FullProblem, { time }: Study, { log }: Run): FullProblem {
  if (!time || !problem.model.times) return problem;
  log.stage('estimate');
  const { tolerance, steps } = time;
  const end = problem.model.times.at(-1)!;
  const trials = trialsOf(problem, { shortest: SHORTEST_SHARE * tolerance * end });
  let samples = trials?.samples(0);
  let best: (Choice & { readonly at: Sample }) | undefined;
  for (let round = 1, local = tolerance / 2; trials && samples && round <= MAX_ROUNDS; round++) {
    const times = stepsFor(trials.dynamics, samples, evenTimes(end, steps ?? 1), local);
    if (!times && best) break;
    const fresh = times && trials.samples(round);
    const stepped = times && withSteps(problem, times);
    const comparison = stepped && fresh && compareSteps(stepped, trials.dynamics, fresh, tolerance);
    if (!comparison) {
      local *= CHANGE.looser;
      continue;
    }
    const worst = worstOf(stepped, comparison);
    const isMet = worst.share <= AIM * tolerance;
    if (!isMet && best && best.worst.share <= AIM * tolerance) break;
    best = { times, worst, at: fresh[worst.sample] };
    log.onProgress({
      stage: 'time steps',
      done: round,
      detail: `${times.length - 1} steps, error ${percent(worst.share)}`,
    });
    if (isMet) {
      const isWasteful = times.length > THRIFT.steps && THRIFT.factor * worst.share <= AIM * tolerance;
      if (!isWasteful || round > THRIFT.rounds) break;
      local *= THRIFT.factor;
      continue;
    }
    local *= Math.max(CHANGE.least, CHANGE.most * Math.min(1, (AIM * tolerance) / worst.share));
    if (trials.dynamics.isReduced && worst.sample > 0) samples = [...samples, best.at];
  }

  const times = best?.times ?? evenTimes(end, Math.max(steps ?? 1, FALLBACK_STEPS));
  const stepped = withSteps(problem, times);
  if (best && best.worst.share <= tolerance) return stepped;
  const where = best && describeMu({ ...best.at.mu, t: best.worst.time });
  const missedSteps = best
    ? `with ${times.length - 1} steps, "${best.worst.name}" is still off by ${percent(best.worst.share)} at ${where}. ` +
      'Loosen it, shorten time.end, or let no jump of the data move with a parameter.'
    : `the data change too often for ${MAX_STEPS} steps. Check their formulas, or shorten time.end.`;
  return { ...stepped, missedSteps };
}

/** A problem with the steps of another, if those were chosen. */
export function withStepsOf({ model }: FullProblem, problem: FullProblem): FullProblem {
  const isChosen = model instanceof InstationaryModel && model.timeStepper instanceof Sdirk2TimeStepper;
  return isChosen ? withSteps(problem, [...model.times]) : problem;
}

function withSteps(problem: FullProblem, times: readonly number[]): FullProblem {
  const timeStepper = new Sdirk2TimeStepper(times);
  const own = problem.model as InstationaryModel;
  const { exactModel = own } = problem;
  const model = own.with({ timeStepper });
  return {
    ...problem,
    model,
    exactModel: exactModel === own ? model : (exactModel as InstationaryModel).with({ timeStepper }),
  };
}

/** Steps that meet the jumps which all samples share, and whose local errors are within a share at each sample. */
function stepsFor(
  dynamics: Dynamics,
  samples: readonly Sample[],
  seed: readonly number[],
  share: number,
): readonly number[] | undefined {
  const end = seed.at(-1)!;
  const shared = (list: 'jumps' | 'sudden'): number[] =>
    samples[0].events[list].filter((time) => samples.every(({ events }) => holds(events[list], time)));
  const jumps = shared('jumps');
  const instants = instantsAfter({ jumps, sudden: shared('sudden') }, end);
  let times: readonly number[] = joined(seed, [...jumps, ...instants]);
  const maxSteps = MAX_STEPS + seed.length - 2;
  for (const { mu, events } of samples) {
    const stepping = dynamics.at(mu);
    const course = march(stepping, times, { events, limit: localLimit(stepping, events, end)(share), maxSteps });
    if (!course) return undefined;
    times = course.times;
  }
  const moving = joined(
    [],
    samples.flatMap(({ events }) => events.jumps.filter((time) => !holds(jumps, time))),
  );
  return acrossSweep(times, moving, maxSteps);
}

/** Between the samples, a jump that moves with a parameter lies between its places at them. It needs such steps there too. */
function acrossSweep(times: readonly number[], moving: readonly number[], maxSteps: number): number[] | undefined {
  const needs = moving.map((time) => {
    const k = firstAfter(times, time);
    return times[k] - times[k - 1];
  });
  const result = [0];
  for (const pending = times.slice(1).reverse(); pending.length > 0;) {
    if (result.length + pending.length > maxSteps + 1) return undefined;
    const [from, to] = [result.at(-1)!, pending.at(-1)!];
    const [first, last] = [firstAfter(moving, from), firstAfter(moving, to)];
    const isSwept = last > 0 && first < moving.length;
    if (isSwept && to - from > 1.01 * Math.min(...needs.slice(Math.max(0, first - 1), last + 1)))
      pending.push((from + to) / 2);
    else result.push(pending.pop()!);
  }
  return result;
}

function worstOf(problem: FullProblem, { names, basis, solutions }: StepComparison): Worst {
  const scales = scalesFrom(problem, basis, solutions);
  const times = problem.model.times!;
  let worst: Worst = { share: 0, name: names[0], sample: 0, time: 0 };
  solutions.forEach(({ values, errors, within }, sample) =>
    values.forEach((row, k) =>
      names.forEach((name, q) => {
        const error = Math.max(Math.abs(errors[k][q]), within[k - 1]?.[q] ?? 0, within[k]?.[q] ?? 0);
        const share = error / judgedSize(row[q], scales[name]);
        if (share > worst.share) worst = { share, name, sample, time: times[k] };
      }),
    ),
  );
  return worst;
}
