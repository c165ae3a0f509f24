import { checkOptions, InputError } from '@mor/core';
import { type Coefficient, type ParameterFunctional, Parameters, toFunctional } from '@mor/functions';
import { matrix, type Matrix } from '@mor/linalg';
import type { GalerkinTerm } from '@mor/surrogate';
import type { FullModel } from './dirichlet.js';
import type { ReductorOptions } from './reductor.js';

/** Options of the reductors whose models bound their error. */
export interface CertifiedReductorOptions extends ReductorOptions {
  /**
   * A positive lower bound of the operator's coercivity in the product. Without it the estimate is the dual norm of
   * the residual, which is no bound, and is not saved.
   */
  readonly coercivityEstimator?: Coefficient | undefined;
}

/** Checks the options of a certified reductor, and returns those of its projection. */
export function reductorOptions(owner: string, options: CertifiedReductorOptions): ReductorOptions {
  checkOptions(owner, options, ['basis', 'product', 'coercivityEstimator']);
  return { basis: options.basis, product: options.product };
}

/** The coercivity bound, which may use no parameter that the model lacks. */
export function checkedCoercivity(model: FullModel, bound: Coefficient = 1): ParameterFunctional {
  const functional = toFunctional(bound);
  const known = model.times ? Parameters.merge(model.parameters, { t: 1 }) : model.parameters;
  const { names, sizes } = functional.parameters;
  if (names.every((name) => known.sizes[name] === sizes[name])) return functional;
  throw new InputError(
    `The coercivity bound has the parameters ${functional.parameters.toString()}, but the model has ${known.toString()}.`,
  );
}

/** Gives each term its residual. Terms beyond `residuals` only set the Dirichlet modes, and leave none. */
export function withResiduals(
  terms: readonly GalerkinTerm[],
  residuals: readonly Matrix[],
  rank: number,
): GalerkinTerm[] {
  return terms.map((term, q) => ({ ...term, residual: residuals[q] ?? matrix(term.values.shape[0], rank) }));
}
