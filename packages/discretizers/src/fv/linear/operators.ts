import { checkOptions } from '@mor/core';
import { CsrMatrix } from '@mor/linalg';
import { MatrixOperator, type OperatorOptions } from '@mor/operators';
import { type ProblemData, SCALAR, toFunction, vectorShapes } from '../../problems/data.js';
import type { DiscreteDomain } from '../../problems/domain.js';
import type { DataFunction } from '@mor/functions';
import { FvGrid } from '../grid.js';
import { addAdvection } from './advection.js';
import { addDiffusion } from './diffusion.js';
import { addReaction } from './integrals.js';
import { rightHandSide } from './right-hand-side.js';
import { buildStencil } from './stencil-builder.js';
import { StencilOperator } from './stencil-operator.js';

/** -div(D grad u) for a scalar or matrix D, with u = 0 on Dirichlet faces and no flux through the rest of the boundary. */
export class FvDiffusionOperator extends StencilOperator {
  constructor(domain: DiscreteDomain, diffusion: ProblemData = 1, options?: OperatorOptions) {
    if (options) checkOptions('FvDiffusionOperator', options, ['name', 'solver']);
    const grid = FvGrid.of(domain);
    const D = toDiffusion(diffusion, grid.dimension);
    super(
      buildStencil(grid.cellCount, grid.cellCount, (builder) => addDiffusion(builder, grid, D)),
      options,
    );
  }
}

/** div(b u) with the Lax-Friedrichs flux, and u = 0 outside Dirichlet faces. `lambda` is 1 by default. */
export class LinearAdvectionLaxFriedrichsOperator extends StencilOperator {
  constructor(
    domain: DiscreteDomain,
    velocity: ProblemData,
    given: OperatorOptions & { readonly lambda?: number | undefined } = {},
  ) {
    checkOptions('LinearAdvectionLaxFriedrichsOperator', given, ['name', 'solver', 'lambda']);
    const { lambda = 1, ...options } = given;
    const grid = FvGrid.of(domain);
    const b = toFunction('advection', velocity, grid.dimension, vectorShapes(grid.dimension));
    super(
      buildStencil(grid.cellCount, grid.cellCount, (builder) => addAdvection(builder, grid, b, lambda)),
      options,
    );
  }
}

/** c u, with c taken at the cell centres. */
export class FvReactionOperator extends StencilOperator {
  constructor(domain: DiscreteDomain, reaction: ProblemData, options?: OperatorOptions) {
    if (options) checkOptions('FvReactionOperator', options, ['name', 'solver']);
    const grid = FvGrid.of(domain);
    const c = toFunction('reaction', reaction, grid.dimension, SCALAR);
    super(
      buildStencil(grid.cellCount, grid.cellCount, (builder) => addReaction(builder, grid, c)),
      options,
    );
  }
}

/** The L2 product of cell values: the diagonal matrix of the cells' volumes. */
export class FvL2Product extends MatrixOperator {
  constructor(domain: DiscreteDomain, options?: OperatorOptions) {
    if (options) checkOptions('FvL2Product', options, ['name', 'solver']);
    super(CsrMatrix.diagonal(FvGrid.of(domain).volumes), options);
  }
}

/** The boundary data of an {@link FvL2Functional}. */
export interface FvL2FunctionalOptions extends OperatorOptions {
  readonly dirichletData?: ProblemData | undefined;
  /** The D by which the Dirichlet data diffuse in, by default 1. */
  readonly diffusion?: ProblemData | undefined;
  /** The outward flux. */
  readonly neumannData?: ProblemData | undefined;
}

/** The right-hand side that goes with an {@link FvDiffusionOperator}, as an operator with one column. */
export class FvL2Functional extends StencilOperator {
  constructor(domain: DiscreteDomain, source: ProblemData, options: FvL2FunctionalOptions = {}) {
    checkOptions('FvL2Functional', options, ['dirichletData', 'diffusion', 'neumannData', 'name', 'solver']);
    const grid = FvGrid.of(domain);
    const { dirichletData = 0, diffusion = 1, neumannData = 0 } = options;
    const data = {
      rhs: toFunction('rhs', source, grid.dimension, SCALAR),
      diffusion: toDiffusion(diffusion, grid.dimension),
      dirichletData: toFunction('dirichletData', dirichletData, grid.dimension, SCALAR),
      neumannData: toFunction('neumannData', neumannData, grid.dimension, SCALAR),
    };
    super(rightHandSide(grid, data, 1), options);
  }
}

function toDiffusion(diffusion: ProblemData, d: number): DataFunction {
  return toFunction('diffusion', diffusion, d, [[], [d, d]]);
}
