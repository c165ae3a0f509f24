import type { Events } from './data.js';

/** Times this near each other, relatively, are the same but for rounding. */
const SAME = 1e-13;
/** The step in which the solution jumps takes this share of the time to the next jump, or of the time so far. */
const INSTANT = { ofGap: 1e-11, ofTime: 1e-11 };

/** Whether `later` is more than rounding after `earlier`. */
export function isAfter(later: number, earlier: number): boolean {
  return later - earlier > SAME * later;
}

/** The increasing `times`, and among them those of `more` that are new. */
export function joined(times: readonly number[], more: readonly number[]): number[] {
  const fresh = more.toSorted((a, b) => a - b).filter((time, k, all) => k === 0 || isAfter(time, all[k - 1]));
  return [...times, ...fresh.filter((time) => !holds(times, time))].sort((a, b) => a - b);
}

/** The index of the first of the increasing `times` that is after `time`. */
export function firstAfter(times: readonly number[], time: number): number {
  let low = 0;
  for (let high = times.length; low < high;) {
    const middle = (low + high) >> 1;
    if (isAfter(times[middle], time)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Whether one of the increasing `times` is `time`. */
export function holds(times: readonly number[], time: number): boolean {
  const k = firstAfter(times, time) - 1;
  return k >= 0 && !isAfter(time, times[k]);
}

/** The ends of `count` equal steps. */
export function evenTimes(end: number, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, k) => (k === count ? end : (k * end) / count));
}

/** The end of a very short step after each jump of the solution, so that the states on both sides of it are known. */
export function instantsAfter({ jumps, sudden }: Omit<Events, 'knots'>, end: number): number[] {
  return sudden
    .map((time) => {
      const gap = (jumps[firstAfter(jumps, time)] ?? end) - time;
      return time + Math.max(INSTANT.ofGap * gap, INSTANT.ofTime * time);
    })
    .filter((time) => isAfter(end, time));
}

/** Whether step `k` is one of those very short ones. */
export function isInstantAt(events: Events, times: readonly number[], k: number): boolean {
  return holds(events.sudden, times[k]) && holds(instantsAfter(events, times.at(-1)!), times[k + 1]);
}
