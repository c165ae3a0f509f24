import type { CellBlock } from '@mor/mesh';
import { Constraints } from './constraints.js';
import { type Field, keepTerms, mapField, sumFields } from './field.js';
import { type FunctionSpace, indicesOf } from './function-space.js';
import { type NormalCondition, ObliqueConstraints } from './oblique.js';
import type { Datum } from './sampling.js';

/** One component of the solution, given on the nodes of some cells. */
export interface DirichletCondition<Data = Datum> {
  readonly blocks: readonly CellBlock[];
  readonly component: number;
  /** Zero if absent. */
  readonly value?: Data | undefined;
}

/** The unknowns that are given, and their values, extended by zero to all unknowns. */
export interface DirichletData {
  readonly constraints: Constraints;
  readonly values: Field;
  /** The conditions along other directions than the axes, if there are any. */
  readonly oblique?: ObliqueConstraints<unknown> | undefined;
}

/** Interpolates Dirichlet conditions at the nodes. Where two share a node, the later one wins. */
export function dirichletData<Data>(
  space: FunctionSpace,
  conditions: readonly DirichletCondition<Data>[],
  sample: (value: Data, points: Float64Array) => Field,
  sliding: readonly NormalCondition<Data>[] = [],
): DirichletData {
  const { size, components } = space;
  const taken = new Uint8Array(size);
  const fields = conditions.toReversed().flatMap(({ blocks, component, value }) => {
    const nodes = space.nodesIn(blocks).filter((node) => taken[node * components + component] === 0);
    const dofs = nodes.map((node) => node * components + component);
    for (const dof of dofs) taken[dof] = 1;
    if (!value || nodes.length === 0) return [];
    return mapField(sample(value, space.coordinates(nodes)), (values) => {
      const extended = new Float64Array(size);
      dofs.forEach((dof, i) => (extended[dof] = values[i]));
      return extended;
    });
  });
  const constraints = new Constraints(space, indicesOf(taken));
  const values = keepTerms(sumFields(size, fields.reverse()));
  const oblique = sliding.length > 0 ? new ObliqueConstraints(constraints, values, sliding, sample) : undefined;
  return { constraints, values, oblique };
}
