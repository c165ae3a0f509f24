import type { Mu } from '@mor/functions';
import { dot } from '@mor/linalg';
import type { ElasticLaw } from '@mor/materials';
import { keepTerms, mapField, sumFields } from '../fem/field.js';
import type { KernelIntegral } from '../fem/kernel-form.js';
import { vectorOperator } from '../fem/operators.js';
import { loadField, type WeakForm } from '../fem/weak-form.js';
import type { Equations } from '../physics/physics.js';
import { HyperelasticOperator } from './hyperelastic-operator.js';
import { StrainEnergy } from './strain-energy.js';

/** Equilibrium under a nonlinear law, with the moduli and the loads of the linear weak form. */
export function hyperelasticEquations(
  { assembler, bilinear, linear, dirichlet }: WeakForm,
  law: ElasticLaw,
  kernels: readonly KernelIntegral[] | undefined,
): Equations {
  const { constraints } = dirichlet;
  const { size } = assembler.space;
  const operator = new HyperelasticOperator(new StrainEnergy(assembler, law, bilinear), constraints);
  const load = keepTerms(loadField(assembler, linear));
  const forces = mapField(load, (values) => constraints.clear(values.slice()));
  return {
    operator,
    rhs: vectorOperator(size, 'the load', sumFields(size, [forces, dirichlet.values])),
    energy: (u: Float64Array, mu: Mu) => operator.energy(u, mu) - dot(load.evaluate(mu), u),
    semidefiniteFactors: undefined,
    kernelForm: kernels && { assembler, dirichlet, bilinear: [], linear, kernels },
  };
}
