import { digitsFor, formatNumber } from '../text.js';

/** The lowest and the highest of some values. With no values, low is above high. */
export type Range = readonly [low: number, high: number];

/** A scale from data to the unit interval, with labelled round values. */
export interface Axis {
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
  /** NaN for a value that the scale has no place for. */
  fraction(value: number): number;
  value(fraction: number): number;
}

/** How to lay out an axis. */
export interface AxisOptions {
  /** About how many ticks fit. */
  readonly count: number;
  readonly log?: boolean | undefined;
  /** Whether to widen the axis to end on ticks. */
  readonly round?: boolean | undefined;
  /** Whether ticks must be whole numbers. */
  readonly whole?: boolean | undefined;
}

/** Beyond this size, and below its inverse, the arithmetic of an axis would overflow. */
const HUGE = 1e290;

/** The range of the finite values of some lists, or of the positive ones. */
export function rangeOf(lists: readonly ArrayLike<number>[], positive = false): Range {
  const floor = positive ? 1 / HUGE : -HUGE;
  let low = Infinity;
  let high = -Infinity;
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      const value = list[i];
      if (!(value > floor && value < HUGE)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** Whether the ends of a range differ by no more than rounding. */
export function isFlat([low, high]: Range): boolean {
  return high - low <= 1e-12 * Math.max(Math.abs(low), Math.abs(high), 1 / HUGE);
}

/** The number 1, 2 or 5 times a power of ten that is nearest to a positive value. */
export function roundNumber(value: number): number {
  const exponent = Math.floor(Math.log10(value));
  const lead = value / 10 ** exponent;
  return Number(`${lead < 1.42 ? 1 : lead < 3.17 ? 2 : lead < 7.08 ? 5 : 10}e${exponent}`);
}

/** An axis that holds a range, however narrow or empty. */
export function makeAxis(range: Range, options: AxisOptions): Axis {
  let [low, high] = range[0] <= range[1] ? range : [1, 10];
  if (isFlat([low, high])) {
    const size = Math.abs(low) > 1 / HUGE ? Math.abs(low) : 10;
    const margin = Math.max(size / 10, options.whole && !options.log ? 1 : 0);
    [low, high] = [low - margin, high + margin];
  }
  return options.log ? logAxis(low, high, options) : linearAxis(low, high, options);
}

function linearAxis(low: number, high: number, { count, round, whole }: AxisOptions): Axis {
  const step = Math.max(whole ? 1 : 0, roundNumber((high - low) / count));
  const slack = 1e-9;
  if (round) [low, high] = [Math.floor(low / step + slack) * step, Math.ceil(high / step - slack) * step];
  const first = Math.ceil(low / step - slack);
  const digits = digitsFor(Math.max(Math.abs(low), Math.abs(high)), step);
  return {
    ticks: Array.from({ length: Math.floor(high / step + slack) - first + 1 }, (_, i) => {
      const value = (first + i) * step;
      return { value, label: formatNumber(value, digits) };
    }),
    fraction: (value) => (Math.abs(value) < HUGE ? (value - low) / (high - low) : NaN),
    value: (fraction) => low + fraction * (high - low),
  };
}

function logAxis(low: number, high: number, { count, round }: AxisOptions): Axis {
  let [from, to] = [Math.log10(low), Math.log10(high)];
  if (round) [from, to] = [Math.floor(from), Math.ceil(to)];
  const decades = to - from;
  const stride = Math.ceil(decades / (count + 1));
  const leads = 3 * decades <= count + 1 ? [1, 2, 5] : [1];
  const values: number[] = [];
  for (let exponent = Math.floor(from / stride) * stride; exponent <= to + 1e-9; exponent += stride) {
    for (const lead of leads) values.push(Number(`${lead}e${exponent}`));
  }
  const fraction = (value: number): number =>
    value > 1 / HUGE && value < HUGE ? (Math.log10(value) - from) / decades : NaN;
  const ticks = values
    .filter((value) => Math.abs(fraction(value) - 0.5) <= 0.5 + 1e-9)
    .map((value) => ({ value, label: formatNumber(value) }));
  return {
    ticks:
      ticks.length > 1 ? ticks : linearAxis(low, high, { count }).ticks.filter(({ value }) => fraction(value) >= 0),
    fraction,
    value: (at) => 10 ** (from + at * decades),
  };
}
