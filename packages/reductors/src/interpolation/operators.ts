import { checkChoice, checkOptions } from '@mor/core';
import type { Mu } from '@mor/functions';
import { EmpiricalInterpolatedOperator } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { checkSamples } from '../checks.js';
import type { FullModel } from '../projection/dirichlet.js';
import { deim } from './deim.js';
import { EI_OPTIONS, eiGreedy, type EiGreedyOptions } from './ei-greedy.js';
import type { EmpiricalInterpolation } from './interpolant.js';

/** Options of `interpolateOperators`. With `'deim'`, the tolerances cut singular values. */
export interface InterpolateOperatorsOptions extends EiGreedyOptions {
  /** Default: `'eiGreedy'`. */
  readonly method?: 'eiGreedy' | 'deim' | undefined;
}

/** What `interpolateOperators` finds. */
export interface InterpolatedModel<Model> extends EmpiricalInterpolation {
  /** Its projection evaluates the operator at the dofs alone, at a cost that is free of the mesh. */
  readonly model: Model;
  /** The solutions at all samples, one after another. They also serve for a reduced basis. */
  readonly snapshots: VectorArray;
}

/**
 * Replaces the operator of a model by its empirical interpolation, trained on its values at the model's solutions.
 *
 * In a stationary model those values are the right-hand side, and say nothing of the operator. There the operator
 * is also evaluated at each solution with the parameter values of neighbouring samples.
 */
export function interpolateOperators<Model extends FullModel>(
  fom: Model,
  samples: readonly Mu[],
  options: InterpolateOperatorsOptions = {},
): InterpolatedModel<Model> {
  checkOptions('interpolateOperators', options, [...EI_OPTIONS, 'method']);
  const { method = 'eiGreedy', ...limits } = options;
  const { maxInterpolationDofs: modes, atol, rtol, onProgress } = limits;
  checkChoice('The method of interpolation', method, ['eiGreedy', 'deim']);
  checkSamples('The training set', samples);
  const { operator, times } = fom;
  const snapshots = operator.source.empty({ reserve: samples.length * (times?.length ?? 1) });
  const values = operator.range.empty();
  const collect = (target: VectorArray, U: VectorArray): void => {
    target.append(U);
    U.release();
  };
  samples.forEach((mu, i) => {
    const U = fom.solve(mu);
    if (times && operator.parameters.has('t'))
      times.forEach((t, k) => collect(values, operator.apply(U.at(k), { ...mu, t })));
    else
      for (const shift of times ? [0] : SHIFTS)
        collect(values, operator.apply(U, samples.at((i + shift) % samples.length)));
    collect(snapshots, U);
    onProgress?.({ stage: 'snapshots', done: i + 1, total: samples.length });
  });
  const { dofs, basis } = method === 'deim' ? deim(values, { modes, atol, rtol }) : eiGreedy(values, limits);
  values.release();
  const model = fom.with({ operator: new EmpiricalInterpolatedOperator(operator, dofs, basis) }) as Model;
  return { model, dofs, basis, snapshots };
}

/** The samples, counted from its own, at which a stationary solution is given to the operator. */
const SHIFTS = [-1, 0, 1];
