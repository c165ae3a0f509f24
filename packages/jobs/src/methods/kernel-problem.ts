import { type Field, integralsAt, loadField, quadraturePoints, splitIntegrals } from '@mor/discretizers/internal';
import { ConstantParameterFunctional, type Mu, type ParameterFunctional } from '@mor/functions';
import type { StationaryModel } from '@mor/models';
import type { KernelProblem, Term } from '@mor/reductors/internal';
import type { FullProblem } from '../problem.js';

/** A steady problem with a kernel form, as hyper-reduction takes it. */
export function kernelProblem({ kernelForm, statement, space, model: full }: FullProblem): KernelProblem {
  const model = full as StationaryModel;
  const { assembler, kernels, bilinear, linear, dirichlet } = kernelForm!;
  const { operator, rhs, solutionSpace } = model;
  const coefficientOf = (factor: ParameterFunctional | 1): ParameterFunctional =>
    factor === 1 ? new ConstantParameterFunctional(1) : factor;
  const termsOf = (field: Field): Term<Float64Array>[] =>
    field
      .terms()!
      .map(({ factor, values }) => ({ coefficient: coefficientOf(factor), values: values() }))
      .filter(({ values }) => values.some((value) => value !== 0));
  const solve = (mu: Mu, guess?: Float64Array): Float64Array => {
    const start = guess ? { initialGuess: solutionSpace.fromArrays([guess]) } : {};
    return operator.applyInverse(rhs.asRangeArray(mu), mu, start).toArray();
  };
  return {
    quadratures: kernels.map((integral) => quadraturePoints(integral, assembler.space.components)),
    operator: splitIntegrals(bilinear)!.map(({ factor, integrals }) => ({
      coefficient: coefficientOf(factor),
      values: assembler.matrix(integrals()),
    })),
    load: termsOf(loadField(assembler, linear)),
    dirichlet: termsOf(dirichlet.values),
    fixed: dirichlet.constraints.fixed,
    stiffness: assembler.matrix(integralsAt(statement!.weakForm.bilinear, space.center())),
    product: model.products.energy_0,
    solve,
    residual(u, mu) {
      const load = rhs.asRangeArray(mu).toArray();
      return operator
        .apply(solutionSpace.fromArrays([u]), mu)
        .toArray()
        .map((force, i) => force - load[i]);
    },
  };
}
