import type { Place } from '@mor/core';
import { type Discretization, discretizeElasticity, discretizeHeat } from '@mor/discretizers';
import type { ParameterSpace } from '@mor/functions';
import type { Mesh } from '@mor/mesh';
import type { InstationaryModel, StationaryModel } from '@mor/models';
import type { SurrogatePhysics } from '@mor/surrogate';
import type { MorJob } from '../job/read-job.js';
import type { MorSettings } from './schema.js';

type Physics = NonNullable<MorSettings['physics']>;
type Value = number | string;

export interface Problem extends Discretization<StationaryModel | InstationaryModel> {
  readonly physics: SurrogatePhysics;
}

const COMPONENTS = ['ux', 'uy', 'uz'] as const;

/** The keys that each kind of physics reads. */
const KEYS: Record<Physics['kind'], Record<'physics' | 'material' | 'boundary', readonly string[]>> = {
  elasticity: {
    physics: ['kind', 'plane', 'law'],
    material: ['E', 'nu', 'body_force', 'area'],
    boundary: ['displacement', ...COMPONENTS, 'traction', 'pressure'],
  },
  heat: {
    physics: ['kind'],
    material: ['conductivity', 'source', 'capacity'],
    boundary: ['temperature', 'flux', 'convection'],
  },
};

/** Refuses what does not fit the kind of physics. It needs no mesh, so it runs before meshing. */
export function checkPhysics({ toml, settings }: MorJob): Physics {
  const { physics } = settings;
  if (!physics) throw toml.error([], 'the table [physics] is missing. Add it, with kind = "elasticity" or "heat".');
  const { kind } = physics;
  const refuseOthers = (entry: object, path: (string | number)[], known: readonly string[]): void => {
    const other = Object.keys(entry).find((key) => key !== 'group' && !known.includes(key));
    if (other)
      throw toml.error(
        [...path, other],
        `${path[0]}.${other} does not apply to ${kind}. Its keys are ${known.join(', ')}.`,
      );
  };
  refuseOthers(physics, ['physics'], KEYS[kind].physics);
  if (settings.material.length === 0)
    throw toml.error(
      ['physics'],
      `no material is given. Add a [[material]] table with ${kind === 'heat' ? 'conductivity' : 'E and nu'}.`,
    );
  settings.material.forEach((entry, i) => refuseOthers(entry, ['material', i], KEYS[kind].material));
  settings.boundary.forEach((entry, i) => {
    refuseOthers(entry, ['boundary', i], KEYS[kind].boundary);
    if (Object.keys(entry).length === 1)
      throw toml.error(['boundary', i], `this boundary sets nothing. Give one of ${KEYS[kind].boundary.join(', ')}.`);
  });
  if (settings.time && kind !== 'heat')
    throw toml.error(['time'], '[time] applies to heat only; elasticity is static. Remove it.');
  return physics;
}

export function discretizeJob(
  job: MorJob,
  physics: Physics,
  mesh: Mesh,
  parameterSpace: ParameterSpace,
  interpolationTolerance: number,
): Problem {
  const { toml, settings } = job;
  const required = (i: number, key: 'E' | 'nu' | 'conductivity'): Value => {
    const value = settings.material[i][key];
    if (value === undefined)
      throw toml.error(['material', i], `material.${key} is missing. Give a number or an expression.`);
    return value;
  };
  const placed = <Entry>(table: 'material' | 'boundary', entries: Entry[]): (Entry & { place: Place })[] =>
    entries.map((entry, i) => ({ ...entry, place: toml.place(table, i, 'group') }));

  if (physics.kind === 'heat') {
    const materials = placed(
      'material',
      settings.material.map((entry, i) => ({ ...entry, conductivity: required(i, 'conductivity') })),
    );
    const boundaries = placed('boundary', settings.boundary);
    return {
      ...discretizeHeat(
        { mesh, parameterSpace, materials, boundaries, time: settings.time },
        { interpolationTolerance },
      ),
      physics: { kind: 'heat' },
    };
  }

  const { plane, law = 'linear' } = physics;
  if (mesh.dimension === 2 && !plane)
    throw toml.error(
      ['physics'],
      'physics.plane is missing. Give "stress" for a thin plate, or "strain" for a long body.',
    );
  if (mesh.dimension !== 2 && plane)
    throw toml.error(
      ['physics', 'plane'],
      `physics.plane applies in 2D, but the mesh is ${mesh.dimension}D. Remove it.`,
    );
  const materials = placed(
    'material',
    settings.material.map(({ group, nu, area, body_force }, i) => ({
      group,
      E: required(i, 'E'),
      nu: mesh.dimension === 1 ? (nu ?? 0) : required(i, 'nu'),
      area,
      bodyForce: body_force,
    })),
  );
  const boundaries = placed(
    'boundary',
    settings.boundary.map(({ group, traction, pressure }, i) => ({
      group,
      traction,
      pressure,
      displacement: displacementOf(job, i, mesh.dimension),
    })),
  );
  // A saved model lets the later material win, so the one that fills the rest goes first.
  const layered = materials.toSorted((a, b) => Number(a.group !== undefined) - Number(b.group !== undefined));
  return {
    ...discretizeElasticity({ mesh, parameterSpace, law, plane, materials, boundaries }, { interpolationTolerance }),
    physics: {
      kind: 'elasticity',
      law,
      plane,
      materials: layered.map(({ group, E, nu }) => ({ group, E: String(E), nu: String(nu) })),
    },
  };
}

function displacementOf({ toml, settings }: MorJob, i: number, dimension: number): (Value | undefined)[] | undefined {
  const entry = settings.boundary[i];
  const last = COMPONENTS.findLast((key) => entry[key] !== undefined);
  if (!last) return entry.displacement;
  if (entry.displacement) throw toml.error(['boundary', i, last], `both displacement and ${last} are given. Keep one.`);
  if (COMPONENTS.indexOf(last) >= dimension)
    throw toml.error(['boundary', i, last], `${last} is no component in ${dimension}D. Remove it.`);
  return COMPONENTS.slice(0, dimension).map((key) => entry[key]);
}
