import { Coefficient, type Discretization, discretize, type Physics, type PhysicsProblem } from '@mor/discretizers';
import { heat, type Keys } from '@mor/discretizers/internal';
import { InputError } from '@mor/core';
import type { StationaryModel } from '@mor/models';
import type { SurrogatePhysics } from '@mor/surrogate';
import { isOfTemperature } from '@mor/surrogate/internal';
import { elasticity } from './elasticity.js';
import type { JobPhysics } from './job-physics.js';
import { ReducedTemperature } from './reduced-temperature.js';

type Entry = PhysicsProblem['materials'][number];

/** The error of the temperature should add little to that of the displacement. This is for a job that sets none. */
const DEFAULT_TOLERANCE = 1e-6;
const ORIENTATION = ['angle', 'axes'];
const { temperature: _, ...solidKeys } = elasticity.keys.material;

/** Steady heat conduction, and then the equilibrium of the body under its thermal strain and its loads. */
export const thermoelasticity: JobPhysics = {
  ...elasticity,
  kind: 'thermoelasticity',
  order: 2,
  keys: {
    settings: elasticity.keys.settings,
    material: { ...heat.keys.material, ...solidKeys, expansion: { ...solidKeys.expansion, required: true } },
    boundary: { ...heat.keys.boundary, ...elasticity.keys.boundary },
  },

  discretize(problem, options, parameters) {
    refuseUnsupported(problem);
    const { interpolationTolerance = DEFAULT_TOLERANCE } = options;
    // The temperature is reduced in any case, which takes affine equations.
    const conduction = discretize(heat as Physics, heatHalf(problem), { ...options, exactData: false });
    const temperature = new ReducedTemperature(
      conduction as Discretization<StationaryModel>,
      problem.parameterSpace!,
      parameters,
      interpolationTolerance,
    );
    const solid = discretize(elasticity, solidHalf(problem, Coefficient.nodal(temperature.field)), options);
    const body = elasticity.saved!(solidHalf(problem, 0)) as SurrogatePhysics & { kind: 'elasticity' };
    const materials = body.materials.map((material, k) => ({
      ...material,
      temperature: undefined,
      conductivity: conduction.physics!.materials![k].conductivity,
    }));
    return {
      ...solid,
      physics: { ...body, materials, heat: temperature.saved },
      interpolated: [...conduction.interpolated, ...solid.interpolated],
      temperature,
    };
  },
};

function heatHalf(problem: PhysicsProblem): PhysicsProblem {
  const { plane, thickness, mesh, parameterSpace, keyPlaces } = problem as PhysicsProblem &
    Readonly<Record<string, unknown>>;
  // The axes of a material belong to the half that it is not isotropic in.
  const materials = problem.materials.map((material) =>
    only(material, heat.keys.material, Array.isArray(material.conductivity) ? [] : ORIENTATION),
  );
  const settings = { plane: plane === 'axisymmetric' ? plane : undefined, thickness, keyPlaces };
  return { ...settings, mesh, parameterSpace, materials, boundaries: boundariesOf(problem, heat) };
}

function solidHalf(problem: PhysicsProblem, temperature: Coefficient | number): PhysicsProblem {
  const materials = problem.materials.map((material) => {
    const isIsotropic = material.G === undefined && !Array.isArray(material.expansion);
    const without = isIsotropic && Array.isArray(material.conductivity) ? ORIENTATION : [];
    return { ...only(material, solidKeys, without), temperature };
  });
  return { ...problem, materials, boundaries: boundariesOf(problem, elasticity) };
}

function boundariesOf({ boundaries }: PhysicsProblem, { keys }: Pick<Physics, 'keys'>): PhysicsProblem['boundaries'] {
  return boundaries
    .filter((boundary) => Object.keys(keys.boundary).some((key) => boundary[key] !== undefined))
    .map((boundary) => only(boundary, keys.boundary));
}

function only<E extends Entry>(entry: E, keys: Keys, without: readonly string[] = []): E {
  const kept = ['group', 'place', 'keyPlaces', ...Object.keys(keys).filter((key) => !without.includes(key))];
  return Object.fromEntries(kept.map((key) => [key, entry[key]])) as E;
}

function refuseUnsupported(problem: PhysicsProblem): void {
  const { law = 'linear', keyPlaces } = problem as PhysicsProblem & { law?: string };
  if (law !== 'linear')
    throw new InputError(`thermoelasticity needs the linear law, not "${law}". Remove the law.`, keyPlaces?.law);
  const { parameters } = problem.parameterSpace!;
  for (const entry of [...problem.materials, ...problem.boundaries] as Entry[]) {
    const film = (entry.convection as { h: unknown } | undefined)?.h;
    const values = { conductivity: entry.conductivity, source: entry.source, flux: entry.flux, convection: film };
    const key = entry.radiation
      ? 'radiation'
      : Object.entries(values).find(([, value]) => isOfTemperature(value, parameters))?.[0];
    if (key) {
      const what = entry.radiation ? 'radiation' : `a ${key} that depends on u`;
      throw new InputError(
        `thermoelasticity needs linear heat conduction, so it cannot have ${what}. Remove it, or use kind = "heat".`,
        entry.keyPlaces?.[key],
      );
    }
  }
  const bar = problem.materials.find(({ area }) => area !== undefined);
  if (bar)
    throw new InputError(
      'thermoelasticity takes no area, since heat flows through a unit section. Mesh the bar in 2D.',
      bar.keyPlaces?.area,
    );
}
