import { checkOptions } from '@mor/core';
import type { CellBlock } from '@mor/mesh';
import { type Operator, ProxyOperator } from '@mor/operators';
import { Assembler } from '../fem/assembler.js';
import { dirichletData } from '../fem/dirichlet.js';
import { mapField } from '../fem/field.js';
import { loadForm } from '../fem/forms.js';
import { FunctionSpace } from '../fem/function-space.js';
import { vectorOperator } from '../fem/operators.js';
import { type QuadratureOption, Region } from '../fem/region.js';
import { type Datum, datumOf, sampleExactly } from '../fem/sampling.js';
import { loadField } from '../fem/weak-form.js';
import { type ProblemData, SCALAR, toFunction } from '../problems/data.js';
import { type BoundaryType, checkBoundaryType, type DiscreteDomain } from '../problems/domain.js';
import { constraintsOf } from './operators.js';

/** Options of a load vector. */
export interface CgFunctionalOptions extends QuadratureOption {
  /** Whether the entries on Dirichlet sides are set to zero. By default false. */
  readonly dirichletClearDofs?: boolean | undefined;
  readonly name?: string | undefined;
}

/** The vector of ∫ f v, as an operator with one column. Its adjoint `H` is the functional u ↦ ∫ f u. */
export class L2ProductFunctional extends ProxyOperator {
  constructor(domain: DiscreteDomain, f: ProblemData, options: CgFunctionalOptions = {}) {
    checkOptions('L2ProductFunctional', options, OPTIONS);
    super(load('L2ProductFunctional', domain, domain.mesh.blocks, f, options));
  }
}

/** The vector of ∫ f v over the sides of one `boundaryType`, by default over the whole boundary. */
export class BoundaryL2ProductFunctional extends ProxyOperator {
  constructor(
    domain: DiscreteDomain,
    f: ProblemData,
    options: CgFunctionalOptions & { readonly boundaryType?: BoundaryType | undefined } = {},
  ) {
    checkOptions('BoundaryL2ProductFunctional', options, [...OPTIONS, 'boundaryType']);
    const { boundaryType: type } = options;
    const blocks =
      type === undefined ? domain.mesh.boundary() : domain.boundary[checkBoundaryType('the functional', type)];
    super(load('BoundaryL2ProductFunctional', domain, blocks, f, options));
  }
}

/** The vector that holds g at the nodes of Dirichlet sides, and zero elsewhere. */
export class BoundaryDirichletFunctional extends ProxyOperator {
  constructor(domain: DiscreteDomain, g: ProblemData, options: Pick<CgFunctionalOptions, 'name'> = {}) {
    checkOptions('BoundaryDirichletFunctional', options, ['name']);
    const { name = 'BoundaryDirichletFunctional' } = options;
    const space = new FunctionSpace(domain.mesh);
    const condition = { blocks: domain.boundary.dirichlet, component: 0, value: scalar(name, domain, g) };
    super(vectorOperator(space.size, name, dirichletData(space, [condition], sampleExactly).values));
  }
}

/** The vector that holds f at every node. */
export class InterpolationOperator extends ProxyOperator {
  constructor(domain: Pick<DiscreteDomain, 'mesh'>, f: ProblemData, options: Pick<CgFunctionalOptions, 'name'> = {}) {
    checkOptions('InterpolationOperator', options, ['name']);
    const { name = 'InterpolationOperator' } = options;
    const space = new FunctionSpace(domain.mesh);
    super(vectorOperator(space.size, name, sampleExactly(scalar(name, domain, f), space.coordinates())));
  }
}

const OPTIONS = ['name', 'quadratureOrder', 'dirichletClearDofs'];

function scalar(name: string, { mesh }: Pick<DiscreteDomain, 'mesh'>, f: ProblemData): Datum {
  return datumOf(toFunction(`The function of ${name}`, f, mesh.dimension, SCALAR), name);
}

function load(
  kind: string,
  domain: DiscreteDomain,
  blocks: readonly CellBlock[],
  f: ProblemData,
  options: CgFunctionalOptions,
): Operator {
  const { name = kind, dirichletClearDofs } = options;
  const space = new FunctionSpace(domain.mesh);
  const [form, region] = [loadForm(), new Region(domain.mesh, blocks, { quadratureOrder: options.quadratureOrder })];
  const field = sampleExactly(scalar(name, domain, f), region.points(form));
  const vector = loadField(new Assembler(space), [{ form, region, field }]);
  if (!dirichletClearDofs) return vectorOperator(space.size, name, vector);
  const constraints = constraintsOf(space, domain);
  return vectorOperator(
    space.size,
    name,
    mapField(vector, (values) => constraints.clear(values.slice())),
  );
}
