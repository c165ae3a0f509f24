import { checkKeys, checkOptions, InputError } from '@mor/core';
import { type Mu, ParameterSpace } from '@mor/functions';
import { dot } from '@mor/linalg';
import { type ElasticLaw, elasticLaw, planeStressLaw } from '@mor/materials';
import { StationaryModel } from '@mor/models';
import { coercivityBound } from '../fem/coercivity.js';
import {
  checkNodalValues,
  type Discretization,
  type DiscretizationOptions,
  type EnergyProducts,
  energyProducts,
} from '../fem/discretization.js';
import { keepTerms, lazy, mapField, sumFields } from '../fem/field.js';
import { inEntry } from '../fem/groups.js';
import { type InterpolatedDatum, interpolatingSampler } from '../fem/interpolation.js';
import { LinearSystem } from '../fem/linear-system.js';
import { liftingOperator, vectorOperator } from '../fem/operators.js';
import { sampleExactly } from '../fem/sampling.js';
import { checkBody } from '../fem/values.js';
import { integralsAt, loadField, type WeakForm } from '../fem/weak-form.js';
import { MeshVisualizer } from '../visualizer/mesh-visualizer.js';
import { HyperelasticOperator } from './hyperelastic-operator.js';
import type { ElasticityProblem } from './problem.js';
import { StrainEnergy } from './strain-energy.js';
import { checkSupports } from './supports.js';
import { elasticWeakForm } from './weak-form.js';

type Equations = Pick<LinearSystem, 'operator' | 'rhs' | 'energy' | 'semidefiniteFactors'>;

/**
 * Finite elements for an elastic body, of the order of its mesh. The linear law gives a model that is affine in the
 * parameters; with any other law, its operator is a `HyperelasticOperator`.
 */
export function discretizeElasticity(
  problem: ElasticityProblem,
  options: DiscretizationOptions = {},
): Discretization<StationaryModel<EnergyProducts>> {
  const keys = ['mesh', 'parameterSpace', 'law', 'plane', 'materials', 'boundaries', 'place'];
  checkKeys('An elasticity problem', 'key', problem, keys);
  checkOptions('discretizeElasticity', options, ['quadratureOrder', 'interpolationTolerance']);
  const { mesh, parameterSpace = new ParameterSpace({}, {}) } = problem;
  checkBody(problem);
  const law = inEntry(problem, '', () => nonlinearLaw(problem));

  const interpolated: InterpolatedDatum[] = [];
  const sample = interpolatingSampler(parameterSpace, interpolated, options.interpolationTolerance);
  const weakForm = elasticWeakForm(problem, parameterSpace, sample, options);
  const { space } = weakForm.assembler;
  const dirichletDofs = weakForm.dirichlet.constraints.dofs;
  checkSupports(space, dirichletDofs, problem.boundaries[0]?.place ?? problem.place);

  const products = energyProducts(weakForm, () => integralsAt(weakForm.bilinear, parameterSpace.center()));
  const equationsOf = (form: WeakForm): Equations => (law ? nonlinearEquations(form, law) : new LinearSystem(form));
  const modelOf = (form: WeakForm, { operator, rhs } = equationsOf(form)): StationaryModel<EnergyProducts> =>
    new StationaryModel(operator, rhs, {
      products,
      lifting: liftingOperator(form),
      parameters: parameterSpace.parameters,
      visualizer: new MeshVisualizer(mesh, { location: 'nodes', components: mesh.dimension }),
      name: 'Elasticity',
    });
  const equations = equationsOf(weakForm);
  const model = modelOf(weakForm, equations);
  const exactModel = lazy(() => modelOf(elasticWeakForm(problem, parameterSpace, sampleExactly, options)));
  return {
    model,
    get exactModel() {
      return interpolated.length === 0 ? model : exactModel();
    },
    mesh,
    components: mesh.dimension,
    dirichletDofs,
    energy: (u, mu = {}) => equations.energy(checkNodalValues(u, space.size), mu),
    coercivityBound: coercivityBound(equations.semidefiniteFactors, parameterSpace),
    interpolated,
  };
}

/** The law in the form for the problem's plane, unless it is the linear one. */
function nonlinearLaw({ mesh, law: given = 'linear', plane }: ElasticityProblem): ElasticLaw | undefined {
  if (plane !== undefined && plane !== 'stress' && plane !== 'strain') {
    throw new InputError(`plane must be "stress" or "strain", not "${String(plane)}".`);
  }
  if (plane !== undefined && mesh.dimension !== 2) {
    throw new InputError(`Plane ${plane} needs a 2D mesh, but this one is ${mesh.dimension}D. Remove "plane".`);
  }
  const law = typeof given === 'string' ? elasticLaw(given) : given;
  if (law.name === 'linear') return undefined;
  return plane === 'stress' ? planeStressLaw(law) : law;
}

function nonlinearEquations({ assembler, bilinear, linear, dirichlet }: WeakForm, law: ElasticLaw): Equations {
  const { constraints } = dirichlet;
  const { size } = assembler.space;
  const operator = new HyperelasticOperator(new StrainEnergy(assembler, law, bilinear), constraints);
  const load = keepTerms(loadField(assembler, linear));
  const forces = mapField(load, (values) => constraints.clear(values.slice()));
  return {
    operator,
    rhs: vectorOperator(size, 'the load', sumFields(size, [forces, dirichlet.values])),
    energy: (u: Float64Array, mu: Mu) => operator.energy(u, mu) - dot(load.evaluate(mu), u),
    semidefiniteFactors: undefined,
  };
}
