import { Random } from '@mor/core';
import type { Mu, ParameterSpace } from '@mor/functions';

/** A line along one parameter starts with so many intervals. */
const INTERVALS = 16;
/** Jumps that are closer than this share of the range count as one. */
const RESOLUTION = 1e-7;
/** A change that keeps this share of its size, however short its interval, is a jump. */
const PERSISTS = 0.02;
/** An entry has jumped if it changes by this share of the jump that was found. */
const JUMPED = 0.1;
/** With several parameters, each is scanned along so many lines. */
const LINES = 3;

/** The data at one place of a line. */
interface Station {
  readonly at: number;
  readonly values: Float64Array;
}

/**
 * Where a jump moves with a parameter, data at fixed points change one point at a time, and some of their states hold
 * on intervals that random values miss. Bisection along lines gives a value for each state, up to `most` on a line,
 * in random order. Smooth data give none.
 */
export function scanJumps(evaluate: (mu: Mu) => Float64Array, space: ParameterSpace, most: number): Mu[] {
  const { parameters, ranges } = space;
  const sides = parameters.names.flatMap((name) => Array.from({ length: parameters.sizes[name] }, () => ranges[name]));
  const origins = space.sampleLatinHypercube(sides.length > 1 ? LINES : 1).map((mu) => parameters.flatten(mu));
  const found = sides.flatMap(([low, high], axis) => {
    const states: Mu[] = [];
    for (const origin of origins) {
      const muAt = (at: number): Mu =>
        parameters.unflatten(origin.with(axis, at === 1 ? high : low + at * (high - low)));
      const places = scanLine((at) => ({ at, values: evaluate(muAt(at)).slice() }), most);
      if (places.length === 0) break;
      states.push(...places.map(muAt));
    }
    return states;
  });
  return Array.from(new Random(0).permutation(found.length), (i) => found[i]);
}

function scanLine(visit: (at: number) => Station, most: number): number[] {
  const grid = Array.from({ length: INTERVALS + 1 }, (_, i) => visit(i / INTERVALS));
  const intervals = grid.slice(1).map((end, i) => [grid[i], end] as const);
  const changes = intervals.map(([start, end]) => largestChange(start, end));
  const jump = persistentChange(visit, ...intervals[changes.indexOf(Math.max(...changes))]);
  if (jump === 0) return [];
  const places = grid.map(({ at }) => at);
  const jumps = ({ values: a }: Station, { values: b }: Station): number => {
    let count = 0;
    for (let i = 0; i < a.length; i++) if (Math.abs(a[i] - b[i]) > JUMPED * jump) count++;
    return count;
  };
  // Each interval has its share of the states, so that a scan that is cut short still covers the line.
  const bisect = (start: Station, end: Station, limit: number): void => {
    if (places.length >= limit || end.at - start.at < RESOLUTION || jumps(start, end) <= 1) return;
    const middle = visit((start.at + end.at) / 2);
    if (jumps(start, middle) > 0 && jumps(middle, end) > 0) places.push(middle.at);
    bisect(start, middle, limit);
    bisect(middle, end, limit);
  };
  const counts = intervals.map(([start, end]) => jumps(start, end));
  const total = counts.reduce((a, b) => a + b);
  intervals.forEach(([start, end], i) => bisect(start, end, places.length + 1 + (most * counts[i]) / total));
  return places;
}

/** The size of a jump in an interval, or 0 if its largest change shrinks with it. */
function persistentChange(visit: (at: number) => Station, start: Station, end: Station): number {
  const whole = largestChange(start, end);
  let change = whole;
  while (change > PERSISTS * whole && end.at - start.at >= RESOLUTION) {
    const middle = visit((start.at + end.at) / 2);
    const [before, after] = [largestChange(start, middle), largestChange(middle, end)];
    if (before >= after) end = middle;
    else start = middle;
    change = Math.max(before, after);
  }
  return change > PERSISTS * whole ? change : 0;
}

function largestChange({ values: a }: Station, { values: b }: Station): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}
