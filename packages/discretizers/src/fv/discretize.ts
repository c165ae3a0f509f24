import { checkOptions, InputError } from '@mor/core';
import { InstationaryModel, StationaryModel } from '@mor/models';
import type { Operator } from '@mor/operators';
import { type DiscreteDomain, discretizeDomain, type MeshOptions, meshOptions } from '../problems/domain.js';
import { InstationaryProblem } from '../problems/instationary-problem.js';
import { StationaryProblem } from '../problems/stationary-problem.js';
import { chooseTimeStepper, type TimeSteppingOptions } from '../problems/time-stepping.js';
import { MeshVisualizer } from '../visualizer/mesh-visualizer.js';
import { type FluxOptions, fvEquation } from './equation.js';
import { FvGrid } from './grid.js';
import { addCellMeans } from './linear/integrals.js';
import { FvL2Product } from './linear/operators.js';
import { buildStencil } from './linear/stencil-builder.js';
import { preassemble } from './linear/stencil-operator.js';

/** The mesh and the numerical flux of a finite volume model. */
export interface FvOptions extends MeshOptions, FluxOptions {}

/** The same, and the time steps. */
export interface InstationaryFvOptions extends FvOptions, TimeSteppingOptions {}

/** The inner products of a finite volume model. */
export type FvProducts = { readonly l2: Operator };

/** A model with one unknown for each cell of `mesh`. */
export interface FvDiscretization<M> extends DiscreteDomain {
  readonly model: M;
}

const OPTIONS = ['diameter', 'cells', 'gridType', 'order', 'numFlux', 'lxfLambda', 'eoGausspoints', 'eoIntervals'];

/**
 * Discretizes a problem by cell-centred finite volumes. Each equation is divided by the volume of its cell.
 * Data that separate into sums of f(x) θ(μ) give an affine model.
 */
export function discretizeStationaryFv(
  problem: StationaryProblem,
  options: FvOptions = {},
): FvDiscretization<StationaryModel<FvProducts>> {
  checkOptions('discretizeStationaryFv', options, OPTIONS);
  if (!(problem instanceof StationaryProblem)) {
    throw new InputError(
      'discretizeStationaryFv takes a StationaryProblem. For one in time, call discretizeInstationaryFv.',
    );
  }
  const { diffusion, advection, reaction, robinData, nonlinearAdvection, nonlinearReaction, parameters, name } =
    problem;
  if (!(diffusion ?? advection ?? reaction ?? robinData ?? nonlinearAdvection ?? nonlinearReaction)) {
    throw new InputError('The problem has no term in u. Give it a diffusion, an advection or a reaction.');
  }
  const domain = discretizeDomain(problem.domain, meshOptions(options));
  const { operator, rhs, outputFunctional } = fvEquation(problem, domain, options);
  const model = new StationaryModel(operator, rhs, {
    outputFunctional,
    products: { l2: new FvL2Product(domain) },
    visualizer: new MeshVisualizer(domain.mesh, { location: 'cells' }),
    parameters,
    name,
  });
  return { ...domain, model };
}

/** Discretizes a problem in time by finite volumes. The mass matrix is the identity, and the first state holds cell means. */
export function discretizeInstationaryFv(
  problem: InstationaryProblem,
  options: InstationaryFvOptions = {},
): FvDiscretization<InstationaryModel<FvProducts>> {
  checkOptions('discretizeInstationaryFv', options, [...OPTIONS, 'nt', 'timeStepper', 'numValues']);
  if (!(problem instanceof InstationaryProblem)) {
    throw new InputError(
      'discretizeInstationaryFv takes an InstationaryProblem. For a steady one, call discretizeStationaryFv.',
    );
  }
  const { stationaryPart, initialData, T, parameters, name } = problem;
  const timeStepper = chooseTimeStepper(options);
  const domain = discretizeDomain(stationaryPart.domain, meshOptions(options));
  const { operator, rhs, outputFunctional } = fvEquation(stationaryPart, domain, options);
  const grid = FvGrid.of(domain);
  const means = buildStencil(grid.cellCount, 1, (builder) => addCellMeans(builder, grid, 'initialData', initialData));
  const model = new InstationaryModel(operator, rhs, {
    T,
    initialData: preassemble(means, 'the initial data'),
    timeStepper,
    numValues: options.numValues,
    outputFunctional,
    products: { l2: new FvL2Product(domain) },
    visualizer: new MeshVisualizer(domain.mesh, { location: 'cells' }),
    parameters,
    name,
  });
  return { ...domain, model };
}
