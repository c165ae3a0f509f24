import { checkOptions, InputError } from '@mor/core';
import type { DataFunction } from '@mor/functions';
import type { OperatorOptions } from '@mor/operators';
import { type ProblemData, SCALAR, toFunction } from '../../problems/data.js';
import type { DiscreteDomain } from '../../problems/domain.js';
import { EngquistOsherFlux, type EngquistOsherOptions } from '../fluxes/engquist-osher.js';
import type { NumericalConvectiveFlux } from '../fluxes/flux.js';
import { LaxFriedrichsFlux, type LaxFriedrichsOptions } from '../fluxes/lax-friedrichs.js';
import { SimplifiedEngquistOsherFlux } from '../fluxes/simplified-engquist-osher.js';
import { FvGrid } from '../grid.js';
import { FluxBalance } from './flux-balance.js';
import { Patch } from './patch.js';

/** Options of a {@link NonlinearAdvectionOperator}. */
export interface NonlinearAdvectionOptions extends OperatorOptions {
  /** The state outside Dirichlet faces, by default 0. */
  readonly dirichletData?: ProblemData | undefined;
}

const OPTIONS = ['dirichletData', 'name', 'solver'];

/** div F(u). Outside an outflow face the state is that inside; nothing passes Neumann and Robin faces. */
export class NonlinearAdvectionOperator extends FluxBalance {
  constructor(domain: DiscreteDomain, flux: NumericalConvectiveFlux, options: NonlinearAdvectionOptions = {}) {
    checkOptions('NonlinearAdvectionOperator', options, OPTIONS);
    const { dimension } = domain.mesh;
    if (flux.dimension !== dimension) {
      throw new InputError(`The flux must have ${dimension} components, one for each axis, but has ${flux.dimension}.`);
    }
    const dirichletData = toFunction('dirichletData', options.dirichletData ?? 0, dimension, SCALAR);
    super(Patch.of(FvGrid.of(domain)), flux, dirichletData, options);
  }
}

/** div F(u) with a {@link LaxFriedrichsFlux}. */
export function nonlinearAdvectionLaxFriedrichsOperator(
  domain: DiscreteDomain,
  flux: DataFunction,
  options: LaxFriedrichsOptions & NonlinearAdvectionOptions = {},
): NonlinearAdvectionOperator {
  checkOptions('nonlinearAdvectionLaxFriedrichsOperator', options, [...OPTIONS, 'lambda', 'derivative']);
  const { lambda, derivative, ...others } = options;
  return new NonlinearAdvectionOperator(domain, new LaxFriedrichsFlux(flux, { lambda, derivative }), others);
}

/** div F(u) with an {@link EngquistOsherFlux}. */
export function nonlinearAdvectionEngquistOsherOperator(
  domain: DiscreteDomain,
  flux: DataFunction,
  options: EngquistOsherOptions & NonlinearAdvectionOptions = {},
): NonlinearAdvectionOperator {
  checkOptions('nonlinearAdvectionEngquistOsherOperator', options, [
    ...OPTIONS,
    'derivative',
    'gaussPoints',
    'intervals',
  ]);
  const { derivative, gaussPoints, intervals, ...others } = options;
  return new NonlinearAdvectionOperator(
    domain,
    new EngquistOsherFlux(flux, { derivative, gaussPoints, intervals }),
    others,
  );
}

/** div F(u) with a {@link SimplifiedEngquistOsherFlux}. */
export function nonlinearAdvectionSimplifiedEngquistOsherOperator(
  domain: DiscreteDomain,
  flux: DataFunction,
  options: Pick<EngquistOsherOptions, 'derivative'> & NonlinearAdvectionOptions = {},
): NonlinearAdvectionOperator {
  checkOptions('nonlinearAdvectionSimplifiedEngquistOsherOperator', options, [...OPTIONS, 'derivative']);
  const { derivative, ...others } = options;
  return new NonlinearAdvectionOperator(domain, new SimplifiedEngquistOsherFlux(flux, { derivative }), others);
}
