import type { Value } from '../fem/values.js';
import type { Time } from '../physics/physics.js';

/** The temperatures that a heat problem gives. */
interface Temperatures {
  readonly boundaries: readonly {
    readonly temperature?: Value | undefined;
    readonly convection?: { readonly ambient?: Value | undefined } | undefined;
    readonly radiation?: { readonly ambient?: Value | undefined } | undefined;
  }[];
  readonly level?: number | undefined;
  readonly time?: Time | undefined;
}

/** The digits of a temperature that its difference keeps, so that 373.15 - 293.15 is 80. */
const DIGITS = 14;

/** The problem whose solution is lower by a constant. There is none if a temperature is given as code. */
export function lowered<Problem extends Temperatures>(problem: Problem, by: number): Problem | undefined {
  const { boundaries, time } = problem;
  const given = [time?.initial, ...boundaries.flatMap((entry) => [entry.temperature, entry.convection?.ambient])];
  if (!given.every((value) => ['undefined', 'number', 'string'].includes(typeof value))) return undefined;
  const lower = (value: Value): Value => {
    if (typeof value !== 'number') return `(${value as string}) - (${by})`;
    const whole = Math.ceil(Math.log10(Math.max(Math.abs(value), Math.abs(by))));
    return Number((value - by).toFixed(Math.min(100, Math.max(0, DIGITS - whole))));
  };
  return {
    ...problem,
    level: (problem.level ?? 0) + by,
    boundaries: boundaries.map(({ temperature, convection, radiation, ...rest }) => ({
      ...rest,
      temperature: temperature === undefined ? undefined : lower(temperature),
      convection: convection && { ...convection, ambient: lower(convection.ambient!) },
      radiation: radiation && { ...radiation, ambient: lower(radiation.ambient!) },
    })),
    ...(time && { time: { ...time, initial: lower(time.initial) } }),
  };
}
