import { type Field, integralsAt, loadField, quadraturePoints, splitIntegrals } from '@mor/discretizers/internal';
import { ConstantParameterFunctional, type Mu, type ParameterFunctional } from '@mor/functions';
import { type InstationaryModel, Sdirk2TimeStepper, type StationaryModel } from '@mor/models';
import type { KernelProblem, Term, TransientKernelProblem } from '@mor/reductors/internal';
import type { FullProblem } from '../problem.js';

type KernelForm = NonNullable<FullProblem['kernelForm']>;

/** A steady problem with a kernel form, as hyper-reduction takes it. */
export function kernelProblem({ kernelForm, statement, model: full }: FullProblem): KernelProblem {
  const model = full as StationaryModel;
  const { assembler, kernels, bilinear, linear, dirichlet } = kernelForm!;
  const { operator, rhs, solutionSpace } = model;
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
    quadratures: kernels
      .filter(({ isRate }) => !isRate)
      .map((integral) => quadraturePoints(integral, assembler.space.components)),
    operator: matricesOf(kernelForm!, bilinear),
    load: termsOf(loadField(assembler, linear)),
    dirichlet: termsOf(dirichlet.values),
    fixed: dirichlet.constraints.fixed,
    stiffness: assembler.matrix(integralsAt(statement!.weakForm.bilinear, statement!.space.center())),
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

/** The same for a transient problem. */
export function transientKernelProblem(problem: FullProblem): TransientKernelProblem {
  const model = problem.model as InstationaryModel;
  const { assembler, kernels, mass = [] } = problem.kernelForm!;
  const { weakForm, space } = problem.statement!;
  const stored = kernels.filter(({ isRate }) => isRate);
  return {
    ...kernelProblem(problem),
    storage: {
      quadratures: stored.map((integral) => quadraturePoints(integral, assembler.space.components)),
      operator: matricesOf(problem.kernelForm!, mass),
    },
    mass: assembler.matrix(integralsAt(weakForm.mass, space.center())),
    initial: model.initialData
      .affineTerms()!
      .map(({ coefficient, operator }) => ({ coefficient, values: operator.asRangeArray().toArray() })),
    times: model.times,
    scheme: model.timeStepper instanceof Sdirk2TimeStepper ? 'sdirk2' : 'implicit-euler',
    solve: (mu) => model.solve(mu).toNdarray().data,
  };
}

function matricesOf({ assembler }: KernelForm, terms: KernelForm['bilinear']): KernelProblem['operator'] {
  return splitIntegrals(terms)!.map(({ factor, integrals }) => ({
    coefficient: coefficientOf(factor),
    values: assembler.matrix(integrals()),
  }));
}

function coefficientOf(factor: ParameterFunctional | 1): ParameterFunctional {
  return factor === 1 ? new ConstantParameterFunctional(1) : factor;
}
