// Where the check looks for the worst error, beyond the corners and the evenly spread values that it always takes.
import { Random } from '@mor/core';
import { type Mu, ParameterSpace } from '@mor/functions';
import type { FullProblem } from '../problem.js';

/** No trainer draws with this seed. */
const SEED = 0x5ea2_c400;
const JUMP_ROUNDS = 100;
/** Ends that are further apart than this factor are searched on a logarithmic scale. */
const WIDE = 10;
/** In a range that holds zero, the search comes this near to it, as a share of the range. */
const NEAR_ZERO = 0.01;
/** The share of the entries that are put at an end of their range, since errors peak on edges and faces. */
const AT_ENDS = 0.25;
/** The search may solve for so many unknowns in all. A nonlinear solve counts as several. */
const EFFORT = { unknowns: 1.2e5, nonlinear: 6, mostSolves: 96, leastIfWide: 8 };

/** A map of one range to [0, 1], on which the small values have their share. */
interface Axis {
  readonly isWide: boolean;
  valueAt(fraction: number): number;
  fractionOf(value: number): number;
}

/** The full solves that the search can afford. It counts work and not time, so that a job always gives the same model. */
export function searchBudget({ model, space }: FullProblem): number {
  const work = model.order * Math.sqrt(model.times?.length ?? 1) * (model.linear ? 1 : EFFORT.nonlinear);
  const least = axesOf(space).some(({ isWide }) => isWide) ? EFFORT.leastIfWide : 0;
  return Math.max(least, Math.min(EFFORT.mostSolves, Math.floor(EFFORT.unknowns / work)));
}

/** Values spread evenly over the decades of each range, and over its edges. Each `round` gives new ones. */
export function overDecades(space: ParameterSpace, count: number, round: number): Mu[] {
  const random = new Random(SEED + round);
  const columns = axesOf(space).map((axis) =>
    Array.from(random.permutation(count), (stratum) =>
      axis.valueAt(random.uniform() < AT_ENDS ? random.integer(2) : (stratum + random.uniform()) / count),
    ),
  );
  return Array.from({ length: count }, (_, i) => space.parameters.unflatten(Float64Array.from(columns, (x) => x[i])));
}

/** Up to `count` values at which a moving jump has been found to change the data. Each `round` gives the other parameters new values. */
export function acrossJumps({ space, interpolated }: FullProblem, count: number, round: number): Mu[] {
  const share = Math.ceil(count / (interpolated.filter(({ states }) => states).length || 1));
  const states = interpolated.flatMap((datum) => datum.states?.slice(0, share) ?? []);
  return overDecades(space, states.length, round + JUMP_ROUNDS).map((mu, i) =>
    space.parameters.pick({ ...mu, ...states[i] }),
  );
}

/** Values around each of the `centres` in turn, within `radius` as a share of the ranges. */
export function around(space: ParameterSpace, centres: readonly Mu[], radius: number, count: number): Mu[] {
  const { parameters } = space;
  const axes = axesOf(space);
  const random = new Random(SEED - count);
  return Array.from({ length: count }, (_, i) => {
    const centre = parameters.flatten(centres[i % centres.length]);
    const always = random.integer(axes.length);
    const moved = centre.map((value, k) =>
      k === always || random.uniform() < 0.5
        ? axes[k].valueAt(axes[k].fractionOf(value) + random.uniform(-radius, radius))
        : value,
    );
    return parameters.unflatten(moved);
  });
}

/** The same ranges, on a logarithmic scale where they are positive and span decades. */
export function withWideRangesLogarithmic(space: ParameterSpace): ParameterSpace {
  const { parameters, ranges } = space;
  const logarithmic = parameters.names.filter(
    (name) => space.isLogarithmic(name) || (ranges[name][0] > 0 && ranges[name][1] > WIDE * ranges[name][0]),
  );
  return new ParameterSpace(parameters, ranges, { logarithmic });
}

function axesOf(space: ParameterSpace): Axis[] {
  const { names, sizes } = space.parameters;
  return names.flatMap((name) =>
    new Array<Axis>(sizes[name]).fill(axisOf(space.ranges[name], space.isLogarithmic(name))),
  );
}

/** The inverse hyperbolic sine is a logarithm far from zero, for either sign, and linear near it. */
function axisOf([low, high]: readonly [number, number], isLogarithmic: boolean): Axis {
  const [least, most] = [Math.abs(low), Math.abs(high)].sort((a, b) => a - b);
  const holdsZero = low * high <= 0;
  const unit = (holdsZero ? NEAR_ZERO * most : least / WIDE) || 1;
  const [from, to] = [low, high].map((value) => Math.asinh(value / unit));
  return {
    isWide: !holdsZero && !isLogarithmic && most > WIDE * least,
    valueAt(fraction) {
      if (fraction <= 0 || fraction >= 1) return fraction <= 0 ? low : high;
      const value = unit * Math.sinh(from + fraction * (to - from));
      // Beside a solution that vanishes, any error is large, and none matters.
      const kept = holdsZero && Math.abs(value) < unit ? Math.sign(value) * unit : value;
      return Math.min(high, Math.max(low, kept));
    },
    fractionOf: (value) => (Math.asinh(value / unit) - from) / (to - from || 1),
  };
}
