import type { Mu } from '@mor/functions';
import { validationSamples } from '@mor/functions/internal';
import { matrix } from '@mor/linalg';
import type { FullProblem } from '../../problem.js';
import { combinationsOf } from '../quantities.js';
import type { Sample } from './compare.js';
import { type Events, timeDataOf } from './data.js';
import { type Dynamics, type DynamicsGoal, dynamicsOf } from './dynamics.js';
import { holds, joined } from './grid.js';

/** The samples besides the defaults. Full solves, and quantities that need the whole field, allow few. */
const SAMPLES = { base: 6, perEntry: 6, most: 32, withoutOutputs: 8, full: 4 };
/** So many times more where the events move with the parameters, since the error then swings between samples. */
const MOVING = 3;
/** The solution is followed down to this share of the shortest time that the steps or the data show. */
const FASTER = 30;

/** What the time steps of a problem are tried on. */
export interface Trials {
  readonly dynamics: Dynamics;
  /** Values all over the ranges, the defaults first. Each round gives new ones. Undefined where events are too many. */
  samples(round: number): Sample[] | undefined;
}

/** The dynamics and the samples for steps no shorter than `shortest`. Undefined if the data have too many events. */
export function trialsOf(problem: FullProblem, { shortest, known }: Omit<DynamicsGoal, 'samples'>): Trials | undefined {
  const { space, data, model } = problem;
  const { dimension } = space.parameters;
  const defaults = defaultsOf(problem);
  const timeData = timeDataOf(problem);
  const { events } = timeData;
  const draw = (count: number, round: number): Sample[] | undefined => {
    const spread = dimension > 0 ? validationSamples(space, count, { seed: 2, round }) : [];
    return withEvents([defaults, ...spread], events);
  };
  const usual = Math.min(SAMPLES.most, SAMPLES.base + SAMPLES.perEntry * dimension);
  const first = draw(usual, 0);
  if (!first) return undefined;

  const end = model.times!.at(-1)!;
  const gaps = first.map(({ events: { jumps, knots } }) =>
    joined([0, end], [...jumps, ...knots]).reduce(
      (least, time, k, all) => Math.min(least, time - all[k - 1] || least),
      end,
    ),
  );
  const goal = { samples: first.map(({ mu }) => mu), shortest: Math.min(shortest, ...gaps) / FASTER, known };
  const dynamics = dynamicsOf(problem, timeData, goal);
  const count =
    (moves(first, 'jumps') || moves(first, 'knots') ? MOVING : 1) *
    (data.outputs?.length ? usual : SAMPLES.withoutOutputs);
  const samples = (round: number): Sample[] | undefined => {
    if (dynamics.isReduced || dimension === 0) return draw(count, round);
    return withEvents([defaults, ...space.corners({ limit: SAMPLES.full })], events);
  };
  return { dynamics, samples };
}

/** Whether events of one kind differ between the samples. */
export function moves(samples: readonly Sample[], kind: 'jumps' | 'knots'): boolean {
  const first = samples[0].events[kind];
  return samples.some(({ events }) => !events[kind].every((time) => holds(first, time)));
}

function withEvents(values: readonly Mu[], eventsAt: (mu: Mu) => Events | undefined): Sample[] | undefined {
  const samples: Sample[] = [];
  for (const mu of values) {
    const events = eventsAt(mu);
    if (!events) return undefined;
    samples.push({ mu, events });
  }
  return samples;
}

function defaultsOf(problem: FullProblem): Mu {
  return combinationsOf(problem, matrix(1, problem.model.order), [])([]).defaults();
}
