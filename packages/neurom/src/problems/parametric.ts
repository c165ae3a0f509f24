import { InputError } from '@mor/core';
import {
  type Discretization,
  discretizeElasticity,
  type ElasticityProblem,
  type ElasticMaterial,
} from '@mor/discretizers';
import { savedBody } from '@mor/discretizers/internal';
import { type Mu, type ParameterSpace } from '@mor/functions';
import type { LawName } from '@mor/materials';
import type { StationaryModel } from '@mor/models';
import type { SurrogatePhysics } from '@mor/surrogate';
import { elasticityProblem, type Solid } from '../energy/solid.js';
import { BAR_LOAD, gravity } from './loads.js';
import { stripModulus } from './moving-interface.js';

export type ParametricProblemName =
  'MonoStiffness' | 'BiStiffness' | 'AngleStiffness' | 'AngleStiffnessKSV' | 'AngleStiffnessNeoHookean';

/** The body of one of NeuROM's built-in problems. In 2D it is in plane strain. */
export interface Body
  extends Pick<ElasticityProblem, 'mesh'>, Pick<Solid, 'area' | 'boundaries' | 'integrationPoints' | 'place'> {
  /** In 2D and 3D, the first parameter multiplies it. A parametric bar does not use it. */
  readonly E: number;
  readonly nu: number;
}

/** A discretized problem, with what a saved model needs for its stresses. */
export interface ParametricProblem extends Omit<Discretization<StationaryModel>, 'exactModel'> {
  readonly exactModel?: Pick<StationaryModel, 'solve'> | undefined;
  readonly physics: SurrogatePhysics;
}

const LAWS: Partial<Record<ParametricProblemName, LawName>> = {
  AngleStiffnessKSV: 'saint-venant-kirchhoff',
  AngleStiffnessNeoHookean: 'neo-hookean',
};

/**
 * Discretizes one of NeuROM's parametric problems. The parameters of `space`, in their order, are the stiffness and then
 * the angles of gravity or, for `BiStiffness`, the position of the interface (in 1D, the stiffness left of x = 5).
 */
export function discretizeParametricProblem(
  name: ParametricProblemName,
  body: Body,
  space: ParameterSpace,
): ParametricProblem {
  const { mesh, integrationPoints = 5 } = body;
  const { dimension } = mesh;
  const solid = parametricSolid(name, body, space);
  const [stiffness, second] = space.parameters.names;
  const base = space.ranges[stiffness][0];
  const discretize = (E: ElasticMaterial['E'], parameterSpace?: ParameterSpace): Discretization<StationaryModel> =>
    discretizeElasticity(elasticityProblem({ ...solid, E }, mesh, parameterSpace), {
      quadratureOrder: dimension === 1 ? 2 * integrationPoints - 1 : undefined,
    });
  // The modulus is an expression and the law has a name, so there is always a physics to save.
  if (name !== 'BiStiffness' || dimension !== 2) return discretize(solid.E, space) as ParametricProblem;

  // A sharp interface has one affine term per cell, so training uses strips, and errors are measured against the real thing.
  const at = (mu: Mu = {}): Discretization<StationaryModel> => {
    const [step, position] = space.parameters.flatten(mu);
    return discretize(modulus(name, body, { stiffness: `(${step})`, second: `(${position})`, base }));
  };
  const strips = stripModulus(mesh, space.parameters, {
    base: body.E * base,
    step: `${body.E} * ${stiffness}`,
    position: second,
  });
  return {
    ...discretize(strips, space),
    exactModel: { solve: (mu) => at(mu).model.solve() },
    energy: (u, mu) => at(mu).energy(u),
    physics: savedBody(elasticityProblem(solid, mesh, space))!,
  };
}

/** One of NeuROM's parametric problems as an energy, for gradient training. See `discretizeParametricProblem`. */
export function parametricSolid(
  name: ParametricProblemName,
  body: Body,
  space: ParameterSpace,
): Solid & { law: LawName; E: string } {
  const { mesh, ...constants } = body;
  const { dimension } = mesh;
  const [stiffness, second, third] = checkedNames(name, space, dimension);
  const weight = name.startsWith('Angle') ? gravity(dimension, second, third) : gravity(dimension);
  return {
    ...constants,
    law: LAWS[name] ?? 'linear',
    E: modulus(name, body, { stiffness, second, base: space.ranges[stiffness][0] }),
    bodyForce: dimension === 1 ? [BAR_LOAD] : weight,
  };
}

function modulus(
  name: ParametricProblemName,
  { mesh, E }: Body,
  { stiffness, second, base }: { stiffness: string; second: string; base: number },
): string {
  if (mesh.dimension === 1) return name === 'BiStiffness' ? `${stiffness} * (x >= 5) + ${second} * (x < 5)` : stiffness;
  if (name !== 'BiStiffness') return `${E} * ${stiffness}`;
  const side = mesh.dimension === 2 ? `(x >= ${second})` : `(1 + tanh(z - ${second})) / 2`;
  return `${E} * (${base} + ${stiffness} * ${side})`;
}

function checkedNames(
  name: ParametricProblemName,
  { parameters }: ParameterSpace,
  dimension: number,
): readonly string[] {
  const allowed = name === 'MonoStiffness' ? [1] : name === 'BiStiffness' ? [2] : [[], [2], [2, 3]][dimension - 1];
  if (allowed.length === 0) throw new InputError(`${name} turns gravity, which needs a 2D or 3D mesh.`);
  if (!allowed.includes(parameters.dimension) || parameters.names.length !== parameters.dimension) {
    throw new InputError(
      `${name} in ${dimension}D takes ${allowed.join(' or ')} scalar parameters, not ${parameters.toString()}.`,
    );
  }
  return parameters.names;
}
