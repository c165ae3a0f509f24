import { checkOptions } from '@mor/core';
import type { DataFunction } from '@mor/functions';
import type { CellBlock } from '@mor/mesh';
import { type Operator, type OperatorOptions, ProxyOperator } from '@mor/operators';
import { Assembler } from '../fem/assembler.js';
import { Constraints } from '../fem/constraints.js';
import { advectionForm, type Form, massForm } from '../fem/forms.js';
import { FunctionSpace } from '../fem/function-space.js';
import { formOperator } from '../fem/operators.js';
import { type QuadratureOption, Region } from '../fem/region.js';
import { datumOf, sampleExactly } from '../fem/sampling.js';
import { diffusionFormFor } from '../fem/scalar-equation.js';
import { type ProblemData, SCALAR, toFunction, vectorShapes } from '../problems/data.js';
import type { DiscreteDomain } from '../problems/domain.js';

/** What a finite element matrix does with the unknowns on Dirichlet sides, and how it is integrated. */
export interface CgOperatorOptions extends OperatorOptions, QuadratureOption {
  /** By default true. */
  readonly dirichletClearRows?: boolean | undefined;
  /** By default false. Clearing them too keeps a symmetric matrix symmetric. */
  readonly dirichletClearColumns?: boolean | undefined;
  /** Whether the diagonal of a cleared row or column is 0 rather than 1. By default false. */
  readonly dirichletClearDiag?: boolean | undefined;
}

/** ∫ (D ∇u) · ∇v for a scalar or matrix D: the weak form of −div(D grad u). */
export class DiffusionOperator extends ProxyOperator {
  constructor(domain: DiscreteDomain, diffusion: ProblemData = 1, options: CgOperatorOptions = {}) {
    const { dimension: d, blocks } = domain.mesh;
    const D = toFunction('diffusion', diffusion, d, [[], [d, d]]);
    super(
      assembled('DiffusionOperator', domain, blocks, diffusionFormFor({ width: D.size }, d), D, options),
      common(options),
    );
  }
}

/** −∫ u b · ∇v: the weak form of div(b u), without a boundary term. */
export class AdvectionOperator extends ProxyOperator {
  constructor(domain: DiscreteDomain, velocity: ProblemData, options: CgOperatorOptions = {}) {
    const { dimension: d, blocks } = domain.mesh;
    const b = toFunction('advection', velocity, d, vectorShapes(d));
    super(assembled('AdvectionOperator', domain, blocks, advectionForm(d), b, options), common(options));
  }
}

/** ∫ c u v: the mass matrix, or a reaction. */
export class L2Product extends ProxyOperator {
  constructor(domain: DiscreteDomain, coefficient: ProblemData = 1, options: CgOperatorOptions = {}) {
    const c = toFunction('coefficient', coefficient, domain.mesh.dimension, SCALAR);
    super(assembled('L2Product', domain, domain.mesh.blocks, massForm(), c, options), common(options));
  }
}

/** ∫ c u v over the Robin sides. By default its Dirichlet rows are zero, so that adding it changes no Dirichlet value. */
export class RobinBoundaryOperator extends ProxyOperator {
  constructor(domain: DiscreteDomain, coefficient: ProblemData, options: CgOperatorOptions = {}) {
    const c = toFunction('coefficient', coefficient, domain.mesh.dimension, SCALAR);
    const cleared = { ...options, dirichletClearDiag: options.dirichletClearDiag ?? true };
    super(assembled('RobinBoundaryOperator', domain, domain.boundary.robin, massForm(), c, cleared), common(options));
  }
}

/** The unknowns on the Dirichlet sides of a domain. */
export function constraintsOf(space: FunctionSpace, { boundary }: DiscreteDomain): Constraints {
  return new Constraints(space, space.nodesIn(boundary.dirichlet));
}

const OPTIONS = [
  'name',
  'solver',
  'quadratureOrder',
  'dirichletClearRows',
  'dirichletClearColumns',
  'dirichletClearDiag',
];

function common({ name, solver }: OperatorOptions): OperatorOptions {
  return { name, solver };
}

function assembled(
  kind: string,
  domain: DiscreteDomain,
  blocks: readonly CellBlock[],
  form: Form,
  f: DataFunction,
  options: CgOperatorOptions,
): Operator {
  checkOptions(kind, options, OPTIONS);
  const { dirichletClearRows: rows = true, dirichletClearColumns: columns = false, dirichletClearDiag } = options;
  const space = new FunctionSpace(domain.mesh);
  const region = new Region(domain.mesh, blocks, { quadratureOrder: options.quadratureOrder });
  const field = sampleExactly(datumOf(f, kind), region.points(form));
  const clearing = { rows, columns, diagonal: dirichletClearDiag ? 0 : 1 };
  return formOperator(new Assembler(space), kind, [{ form, region, field }], constraintsOf(space, domain), clearing);
}
