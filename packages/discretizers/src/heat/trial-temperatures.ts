import type { ParameterSpace } from '@mor/functions';
import { fixedCells } from '../fem/groups.js';
import { EntryReader } from '../physics/entry-reader.js';
import type { HeatProblem } from './problem.js';

/** Offsets from the given temperatures, for values that vanish or are undefined just there. */
const OFFSETS = [0, 1, -1, 30, 300];

/** Temperatures that the body may well have at the centre of the ranges: the initial, imposed and ambient ones, and others near them. */
export function trialTemperatures({ mesh, boundaries, time, level = 0 }: HeatProblem, space: ParameterSpace): number[] {
  const { dimension: d, nodes } = mesh;
  const at = (node: number): Float64Array => nodes.slice(node * d, (node + 1) * d);
  const centre = space.center();
  const initial = time
    ? new EntryReader(mesh, space, 'time', time).datum('initial', time.initial).evaluate(at(0), { ...centre, t: 0 })
    : [];
  const given = (['temperature', 'convection', 'radiation'] as const).flatMap((key) =>
    boundaries.flatMap((boundary) => {
      const value = key === 'temperature' ? boundary[key] : boundary[key]?.ambient;
      if (value === undefined) return [];
      const datum = new EntryReader(mesh, space, 'boundary', boundary).datum(
        key === 'temperature' ? key : 'ambient',
        value,
        key,
      );
      return [...datum.evaluate(at(fixedCells(mesh, boundary)[0].connectivity[0]), centre)];
    }),
  );
  const all = [...initial, ...given].map((temperature) => temperature + level);
  return [
    ...new Set(OFFSETS.flatMap((offset) => (all.length > 0 ? all : [0]).map((temperature) => temperature + offset))),
  ];
}
