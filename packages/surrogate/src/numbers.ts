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

/** Writes Σₘ weights[m] · rows[m] to `out`. The rows lie one after another, each as long as `out`. */
export function combineRows(rows: Float64Array, weights: Float64Array, out: Float64Array): Float64Array {
  const n = out.length;
  const count = weights.length;
  // Taking several rows a pass saves loads and stores of `out`. The first pass also spares clearing it.
  let m = count % 2;
  if (m === 1) {
    const a = weights[0];
    for (let i = 0; i < n; i++) out[i] = a * rows[i];
  } else if (count > 0) {
    const a = weights[0];
    const b = weights[1];
    for (let i = 0; i < n; i++) out[i] = a * rows[i] + b * rows[n + i];
    m = 2;
  } else out.fill(0);
  for (; m + 4 <= count; m += 4) {
    const a = weights[m];
    const b = weights[m + 1];
    const c = weights[m + 2];
    const d = weights[m + 3];
    for (let i = 0, j = m * n, k = j + 2 * n; i < n; i++, j++, k++) {
      out[i] += a * rows[j] + b * rows[j + n] + (c * rows[k] + d * rows[k + n]);
    }
  }
  if (m < count) {
    const a = weights[m];
    const b = weights[m + 1];
    for (let i = 0, j = m * n; i < n; i++, j++) out[i] += a * rows[j] + b * rows[j + n];
  }
  return out;
}
