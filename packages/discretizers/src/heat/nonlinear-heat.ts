import { InputError } from '@mor/core';
import { ExpressionParameterFunctional, type Mu, Parameters, type ParameterSpace } from '@mor/functions';
import { NdVectorSpace } from '@mor/vectorarrays';
import { keepTerms, mapField, sumFields } from '../fem/field.js';
import { vectorOperator } from '../fem/operators.js';
import { loadField } from '../fem/weak-form.js';
import type { Equations } from '../physics/physics.js';
import { textOf } from '../physics/saved-materials.js';
import { withoutStandIns } from '../physics/terms.js';
import type { TracedWeakForm } from '../physics/weak-form.js';
import { HeatOperator, NoMass } from './heat-operator.js';
import { HeatTerms } from './heat-terms.js';
import type { HeatProblem } from './problem.js';
import { trialTemperatures } from './trial-temperatures.js';

/** The equations of a weak form of heat with nonlinear terms. `space` includes the time. */
export function nonlinearHeat(weakForm: TracedWeakForm, problem: HeatProblem, space: ParameterSpace): Equations {
  const { assembler, dirichlet, nonlinear } = weakForm;
  const { size } = assembler.space;
  const { level = 0, absoluteZero } = problem;
  const [bilinear, linear, mass] = [weakForm.bilinear, weakForm.linear, weakForm.mass].map(withoutStandIns);
  const zero =
    absoluteZero === undefined ? undefined : new ExpressionParameterFunctional(textOf(absoluteZero)!, space.parameters);
  const used = Parameters.merge(zero?.parameters, ...nonlinear.map(({ parameters }) => parameters));
  const operator = new HeatOperator(new HeatTerms(weakForm, space.parameters, used), assembler.space, {
    trials: trialTemperatures(problem, space).map((temperature) => temperature - level),
    absoluteZero: zero && ((mu: Mu) => zero.evaluate(mu) - level),
  });
  const loads = mapField(keepTerms(loadField(assembler, linear)), (values) =>
    dirichlet.constraints.clear(values.slice()),
  );
  return {
    operator,
    rhs: vectorOperator(size, 'the load', sumFields(size, [loads, dirichlet.values])),
    mass: nonlinear.some(({ isRate }) => isRate) ? new NoMass(new NdVectorSpace(size)) : undefined,
    energy() {
      throw new InputError('Heat conduction with radiation or with values of u minimises no energy.');
    },
    hasEnergy: false,
    semidefiniteFactors: undefined,
    kernelForm: { assembler, dirichlet, bilinear, linear, mass, kernels: nonlinear },
  };
}
