import type { Operator } from '@mor/operators';
import { mapField, sumFields } from './field.js';
import { formOperator, vectorOperator } from './operators.js';
import type { Datum, Sampler } from './sampling.js';
import type { ScalarWeakForm } from './scalar-equation.js';

/** Whether Dirichlet values change with time. The mass matrix is then singular, and needs an implicit time stepper. */
export function hasMovingBoundaryValues({ dirichlet }: ScalarWeakForm): boolean {
  return dirichlet.values.parameters.has('t') && dirichlet.constraints.dofs.length > 0;
}

/** The matrix in front of ∂u/∂t, over the times up to `end`. */
export function massOperator(weakForm: ScalarWeakForm, end: number): Operator {
  const { assembler, mass, dirichlet } = weakForm;
  // Values that change must hold at each step, and their rate must enter the other equations.
  if (hasMovingBoundaryValues(weakForm)) {
    return formOperator(assembler, 'the mass matrix', mass, dirichlet.constraints, { columns: false, diagonal: 0 });
  }
  // Steady values stay at rest under end · u′ + u = g, which no step size makes unstable.
  return formOperator(assembler, 'the mass matrix', mass, dirichlet.constraints, { diagonal: end });
}

/** The nodal values of the initial state. On Dirichlet nodes the boundary values hold instead. */
export function initialOperator({ assembler, dirichlet }: ScalarWeakForm, initial: Datum, sample: Sampler): Operator {
  const { space } = assembler;
  const inside = mapField(sample(initial, space.coordinates()), (values) =>
    dirichlet.constraints.clear(values.slice()),
  );
  return vectorOperator(space.size, 'the initial data', sumFields(space.size, [inside, dirichlet.values]));
}
