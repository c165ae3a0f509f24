import type { SurrogateOutput } from './data.js';

/** A transient solution at one set of parameter values. It never changes. */
export interface Course {
  readonly times: Float64Array;
  /** The coefficients at each time. */
  readonly states: readonly Float64Array[];
  /** The states come from other steps than the model's own. */
  readonly hasOtherSteps?: boolean | undefined;
}

/** dc/dt at one of the times, by a backward or a central difference. At the ends and at jumps it is one-sided. */
export function rateAt({ times, states }: Course, k: number, order: 1 | 2): Float64Array {
  const [low, high] = order === 1 ? [0, times.length - 1] : smoothAround(times, k);
  const count = Math.min(order + 1, high - low + 1);
  const first = Math.max(low, Math.min(k - 1, high + 1 - count));
  const knots = [...times.subarray(first, first + count)];
  const rate = new Float64Array(states[0].length);
  // The slope of the polynomial through these states. Its weights add up to 0, so differences from the first serve.
  for (let j = 1; j < count; j++) {
    const others = knots.filter((_, i) => i !== j);
    const slope = count === 2 ? 1 : 2 * times[k] - others[0] - others[1];
    const weight = slope / others.reduce((product, t) => product * (knots[j] - t), 1);
    for (let m = 0; m < rate.length; m++) rate[m] += weight * (states[first + j][m] - states[first][m]);
  }
  return rate;
}

/** A step so many times shorter than the next one stands for a jump of the solution. */
const JUMP_RATIO = 1000;

/** The first and the last time, up to two steps from time `k`, that no jump parts from it. */
function smoothAround(times: Float64Array, k: number): [number, number] {
  const jumpsAfter = (i: number): boolean => JUMP_RATIO * (times[i + 1] - times[i]) < times[i + 2] - times[i + 1];
  let low = k;
  let high = k;
  while (low > Math.max(0, k - 2) && !jumpsAfter(low - 1)) low--;
  while (high < Math.min(times.length - 1, k + 2) && !jumpsAfter(high)) high++;
  return [low, high];
}

/** The trapezoidal rule, which is exact for values that are interpolated linearly. */
export function integrate(values: Float64Array, times: Float64Array): number {
  let sum = 0;
  for (let k = 1; k < times.length; k++) sum += ((times[k] - times[k - 1]) * (values[k - 1] + values[k])) / 2;
  return sum;
}

/** One number for the values at all times, whose integral is known. */
export function sumUp(
  kind: NonNullable<SurrogateOutput['overTime']>,
  values: Float64Array,
  integral: number,
  times: Float64Array,
): number {
  if (kind === 'integral') return integral;
  if (kind === 'mean') return times.length > 1 ? integral / (times[times.length - 1] - times[0]) : values[0];
  return values.reduce((a, b) => Math[kind](a, b));
}
