import {
  ExpressionParameterFunctional,
  GenericParameterFunctional,
  type ParameterFunctional,
  Parameters,
  type ParameterSpace,
} from '@mor/functions';
import { type Factor, factorAt } from './field.js';

const CHECKED_CORNERS = 64;
/** Beyond this many characters the bound is a callback, since expressions have a limited length. */
const MAX_WRITTEN_LENGTH = 500_000;

/**
 * The min-theta bound: if a(μ) = Σ θ(μ) a_q with semidefinite a_q, then a(μ) ≥ min θ(μ)/θ(μ̄) · a(μ̄) at the centre μ̄.
 * There is none where a factor reaches zero, since the bound would then say nothing.
 */
export function coercivityBound(
  factors: readonly Factor[] | undefined,
  space: ParameterSpace,
): ParameterFunctional | undefined {
  if (!factors) return undefined;
  const parameters = Parameters.merge(...factors.map((factor) => (factor === 1 ? undefined : factor.parameters)));
  if (!parameters.names.every((name) => space.parameters.has(name))) return undefined;
  const centre = space.center();
  const samples = [
    centre,
    ...space.corners({ limit: CHECKED_CORNERS }),
    ...space.sampleLatinHypercube(CHECKED_CORNERS),
  ];
  if (!factors.every((factor) => samples.every((mu) => factorAt(factor, mu) > 0))) return undefined;

  const references = factors.map((factor) => factorAt(factor, centre));
  const texts = factors.map((factor) => (factor === 1 ? '1' : factor.toExpression()));
  if (texts.includes(undefined) || texts.join().length + 30 * texts.length > MAX_WRITTEN_LENGTH) {
    return new GenericParameterFunctional(
      (mu) => Math.min(...factors.map((factor, q) => factorAt(factor, mu) / references[q])),
      parameters,
    );
  }
  const ratios = texts.map((text, q) => `(${text}) / ${references[q]}`);
  return new ExpressionParameterFunctional(`min([${ratios.join(', ')}])`, parameters);
}
