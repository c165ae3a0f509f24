import { checkOptions, InputError } from '@mor/core';
import {
  type Coefficient,
  ExpressionParameterFunctional,
  GenericParameterFunctional,
  type Mu,
  type ParameterFunctional,
  Parameters,
  toFunctional,
} from '@mor/functions';
import { Operator } from '@mor/operators';
import { requireTerms } from './terms.js';

/**
 * The min-theta bound of the coercivity of Σ θ(μ) A with positive semidefinite terms A: the least θ(μ) / θ(`muBar`),
 * times `alphaBar`, the coercivity at `muBar`. That is 1, the default, in the energy product at `muBar`.
 * It takes the operator, or the list of its θ. The bound is an expression, which can be saved, if all θ are.
 */
export function minThetaBound(
  terms: Operator | readonly Coefficient[],
  muBar: Mu,
  options: { alphaBar?: number | undefined } = {},
): ParameterFunctional {
  checkOptions('minThetaBound', options, ['alphaBar']);
  const { alphaBar = 1 } = options;
  const thetas =
    terms instanceof Operator
      ? requireTerms(terms, 'The operator', 'the min-theta bound').map((term) => term.coefficient)
      : terms;
  if (thetas.length === 0) throw new InputError('The min-theta bound needs at least one coefficient.');
  if (!(alphaBar > 0 && alphaBar < Infinity)) throw new InputError(`alphaBar must be positive, not ${alphaBar}.`);
  const ratios = thetas.map(toFunctional).map((theta, q) => {
    const value = theta.evaluate(muBar);
    if (value > 0) return theta.mul(alphaBar / value);
    throw new InputError(`The min-theta bound needs positive coefficients, but coefficient ${q} is ${value} at muBar.`);
  });
  const parameters = Parameters.merge(...ratios.map((ratio) => ratio.parameters));
  const texts = ratios.map((ratio) => ratio.toExpression());
  if (!texts.includes(undefined)) return new ExpressionParameterFunctional(`min([${texts.join(', ')}])`, parameters);
  return new GenericParameterFunctional((mu) => Math.min(...ratios.map((ratio) => ratio.evaluate(mu))), parameters);
}
