import type { Operator } from '@mor/operators';
import { mapField, sumFields } from './field.js';
import { formOperator, vectorOperator } from './operators.js';
import type { Datum, Sampler } from './sampling.js';
import type { ScalarWeakForm } from './scalar-equation.js';

/** The matrix in front of ∂u/∂t. Its Dirichlet rows are zero, so that the time steppers impose u = g at each step. */
export function massOperator({ assembler, mass, dirichlet }: ScalarWeakForm): Operator {
  // The rate of Dirichlet values reaches the other equations through their columns. If it is zero, symmetry is kept.
  const steady = !dirichlet.values.parameters.has('t');
  return formOperator(assembler, 'the mass matrix', mass, dirichlet.constraints, { columns: steady, diagonal: 0 });
}

/** The nodal values of the initial state. On Dirichlet nodes the boundary values hold instead. */
export function initialOperator({ assembler, dirichlet }: ScalarWeakForm, initial: Datum, sample: Sampler): Operator {
  const { space } = assembler;
  const inside = mapField(sample(initial, space.coordinates()), (values) =>
    dirichlet.constraints.clear(values.slice()),
  );
  return vectorOperator(space.size, 'the initial data', sumFields(space.size, [inside, dirichlet.values]));
}
