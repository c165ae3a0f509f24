import { InputError } from '@mor/core';
import type { Mu, ParameterFunctional, ParameterSpace } from '@mor/functions';
import { cholesky, CsrMatrix, NotPositiveDefiniteError, sparseCholesky } from '@mor/linalg';
import { ImplicitEulerTimeStepper, InstationaryModel, Sdirk2TimeStepper } from '@mor/models';
import type { Operator } from '@mor/operators';
import type { FullModel } from '../projection/dirichlet.js';
import { minThetaBound } from '../projection/min-theta.js';
import { hasSteadyMass } from '../projection/parabolic.js';
import { linearTerms } from '../projection/terms.js';
import type { ReductionProblem } from './types.js';

/** The norm in which a problem is reduced, and what is known of its coercivity there. */
export interface Setup {
  readonly product: Operator | undefined;
  /** The product, if it is the symmetric positive definite operator at the centre of the ranges. */
  readonly energy: Operator | undefined;
  /** A proved bound that can be saved. */
  readonly coercivity: ParameterFunctional | undefined;
  /** Without one, a guess that only steers the search. */
  readonly coercivityGuess: (mu: Mu) => number;
}

/** Refuses a model whose projection could not be saved, and names the method that works. */
export function checkProjectable(model: FullModel): void {
  const transient = model instanceof InstationaryModel;
  if (!model.operator.linear) {
    const methods = transient ? '"pod-nn"' : '"pgd" or "pod-nn"';
    throw new InputError(`The methods "greedy" and "pod" need a linear problem, and this one is not. Use ${methods}.`);
  }
  if (transient && ![ImplicitEulerTimeStepper, Sdirk2TimeStepper].some((kind) => model.timeStepper instanceof kind)) {
    throw new InputError(
      'The methods "greedy" and "pod" need implicit Euler steps, or SDIRK ones. Take those, or use "pod-nn".',
    );
  }
  const parts = {
    operator: model.operator,
    'right-hand side': model.rhs,
    lifting: model.lifting,
    mass: transient ? model.mass : undefined,
    'initial state': transient ? model.initialData : undefined,
  };
  for (const [name, part] of Object.entries(parts)) {
    if (!part || linearTerms(part)?.every(({ coefficient }) => coefficient.toExpression() !== undefined)) continue;
    throw new InputError(
      `The methods "greedy" and "pod" need a sum of fixed terms times real expressions of the parameters, and the ${name} is not one. Use "pod-nn".`,
    );
  }
}

/** `probes` are values all over the space. */
export function setupOf(
  { model, coercivityBound }: ReductionProblem,
  space: ParameterSpace,
  given: Operator | undefined,
  probes: readonly Mu[],
): Setup {
  const own: Operator | undefined = model.products.energy_0;
  const center = model instanceof InstationaryModel ? { ...space.center(), t: model.T / 2 } : space.center();
  const product = given ?? own ?? definiteOperator(model.operator.assemble(center));
  const energy = product === own || !given ? product : undefined;
  const holds = product === (own ?? given) && (!(model instanceof InstationaryModel) || hasSteadyMass(model));
  if (holds && coercivityBound?.toExpression() !== undefined) {
    return { product, energy, coercivity: coercivityBound, coercivityGuess: () => 1 };
  }
  const thetas = linearTerms(model.operator)!
    .map((term) => term.coefficient)
    .filter((theta) => theta.parameters.dimension > 0 && !theta.parameters.has('t'))
    .filter((theta) => probes.every((mu) => theta.evaluate(mu) > 0) && theta.evaluate(center) > 0);
  const guess = thetas.length > 0 ? minThetaBound(thetas, center) : undefined;
  return { product, energy, coercivity: undefined, coercivityGuess: (mu) => Math.abs(guess?.evaluate(mu) ?? 1) || 1 };
}

/** An operator that is symmetric positive definite is a far better product than the Euclidean one. */
function definiteOperator(operator: Operator): Operator | undefined {
  const entries = operator.isHermitian() ? operator.explicitMatrix()?.re : undefined;
  if (!entries) return undefined;
  try {
    if (entries instanceof CsrMatrix) sparseCholesky(entries);
    else cholesky(entries);
    return operator;
  } catch (error) {
    if (error instanceof NotPositiveDefiniteError) return undefined;
    throw error;
  }
}
