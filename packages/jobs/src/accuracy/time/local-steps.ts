import type { Sample } from './compare.js';
import type { Dynamics } from './dynamics.js';
import { firstAfter, holds, instantsAfter, joined } from './grid.js';
import { localLimit, march } from './march.js';

/**
 * Steps that meet the jumps which all samples share, and whose local errors are within a share at each sample.
 * Undefined if they would be too many.
 */
export function stepsFor(
  dynamics: Dynamics,
  samples: readonly Sample[],
  seed: readonly number[],
  share: number,
  maxSteps: number,
): readonly number[] | undefined {
  const end = seed.at(-1)!;
  const shared = (list: 'jumps' | 'sudden'): number[] =>
    samples[0].events[list].filter((time) => samples.every(({ events }) => holds(events[list], time)));
  const jumps = shared('jumps');
  const instants = instantsAfter({ jumps, sudden: shared('sudden') }, end);
  let times: readonly number[] = joined(seed, [...jumps, ...instants]);
  for (const { mu, events } of samples) {
    const stepping = dynamics.at(mu);
    const course = march(stepping, times, { events, limit: localLimit(stepping, events, end)(share), maxSteps });
    if (!course) return undefined;
    times = course.times;
  }
  const moving = joined(
    [],
    samples.flatMap(({ events }) => events.jumps.filter((time) => !holds(jumps, time))),
  );
  return acrossSweep(times, moving, maxSteps);
}

/** Between the samples, a jump that moves with a parameter lies between its places at them. It needs such steps there too. */
function acrossSweep(times: readonly number[], moving: readonly number[], maxSteps: number): number[] | undefined {
  const needs = moving.map((time) => {
    const k = firstAfter(times, time);
    return times[k] - times[k - 1];
  });
  const result = [0];
  for (const pending = times.slice(1).reverse(); pending.length > 0;) {
    if (result.length + pending.length > maxSteps + 1) return undefined;
    const [from, to] = [result.at(-1)!, pending.at(-1)!];
    const [first, last] = [firstAfter(moving, from), firstAfter(moving, to)];
    const isSwept = last > 0 && first < moving.length;
    if (isSwept && to - from > 1.01 * Math.min(...needs.slice(Math.max(0, first - 1), last + 1)))
      pending.push((from + to) / 2);
    else result.push(pending.pop()!);
  }
  return result;
}
