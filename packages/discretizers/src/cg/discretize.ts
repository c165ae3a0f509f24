import { checkOptions, InputError } from '@mor/core';
import { InstationaryModel, StationaryModel } from '@mor/models';
import { LinearSystem } from '../fem/linear-system.js';
import { liftingOperator } from '../fem/operators.js';
import type { QuadratureOption } from '../fem/region.js';
import { datumOf, sampleExactly } from '../fem/sampling.js';
import { scalarWeakForm } from '../fem/scalar-equation.js';
import { initialOperator, massOperator } from '../fem/transient.js';
import { type DiscreteDomain, discretizeDomain, type MeshOptions, meshOptions } from '../problems/domain.js';
import { InstationaryProblem } from '../problems/instationary-problem.js';
import { StationaryProblem } from '../problems/stationary-problem.js';
import { MeshVisualizer } from '../visualizer/mesh-visualizer.js';
import { cgEquation, checkDetermined } from './equation.js';
import { outputFunctional } from './outputs.js';
import { type CgProducts, cgProducts, type EnergyProductOption } from './products.js';
import { chooseTimeStepper, type TimeSteppingOptions } from '../problems/time-stepping.js';

/** The mesh, the quadrature and the energy product of a finite element model. */
export interface CgOptions extends MeshOptions, QuadratureOption, EnergyProductOption {}

/** The same, and the time steps. */
export interface InstationaryCgOptions extends CgOptions, TimeSteppingOptions {}

/** A model with one unknown for each node of `mesh`. Nodes that a periodic mesh glues count once. */
export interface CgDiscretization<M> extends DiscreteDomain {
  readonly model: M;
  readonly dirichletDofs: Int32Array;
}

const OPTIONS = ['diameter', 'cells', 'gridType', 'order', 'quadratureOrder', 'muEnergyProduct'];

/**
 * Discretizes a problem by continuous finite elements. Data that separate into sums of f(x) θ(μ) give an affine model,
 * Dirichlet data included; others are assembled at each μ. A symmetric problem gives a symmetric matrix.
 */
export function discretizeStationaryCg(
  problem: StationaryProblem,
  options: CgOptions = {},
): CgDiscretization<StationaryModel<CgProducts>> {
  checkOptions('discretizeStationaryCg', options, OPTIONS);
  if (!(problem instanceof StationaryProblem)) {
    throw new InputError(
      'discretizeStationaryCg takes a StationaryProblem. For one in time, call discretizeInstationaryCg.',
    );
  }
  const domain = discretizeDomain(problem.domain, meshOptions(options));
  const equation = cgEquation(problem, domain);
  const weakForm = scalarWeakForm(equation, sampleExactly, options);
  checkDetermined(problem, domain, weakForm);
  const { assembler, dirichlet } = weakForm;
  const { operator, rhs } = new LinearSystem(weakForm);
  const model = new StationaryModel(operator, rhs, {
    outputFunctional: outputFunctional(assembler, problem.outputs, options),
    products: cgProducts(equation, weakForm, problem, options),
    lifting: liftingOperator(weakForm),
    visualizer: new MeshVisualizer(domain.mesh, { location: 'nodes', nodeDofs: assembler.space.nodeNumbers }),
    parameters: problem.parameters,
    name: problem.name,
  });
  return { ...domain, model, dirichletDofs: dirichlet.constraints.dofs };
}

/**
 * Discretizes a problem in time by continuous finite elements, with the consistent mass matrix. The first state holds
 * the initial data at the nodes, and the Dirichlet data on Dirichlet sides.
 */
export function discretizeInstationaryCg(
  problem: InstationaryProblem,
  options: InstationaryCgOptions = {},
): CgDiscretization<InstationaryModel<CgProducts>> {
  checkOptions('discretizeInstationaryCg', options, [...OPTIONS, 'nt', 'timeStepper', 'numValues']);
  if (!(problem instanceof InstationaryProblem)) {
    throw new InputError(
      'discretizeInstationaryCg takes an InstationaryProblem. For a steady one, call discretizeStationaryCg.',
    );
  }
  const { stationaryPart, T } = problem;
  const timeStepper = chooseTimeStepper(options);
  const domain = discretizeDomain(stationaryPart.domain, meshOptions(options));
  const equation = cgEquation(stationaryPart, domain, { transient: true });
  const weakForm = scalarWeakForm(equation, sampleExactly, options);
  const { assembler, dirichlet } = weakForm;
  const { operator, rhs } = new LinearSystem(weakForm, { unitDiagonal: true });
  const model = new InstationaryModel(operator, rhs, {
    T,
    mass: massOperator(weakForm),
    initialData: initialOperator(weakForm, datumOf(problem.initialData, 'initialData'), sampleExactly),
    timeStepper,
    numValues: options.numValues,
    outputFunctional: outputFunctional(assembler, stationaryPart.outputs, options),
    products: cgProducts(equation, weakForm, problem, options),
    lifting: liftingOperator(weakForm),
    visualizer: new MeshVisualizer(domain.mesh, { location: 'nodes', nodeDofs: assembler.space.nodeNumbers }),
    parameters: problem.parameters,
    name: problem.name,
  });
  return { ...domain, model, dirichletDofs: dirichlet.constraints.dofs };
}
