import { checkChoice, checkKeys, checkOptions, InputError } from '@mor/core';
import { Parameters, ParameterSpace } from '@mor/functions';
import { Mesh } from '@mor/mesh';
import { ImplicitEulerTimeStepper, InstationaryModel, StationaryModel } from '@mor/models';
import type { Integral } from '../fem/assembler.js';
import { coercivityBound } from '../fem/coercivity.js';
import {
  checkNodalValues,
  type Discretization,
  type DiscretizationOptions,
  type EnergyProducts,
  energyProducts,
} from '../fem/discretization.js';
import { lazy } from '../fem/field.js';
import { inEntry } from '../fem/groups.js';
import { type InterpolatedDatum, interpolatingSampler } from '../fem/interpolation.js';
import { LinearSystem } from '../fem/linear-system.js';
import { liftingOperator } from '../fem/operators.js';
import { type Datum, sampleExactly, type Sampler } from '../fem/sampling.js';
import { initialOperator, massOperator } from '../fem/transient.js';
import { integralsAt } from '../fem/weak-form.js';
import { checkCount } from '../problems/checks.js';
import { MeshVisualizer } from '../visualizer/mesh-visualizer.js';
import { diffusionRate } from './diffusion-rate.js';
import { EntryReader } from './entry-reader.js';
import type { PhysicsKeys } from './keys.js';
import type { Equations, Physics, PhysicsProblem, Time } from './physics.js';
import { type TracedWeakForm, weakFormOf } from './weak-form.js';

/** The names of `DiscretizationOptions`. */
export const DISCRETIZATION_OPTIONS = ['quadratureOrder', 'interpolationTolerance'];

/** With less of the mass than this share of the diffusion rate, the product of an insulated body is nearly singular. */
const LEAST_RATE = 1e-3;

type Model = StationaryModel<EnergyProducts> | InstationaryModel<EnergyProducts>;

/**
 * Finite elements for a problem of any physics, of the order of its mesh. A linear model is affine in the parameters.
 * In a transient problem, `energy` is taken at the end time unless `mu` has a `t`.
 */
export function discretize<K extends PhysicsKeys>(
  physics: Physics<K>,
  problem: PhysicsProblem<K>,
  options: DiscretizationOptions = {},
): Discretization<Model> {
  checkOptions('discretize', options, [...DISCRETIZATION_OPTIONS, 'exactData', 'varyingDataOrder']);
  checkProblem(physics, problem);
  const { mesh, time, parameterSpace = new ParameterSpace({}, {}) } = problem;
  const space = time ? inEntry(time, '', () => withTime(parameterSpace, time)) : parameterSpace;
  const interpolated: InterpolatedDatum[] = [];
  const interpolating = options.exactData
    ? sampleExactly
    : interpolatingSampler(space, interpolated, options.interpolationTolerance);
  const weakForm = weakFormOf(physics, problem, space, interpolating, options);
  const initial = time && initialDatum(mesh, space, time);
  const definite = physics.checkDetermined?.(weakForm, problem, space) ?? true;
  const { components, size } = weakForm.assembler.space;

  const products: EnergyProducts = energyProducts(weakForm, () => {
    if (definite && interpolated.length === 0 && equations instanceof LinearSystem)
      return equations.clearedMatrix(space.center());
    const rate = definite ? 0 : Math.max(1 / time!.end, LEAST_RATE * diffusionRate(weakForm, space.center()));
    const perTime = ({ data, ...rest }: Integral): Integral => ({ ...rest, data: data?.map((value) => rate * value) });
    const stored = definite ? [] : integralsAt(weakForm.mass, space.center()).map(perTime);
    return [...integralsAt(weakForm.bilinear, space.center()), ...stored];
  });
  const build = (form: TracedWeakForm, sample: Sampler): { equations: Equations; model: Model } => {
    const equations: Equations =
      physics.nonlinearEquations?.(form, problem, space) ??
      new LinearSystem(form, { unitDiagonal: time !== undefined, steps: time?.steps });
    const { operator, rhs } = equations;
    const common = {
      products,
      lifting: liftingOperator(form),
      parameters: parameterSpace.parameters,
      visualizer: new MeshVisualizer(mesh, { location: 'nodes', components }),
      name: physics.kind.replace(/^./, (letter) => letter.toUpperCase()),
    };
    if (!time || !initial) return { equations, model: new StationaryModel(operator, rhs, common) };
    const model = new InstationaryModel(operator, rhs, {
      ...common,
      T: time.end,
      mass: equations.mass ?? massOperator(form),
      initialData: initialOperator(form, initial, sample),
      timeStepper: new ImplicitEulerTimeStepper(time.steps),
    });
    return { equations, model };
  };
  const { equations, model }: ReturnType<typeof build> = build(weakForm, interpolating);
  const exactModel = lazy(() => {
    const exact =
      interpolated.length === 0
        ? { equations, model }
        : build(weakFormOf(physics, problem, space, sampleExactly, options), sampleExactly);
    const hasNodalData = weakForm.linear.some(({ load, field }) => load && field.parameters.dimension > 0);
    return hasNodalData && exact.equations instanceof LinearSystem
      ? (exact.model as StationaryModel<EnergyProducts>).with({ rhs: exact.equations.exactRhs() })
      : exact.model;
  });
  return {
    model,
    get exactModel() {
      return exactModel();
    },
    mesh,
    components,
    dirichletDofs: weakForm.dirichlet.constraints.dofs,
    energy: (u, mu = {}) => equations.energy(checkNodalValues(u, size), time ? { t: time.end, ...mu } : mu),
    coercivityBound: definite ? coercivityBound(equations.semidefiniteFactors, parameterSpace) : undefined,
    physics: physics.saved?.(problem),
    interpolated,
    kernelForm: equations.kernelForm,
    hasEnergy: equations.hasEnergy,
    lowered(by) {
      const other = physics.lowered?.(problem, by);
      return other && discretize(physics, other, options);
    },
    statement: { weakForm, initial, space },
  };
}

function checkProblem<K extends PhysicsKeys>(
  { kind, keys, transient, unknown }: Physics<K>,
  problem: PhysicsProblem<K>,
): void {
  const settings = Object.entries(keys.settings ?? {});
  const known = ['mesh', 'parameterSpace', ...settings.map(([name]) => name), 'materials', 'boundaries'];
  const owner = `${/^[aeiou]/.test(kind) ? 'An' : 'A'} ${kind} problem`;
  const { keyPlaces, level, ...stated } = problem as PhysicsProblem<K> & { level?: number };
  checkKeys(owner, 'key', keyPlaces || level ? stated : problem, [...known, ...(transient ? ['time'] : []), 'place']);
  const { mesh, materials, boundaries, time } = problem;
  if (!(mesh instanceof Mesh))
    throw new InputError('The problem needs a Mesh. Read a file with `await loadMesh(path)`.');
  if (!Array.isArray(materials) || !Array.isArray(boundaries))
    throw new InputError('The problem needs `materials` and `boundaries`, each a list of entries.');
  // On a periodic mesh, unknowns and nodes would not match.
  if (mesh.periodic)
    throw new InputError(`${owner} needs a mesh that is not periodic. For one that is, use discretizeStationaryCg.`);
  if (time && unknown === 'vector')
    throw new InputError(`${owner} with a vector as its unknown cannot be transient. Remove the time.`, time.place);
  for (const [name, setting] of settings) {
    const { dimension = mesh.dimension } = setting;
    const chosen = (problem as Record<string, unknown>)[name];
    const isChoice = setting.type !== 'value' && typeof chosen === 'string';
    if (isChoice) inEntry(problem, '', () => checkChoice(name, chosen, setting.choices));
    if (chosen === undefined || dimension === mesh.dimension) continue;
    const fault = `${isChoice ? `${name} "${chosen}"` : name} needs a ${dimension}D mesh, but this one is ${mesh.dimension}D. Remove "${name}".`;
    throw new InputError(fault, problem.place);
  }
}

function initialDatum(mesh: Mesh, space: ParameterSpace, time: Time): Datum {
  const entry = new EntryReader(mesh, space, 'time', time);
  entry.checkKeys(['end', 'steps', 'initial']);
  return entry.datum('initial', time.initial);
}

function withTime(space: ParameterSpace, { end, steps }: Time): ParameterSpace {
  if (!(Number.isFinite(end) && end > 0)) throw new InputError(`The end time must be a positive number, not ${end}.`);
  checkCount('The number of time steps', steps);
  if (space.parameters.has('t'))
    throw new InputError('In a transient problem, t is the time. Rename the parameter "t".');
  return new ParameterSpace(
    Parameters.merge(space.parameters, { t: 1 }),
    { ...space.ranges, t: [0, end] },
    {
      logarithmic: space.parameters.names.filter((name) => space.isLogarithmic(name)),
    },
  );
}
