import type { SurrogateOutput } from './data.js';

/** A transient solution at one set of parameter values. It never changes. */
export interface Course {
  readonly times: Float64Array;
  /** The coefficients at each time. */
  readonly states: readonly Float64Array[];
  /** The states come from other steps than the model's own. */
  readonly hasOtherSteps?: boolean | undefined;
}

/** dc/dt at one of the times, by a backward or a central difference. At the ends it is one-sided. */
export function rateAt({ times, states }: Course, k: number, order: 1 | 2): Float64Array {
  const count = Math.min(order + 1, times.length);
  const first = Math.max(0, Math.min(k - 1, times.length - count));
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
