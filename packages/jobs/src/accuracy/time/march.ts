import { SDIRK2 } from '@mor/core/internal';
import { norm } from '@mor/linalg';
import type { Events } from './data.js';
import { sdirk2Step, type Stepping } from './dynamics.js';
import { evenTimes, firstAfter, holds, instantsAfter, isAfter, joined } from './grid.js';

/** A solution at some times. */
export interface Course {
  readonly times: readonly number[];
  readonly states: readonly Float64Array[];
}

/** How finely a course is resolved. */
export interface Resolution {
  readonly events: Events;
  /** The largest local error, in the norm of the states. */
  readonly limit: number;
  readonly maxSteps: number;
}

/** No step is halved below these shares: of the end, of its own time, or of that if it holds a jump. */
const SHORTEST = { ofEnd: 1e-18, ofTime: 1e-11, overJump: 1e-4 };
/** A step over more landmarks than this is halved without a trial. */
const MAX_LANDMARKS = 4;
/** Local errors below this share of the state may be those of the solver. */
const NOISE = 1e-10;
/** The local errors shrink with a solution that returns to its initial state, down to this share. */
const LEAST_REMAINDER = 0.05;
const SURVEY_STEPS = 8;

/** The states at the ends of the given steps, by either method. */
export function statesAt(stepping: Stepping, times: readonly number[], order: 1 | 2): Float64Array[] {
  const states = [stepping.initial];
  for (let k = 1; k < times.length; k++) {
    const [u, from, to] = [states[k - 1], times[k - 1], times[k]];
    states.push(order === 1 ? stepping.euler(u, to, to - from) : sdirk2Step(stepping, u, from, to).next);
  }
  return states;
}

/** The local error that is a `share` of how far the solution gets from its initial state, roughly. */
export function localLimit(stepping: Stepping, { jumps, knots }: Events, end: number): (share: number) => number {
  const { initial } = stepping;
  const states = statesAt(stepping, joined(evenTimes(end, SURVEY_STEPS), [...jumps, ...knots]), 2);
  const reach = states.reduce((most, u) => Math.max(most, distance(u, initial, initial, 0)), 0);
  return (share) => Math.max(share * reach, NOISE * (norm(initial) + reach));
}

/**
 * Steps through the `seed` times, and halves each step until its local error is within the limit. That error is the
 * distance of the first stage from the chord, as in an embedded pair (Hairer and Wanner, 1996, section IV.8). It also
 * measures how far the solution is from linear between the steps. Undefined if that takes too many.
 */
export function march(stepping: Stepping, seed: readonly number[], resolution: Resolution): Course | undefined {
  const { events, limit, maxSteps } = resolution;
  const end = seed.at(-1)!;
  const landmarks = joined(events.jumps, events.knots).filter((time) => !holds(seed, time));
  const instants = instantsAfter(events, end);
  const times = [0];
  const states = [stepping.initial];
  let farthest = 0;
  for (const pending = seed.slice(1).reverse(); pending.length > 0;) {
    if (times.length + pending.length > maxSteps + 1) return undefined;
    const [u, from, to] = [states.at(-1)!, times.at(-1)!, pending.at(-1)!];
    const { stage, next } = sdirk2Step(stepping, u, from, to);
    const inside = between(landmarks, from, to);
    const holdsJump = inside.length > 0 && between(events.jumps, from, to).length > 0;
    const shortest = Math.max(SHORTEST.ofEnd * end, (holdsJump ? SHORTEST.overJump : SHORTEST.ofTime) * to);
    // What remains of a pulse is small beside its peak, and may be all that an output sees.
    const reach = distance(u, states[0], u, 0);
    farthest = Math.max(farthest, reach);
    const allowed = limit * Math.max(LEAST_REMAINDER, reach / farthest || 1);
    const isFine = (): boolean =>
      distance(stage, u, next, SDIRK2.gamma) <= allowed &&
      inside.length <= MAX_LANDMARKS &&
      unseenChange(stepping, [from, ...inside, to], u, next) <= allowed;
    if (to - from <= shortest || (holds(events.sudden, from) && holds(instants, to)) || isFine()) {
      times.push(pending.pop()!);
      states.push(next);
    } else pending.push((from + to) / 2);
  }
  return { times, states };
}

function between(times: readonly number[], from: number, to: number): number[] {
  return times.slice(firstAfter(times, from), firstAfter(times, to)).filter((time) => isAfter(to, time));
}

/** How far steps that stop at each of the `times` get from the chord of one step over them all. */
function unseenChange(stepping: Stepping, times: readonly number[], u: Float64Array, next: Float64Array): number {
  if (times.length === 2) return 0;
  const along = (time: number): number => (time - times[0]) / (times.at(-1)! - times[0]);
  const states = statesAt({ ...stepping, initial: u }, times, 2);
  return Math.max(...states.map((state, k) => distance(state, u, next, along(times[k]))));
}

/** The distance of a state from the point at some share of the way from `a` to `b`. */
function distance(state: Float64Array, a: Float64Array, b: Float64Array, share: number): number {
  let sum = 0;
  for (let i = 0; i < state.length; i++) sum += (state[i] - a[i] - share * (b[i] - a[i])) ** 2;
  return Math.sqrt(sum);
}
