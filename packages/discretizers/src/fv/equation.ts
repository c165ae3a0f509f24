import { checkChoice } from '@mor/core';
import type { DataFunction } from '@mor/functions';
import { LincombOperator, type Operator } from '@mor/operators';
import type { DiscreteDomain } from '../problems/domain.js';
import type { StationaryProblem } from '../problems/stationary-problem.js';
import { EngquistOsherFlux } from './fluxes/engquist-osher.js';
import type { NumericalConvectiveFlux } from './fluxes/flux.js';
import { LaxFriedrichsFlux } from './fluxes/lax-friedrichs.js';
import { SimplifiedEngquistOsherFlux } from './fluxes/simplified-engquist-osher.js';
import { FvGrid } from './grid.js';
import { addAdvection } from './linear/advection.js';
import { addDiffusion, addRobin } from './linear/diffusion.js';
import { addOutput, addReaction } from './linear/integrals.js';
import { rightHandSide } from './linear/right-hand-side.js';
import { buildStencil } from './linear/stencil-builder.js';
import { preassemble } from './linear/stencil-operator.js';
import { NonlinearAdvectionOperator } from './nonlinear/advection.js';
import { NonlinearReactionOperator } from './nonlinear/reaction.js';

const FLUXES = ['lax_friedrichs', 'engquist_osher', 'simplified_engquist_osher'];

/** The numerical flux of a scheme. */
export interface FluxOptions {
  /** The flux for nonlinear advection, by default Lax-Friedrichs. Linear advection always uses that one. */
  readonly numFlux?: 'lax_friedrichs' | 'engquist_osher' | 'simplified_engquist_osher' | undefined;
  /** λ of the Lax-Friedrichs flux, by default 1. A good value is 1 over the greatest wave speed. */
  readonly lxfLambda?: number | undefined;
  /** The Gauss points in each interval of the Engquist-Osher flux, by default 5. */
  readonly eoGausspoints?: number | undefined;
  /** The intervals of each integral of the Engquist-Osher flux, by default 1. */
  readonly eoIntervals?: number | undefined;
}

/** The equations of the cells, each divided by its cell's volume, and the outputs. */
export interface FvEquation {
  readonly operator: Operator;
  readonly rhs: Operator;
  readonly outputFunctional: Operator | undefined;
}

/** Discretizes a problem in space. */
export function fvEquation(problem: StationaryProblem, domain: DiscreteDomain, options: FluxOptions): FvEquation {
  const { numFlux = 'lax_friedrichs', lxfLambda = 1 } = options;
  checkChoice('numFlux', numFlux, FLUXES);
  const grid = FvGrid.of(domain);
  const { diffusion, advection, reaction, robinData, nonlinearAdvection, nonlinearReaction, outputs } = problem;

  const linear = buildStencil(grid.cellCount, grid.cellCount, (builder) => {
    if (diffusion) addDiffusion(builder, grid, diffusion);
    if (advection) addAdvection(builder, grid, advection, lxfLambda);
    if (reaction) addReaction(builder, grid, reaction);
    if (robinData) addRobin(builder, grid, robinData[0]);
  });
  const terms: Operator[] = [];
  if (nonlinearAdvection) {
    const flux = numericalFlux(nonlinearAdvection, problem.nonlinearAdvectionDerivative, options);
    terms.push(new NonlinearAdvectionOperator(domain, flux, { dirichletData: problem.dirichletData }));
  }
  if (nonlinearReaction) {
    terms.push(
      new NonlinearReactionOperator(domain, nonlinearReaction, { derivative: problem.nonlinearReactionDerivative }),
    );
  }
  if (linear.pattern.nnz > 0 || terms.length === 0) terms.unshift(preassemble(linear, 'the finite volume operator'));

  const functionals = buildStencil(outputs.length, grid.cellCount, (builder) => {
    outputs.forEach((output, row) => addOutput(builder, grid, row, output));
  });
  return {
    operator: terms.length === 1 ? terms[0] : new LincombOperator(terms, Array<number>(terms.length).fill(1)),
    rhs: preassemble(rightHandSide(grid, problem, lxfLambda), 'the right-hand side'),
    outputFunctional: outputs.length > 0 ? preassemble(functionals, 'the outputs') : undefined,
  };
}

function numericalFlux(
  flux: DataFunction,
  derivative: DataFunction | undefined,
  { numFlux, lxfLambda, eoGausspoints, eoIntervals }: FluxOptions,
): NumericalConvectiveFlux {
  if (numFlux === 'simplified_engquist_osher') return new SimplifiedEngquistOsherFlux(flux, { derivative });
  if (numFlux === 'engquist_osher') {
    return new EngquistOsherFlux(flux, { derivative, gaussPoints: eoGausspoints, intervals: eoIntervals });
  }
  return new LaxFriedrichsFlux(flux, { derivative, lambda: lxfLambda });
}
