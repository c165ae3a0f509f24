import { checkKeys, checkOptions, InputError } from '@mor/core';
import { Parameters, ParameterSpace } from '@mor/functions';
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
import { sampleExactly, type Sampler } from '../fem/sampling.js';
import { type ScalarWeakForm, scalarWeakForm } from '../fem/scalar-equation.js';
import { initialOperator, massOperator } from '../fem/transient.js';
import { checkBody, EntryReader } from '../fem/values.js';
import { integralsAt } from '../fem/weak-form.js';
import { checkCount } from '../problems/checks.js';
import { MeshVisualizer } from '../visualizer/mesh-visualizer.js';
import { heatEquation } from './equation.js';
import { floatingPart } from './floating-part.js';
import type { HeatProblem, HeatTime } from './problem.js';

type Steady = StationaryModel<EnergyProducts>;
type Transient = InstationaryModel<EnergyProducts>;

/**
 * Finite elements for heat conduction, of the order of the mesh. The model is affine in the parameters.
 * In a transient problem, `energy` is taken at the end time unless `mu` has a `t`. If such a body is insulated all
 * round, `energy_0` also holds the mass matrix divided by the end time, which makes it definite.
 */
export function discretizeHeat(
  problem: HeatProblem & { time: HeatTime },
  options?: DiscretizationOptions,
): Discretization<Transient>;
export function discretizeHeat(
  problem: HeatProblem & { time?: undefined },
  options?: DiscretizationOptions,
): Discretization<Steady>;
export function discretizeHeat(
  problem: HeatProblem,
  options?: DiscretizationOptions,
): Discretization<Steady | Transient>;
export function discretizeHeat(
  problem: HeatProblem,
  options: DiscretizationOptions = {},
): Discretization<Steady | Transient> {
  checkKeys('A heat problem', 'key', problem, ['mesh', 'parameterSpace', 'materials', 'boundaries', 'time', 'place']);
  checkOptions('discretizeHeat', options, ['quadratureOrder', 'interpolationTolerance']);
  const { mesh, time, parameterSpace = new ParameterSpace({}, {}) } = problem;
  checkBody(problem);
  const space = time ? inEntry(time, '', () => withTime(parameterSpace, time)) : parameterSpace;
  const equation = heatEquation(problem, space, options);
  const initial =
    time && new EntryReader(mesh, space, 'time', time, ['end', 'steps', 'initial']).scalar('initial', time.initial);

  const interpolated: InterpolatedDatum[] = [];
  const interpolating = interpolatingSampler(space, interpolated, options.interpolationTolerance);
  const weakForm = scalarWeakForm(equation, interpolating, options);
  const floating = floatingPart(weakForm, space, { everywhere: !time });
  if (floating && !time) {
    throw new InputError(
      `${floating} has no temperature and no convection with h > 0, so its steady temperature is not determined. ` +
        'Give one of them on a boundary group.',
      problem.boundaries[0]?.place ?? problem.place,
    );
  }
  const products = energyProducts(weakForm, () => {
    const perTime = ({ data, ...rest }: Integral): Integral => ({
      ...rest,
      data: data?.map((value) => value / time!.end),
    });
    const stored = floating ? integralsAt(weakForm.mass, space.center()).map(perTime) : [];
    return [...integralsAt(weakForm.bilinear, space.center()), ...stored];
  });

  const build = (form: ScalarWeakForm, sample: Sampler): { system: LinearSystem; model: Steady | Transient } => {
    const system = new LinearSystem(form, { unitDiagonal: time !== undefined });
    const common = {
      products,
      lifting: liftingOperator(form),
      parameters: parameterSpace.parameters,
      visualizer: new MeshVisualizer(mesh, { location: 'nodes' }),
      name: 'Heat',
    };
    if (!time || !initial) return { system, model: new StationaryModel(system.operator, system.rhs, common) };
    const model = new InstationaryModel(system.operator, system.rhs, {
      ...common,
      T: time.end,
      mass: massOperator(form),
      initialData: initialOperator(form, initial, sample),
      timeStepper: new ImplicitEulerTimeStepper(time.steps),
    });
    return { system, model };
  };
  const { system, model } = build(weakForm, interpolating);
  const exactModel = lazy(() => build(scalarWeakForm(equation, sampleExactly, options), sampleExactly).model);
  return {
    model,
    get exactModel() {
      return interpolated.length === 0 ? model : exactModel();
    },
    mesh,
    components: 1,
    dirichletDofs: weakForm.dirichlet.constraints.dofs,
    energy: (u, mu = {}) => system.energy(checkNodalValues(u, mesh.nodeCount), time ? { t: time.end, ...mu } : mu),
    coercivityBound: floating ? undefined : coercivityBound(system.semidefiniteFactors, parameterSpace),
    interpolated,
  };
}

function withTime(space: ParameterSpace, { end, steps }: HeatTime): ParameterSpace {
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
