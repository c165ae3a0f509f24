import { InputError } from '@mor/core';

/** The index of the first entry that is NaN or infinite, or -1. */
export function firstNotFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

/** The largest absolute value. */
export function largestSize(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > largest) largest = Math.abs(values[i]);
  return largest;
}

/** Refuses NaN and infinities. `what` starts the message. */
export function checkFinite(values: Float64Array, what: string): void {
  const at = firstNotFinite(values);
  if (at >= 0) throw new InputError(`${what} must hold finite numbers, but entry ${at} is ${values[at]}.`);
}

/** Refuses a sequence that is not finite and strictly increasing. `what` starts the message. */
export function checkIncreasing(values: Float64Array, what: string): void {
  checkFinite(values, what);
  for (let i = 1; i < values.length; i++) {
    if (values[i] <= values[i - 1]) {
      throw new InputError(`${what} must increase, but ${values[i]} follows ${values[i - 1]}.`);
    }
  }
}

/** The i with ends[i] ≤ x < ends[i + 1]. Beyond the ends, the first or the last interval. */
export function findInterval(ends: Float64Array, x: number): number {
  let low = 0;
  let high = ends.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (x < ends[middle]) high = middle;
    else low = middle;
  }
  return low;
}

/** Whether x is in the range, allowing for the rounding of a value that was computed to be at one of its ends. */
export function inRange(x: number, low: number, high: number): boolean {
  const slack = 16 * Number.EPSILON;
  return x >= low - slack * Math.abs(low) && x <= high + slack * Math.abs(high);
}
