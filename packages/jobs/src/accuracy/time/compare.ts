import type { Mu } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import { type InstationaryModel, Sdirk2TimeStepper } from '@mor/models';
import type { FullProblem } from '../../problem.js';
import { quantitiesOn } from '../quantities.js';
import type { Solution } from '../scales.js';
import type { Events } from './data.js';
import type { Dynamics } from './dynamics.js';
import { firstAfter, instantsAfter, isInstantAt, joined } from './grid.js';
import { type Course, localLimit, march, statesAt } from './march.js';

/** Parameter values, and what the data do there. */
export interface Sample {
  readonly mu: Mu;
  readonly events: Events;
}

/** What the steps of a problem give at one sample. The rows are by time, and hold all quantities. */
export interface SteppedSolution extends Solution {
  readonly values: readonly Float64Array[];
  /** The better values less these. */
  readonly errors: readonly Float64Array[];
  /** By step, the largest error of a value that is interpolated within it. */
  readonly within: readonly Float64Array[];
}

/** The solutions at all samples. */
export interface StepComparison {
  readonly names: readonly string[];
  readonly basis: Matrix;
  readonly solutions: readonly SteppedSolution[];
}

/** The local errors of the better solution: limits, and shares of one over the steps and of the tolerance. */
const LOCAL_SHARE = { least: 1e-6, most: 1e-3, ofStep: 0.1, ofTolerance: 0.05 };
/** Half steps leave a quarter of an error of second order (Richardson, 1911). */
const RICHARDSON = 4 / 3;
const MAX_STEPS = 200_000;

/** The order of a problem's steps. */
export function orderOf({ model }: FullProblem): 1 | 2 {
  return (model as InstationaryModel).timeStepper instanceof Sdirk2TimeStepper ? 2 : 1;
}

/**
 * Compares the steps of a problem with better ones, which have second order, meet every event, and are halved where the
 * solution needs it. Undefined if those would be too many.
 */
export function compareSteps(
  problem: FullProblem,
  dynamics: Dynamics,
  samples: readonly Sample[],
  tolerance = Infinity,
): StepComparison | undefined {
  const times = [...problem.model.times!];
  const end = times.at(-1)!;
  const order = orderOf(problem);
  const { least, most, ofStep, ofTolerance } = LOCAL_SHARE;
  const share = Math.min(most, order === 1 ? ofStep / times.length : Math.max(least, ofTolerance * tolerance));
  const pairs: { own: readonly Float64Array[]; better: Course; isInstant: boolean[] }[] = [];
  for (const { mu, events } of samples) {
    const stepping = dynamics.at(mu);
    const instants = instantsAfter(events, end);
    const isInstant = times.slice(1).map((_, k) => isInstantAt(events, times, k));
    const middles = order === 1 ? [] : isInstant.flatMap((is, k) => (is ? [] : (times[k] + times[k + 1]) / 2));
    const seed = joined(joined(joined(times, [...events.jumps, ...instants]), middles), events.knots);
    const limit = localLimit(stepping, events, end)(share);
    const better = march(stepping, seed, { events, limit, maxSteps: MAX_STEPS });
    if (!better) return undefined;
    const own = dynamics.coordinates(statesAt(stepping, times, order));
    pairs.push({ own, better: { ...better, states: dynamics.coordinates(better.states) }, isInstant });
  }

  const basis = dynamics.basis();
  const quantities = quantitiesOn(problem, basis);
  const padded = (state: Float64Array): Float64Array => {
    if (state.length === basis.shape[0]) return state;
    const whole = new Float64Array(basis.shape[0]);
    whole.set(state);
    return whole;
  };
  const solutions = pairs.map(({ own, better, isInstant }, s): SteppedSolution => {
    const { mu } = samples[s];
    const states = own.map(padded);
    const values = quantities.over({ mu, states });
    const rows = quantities.over({ mu, states: better.states.map(padded) }, Float64Array.from(better.times));
    const rowOf = times.map((time) => firstAfter(better.times, time) - 1);
    const factor = order === 2 ? RICHARDSON : 1;
    const errors = values.map((row, k) => row.map((value, q) => factor * (rows[rowOf[k]][q] - value)));
    const within = isInstant.map((_, k) =>
      values[k].map((first, q) => {
        let largest = 0;
        for (let row = rowOf[k] + 1; row < rowOf[k + 1]; row++) {
          const along = (better.times[row] - times[k]) / (times[k + 1] - times[k]);
          largest = Math.max(largest, Math.abs(rows[row][q] - first - along * (values[k + 1][q] - first)));
        }
        return largest;
      }),
    );
    return { mu, states, values, errors, within };
  });
  return { names: quantities.names, basis, solutions };
}
