import { InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { dot } from '@mor/linalg';
import type { ElasticLaw } from '@mor/materials';
import { keepTerms, mapField, sumFields } from '../fem/field.js';
import type { KernelIntegral } from '../fem/kernel-form.js';
import { vectorOperator } from '../fem/operators.js';
import { loadField } from '../fem/weak-form.js';
import type { Equations } from '../physics/physics.js';
import type { TracedWeakForm } from '../physics/weak-form.js';
import { Followers } from './follower.js';
import { HyperelasticOperator } from './hyperelastic-operator.js';
import { StrainEnergy } from './strain-energy.js';

/** Equilibrium under a nonlinear law, with the moduli and the loads of the linear weak form. */
export function hyperelasticEquations(
  { assembler, bilinear, linear, nonlinear, dirichlet }: TracedWeakForm,
  law: ElasticLaw,
  kernels: readonly KernelIntegral[] | undefined,
): Equations {
  const { constraints } = dirichlet;
  const { size, components } = assembler.space;
  const followers = nonlinear.length > 0 ? new Followers(nonlinear, components) : undefined;
  const operator = new HyperelasticOperator(new StrainEnergy(assembler, law, bilinear), constraints, followers);
  const load = keepTerms(loadField(assembler, linear));
  const forces = mapField(load, (values) => constraints.clear(values.slice()));
  return {
    operator,
    rhs: vectorOperator(size, 'the load', sumFields(size, [forces, dirichlet.values])),
    energy(u: Float64Array, mu: Mu) {
      if (followers) throw new InputError('A body under a pressure that follows its surface has no potential energy.');
      return operator.energy(u, mu) - dot(load.evaluate(mu), u);
    },
    hasEnergy: !followers,
    semidefiniteFactors: undefined,
    kernelForm: kernels && { assembler, dirichlet, bilinear: [], linear, kernels: [...kernels, ...nonlinear] },
  };
}
