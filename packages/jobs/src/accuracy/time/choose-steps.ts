import { InstationaryModel, Sdirk2TimeStepper } from '@mor/models';
import { judgedSize } from '@mor/surrogate/internal';
import { describeMu, percent } from '../../describe.js';
import type { FullProblem } from '../../problem.js';
import type { Run, RunLog } from '../../run-log.js';
import type { Study } from '../../study.js';
import { scalesFrom } from '../scales.js';
import { compareSteps, type Sample } from './compare.js';
import { evenTimes, isInstantAt, joined } from './grid.js';
import { stepsFor } from './local-steps.js';
import { type Trials, trialsOf } from './samples.js';

/** Some steps, and the shares of their sizes by which they spoil the quantities. */
interface Choice {
  readonly times: readonly number[];
  /** By step, the largest within it and at its ends. */
  readonly shares: Float64Array;
  readonly worst: { readonly share: number; readonly name: string; readonly sample: Sample; readonly time: number };
}

const MAX_STEPS = 4000;
const MAX_ROUNDS = 16;
/** The share of the tolerance that is aimed for. The rest is for values between the samples. */
const AIM = 0.7;
/** The factors by which a round tightens the local errors, and that by which it loosens them if no steps were found. */
const CHANGE = { least: 1 / 16, most: 0.6, looser: 8 };
/** If at most this share of the steps is spoilt, only those are split, for as long as the error falls by this factor. */
const SPLIT = { share: 0.2, gain: 0.8 };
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
  const { tolerance, steps = 1 } = time;
  const end = problem.model.times.at(-1)!;
  const trials = trialsOf(problem, { shortest: SHORTEST_SHARE * tolerance * end });
  const best = trials && search(problem, trials, evenTimes(end, steps), tolerance, log);
  if (!best) {
    const missedSteps = `the data change too often for ${MAX_STEPS} steps. Check their formulas, or shorten time.end.`;
    return { ...withSteps(problem, evenTimes(end, Math.max(steps, FALLBACK_STEPS))), missedSteps };
  }
  const { share, name, sample, time: t } = best.worst;
  if (share <= tolerance) return withSteps(problem, best.times);
  const missedSteps =
    `with ${best.times.length - 1} steps, "${name}" is still off by ${percent(share)} at ${describeMu({ ...sample.mu, t })}. ` +
    'Loosen it, shorten time.end, or smooth the jumps of the data.';
  return { ...withSteps(problem, best.times), missedSteps };
}

/** Chooses steps by their local errors, measures their true ones at fresh samples, and tightens them until those do. */
function search(
  problem: FullProblem,
  trials: Trials,
  coarsest: readonly number[],
  tolerance: number,
  log: RunLog,
): Choice | undefined {
  const aim = AIM * tolerance;
  const maxSteps = MAX_STEPS + coarsest.length - 2;
  const samples = trials.samples(0);
  let seed = coarsest;
  let local = tolerance / 2;
  let best: Choice | undefined;
  let wasSplit = false;
  for (let round = 1; samples && round <= MAX_ROUNDS; round++) {
    const times = stepsFor(trials.dynamics, samples, seed, local, maxSteps);
    const choice = times && judged(problem, trials, times, round, tolerance);
    if (!choice) {
      if (best) break;
      local *= CHANGE.looser;
      continue;
    }
    const { share, sample } = choice.worst;
    log.onProgress({ stage: 'time steps', done: round, detail: `${times.length - 1} steps, error ${percent(share)}` });
    const before = best?.worst.share ?? Infinity;
    if (share <= aim || share < before) best = choice;
    if (share <= aim) {
      const isWasteful = seed === coarsest && times.length > THRIFT.steps && THRIFT.factor * share <= aim;
      if (!isWasteful || round > THRIFT.rounds) break;
      local *= THRIFT.factor;
      continue;
    }
    if (before <= aim) break;
    const isInstant = (k: number): boolean => samples.some(({ events }) => isInstantAt(events, times, k));
    const spoilt = [...choice.shares.keys()].filter((k) => choice.shares[k] > aim && !isInstant(k));
    wasSplit = spoilt.length <= SPLIT.share * times.length && !(wasSplit && share > SPLIT.gain * before);
    const quarters = (k: number): number[] => [1, 2, 3].map((i) => times[k] + (i * (times[k + 1] - times[k])) / 4);
    seed = wasSplit ? joined(times, spoilt.flatMap(quarters)) : times;
    if (!wasSplit) local *= Math.max(CHANGE.least, (CHANGE.most * aim) / share);
    if (trials.dynamics.isReduced && !samples.some(({ mu }) => mu === sample.mu)) samples.push(sample);
  }
  return best;
}

function judged(
  problem: FullProblem,
  trials: Trials,
  times: readonly number[],
  round: number,
  tolerance: number,
): Choice | undefined {
  const stepped = withSteps(problem, times);
  const samples = trials.samples(round);
  const comparison = samples && compareSteps(stepped, trials.dynamics, samples, tolerance);
  if (!comparison) return undefined;
  const { names, basis, solutions } = comparison;
  const scales = scalesFrom(stepped, basis, solutions);
  const shares = new Float64Array(times.length - 1);
  let worst: Choice['worst'] = { share: 0, name: names[0], sample: samples[0], time: 0 };
  solutions.forEach(({ values, errors, within }, s) =>
    within.forEach((inside, k) =>
      names.forEach((name, q) => {
        for (const at of [k, k + 1]) {
          const share = Math.max(Math.abs(errors[at][q]), inside[q]) / judgedSize(values[at][q], scales[name]);
          if (share > shares[k]) shares[k] = share;
          if (share > worst.share) worst = { share, name, sample: samples[s], time: times[at] };
        }
      }),
    ),
  );
  return { times, shares, worst };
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
