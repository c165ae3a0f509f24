import { checkChoice, checkOptions } from '@mor/core';
import type { Mu, ParameterSpace } from '@mor/functions';
import { validationSamples } from '@mor/functions/internal';
import { InstationaryModel } from '@mor/models';
import type { VectorArray } from '@mor/vectorarrays';
import { ParabolicRBReductor } from '../projection/parabolic.js';
import { CoerciveRBReductor } from '../projection/stationary.js';
import { serialSweep } from '../sweep.js';
import type { Reductor } from './comparison.js';
import { truncate } from './truncation.js';
import { Enrichment } from './enrichment.js';
import { checkProjectable, setupOf } from './setup.js';
import type { Reduction, ReductionOptions, ReductionProblem } from './types.js';
import { checkRequest, MAX_MODES, REDUCTION_OPTIONS } from './validation.js';

/** Options of `reduceByProjection`. */
export interface ProjectionOptions extends ReductionOptions {
  /** `'greedy'`, the default, takes the fewest full solves. `'pod'` takes them in batches, which processes can share. */
  readonly method?: 'greedy' | 'pod' | undefined;
}

/** The shares of the tolerance for the error of the reference model, and for the distance of the result from that. */
const BUDGET = { reference: 0.25, truncation: 0.6 };
/** A limit on the modes leaves the reference this factor more, to choose them from. */
const REFERENCE_ROOM = 1.5;
/** The values in one search: a base, more for each parameter entry, and a limit. Trajectories cost more. */
const SEARCH = { stationary: [300, 150, 2000], transient: [60, 40, 400] };

/**
 * A Galerkin model of a linear, affine problem whose relative nodal l2 error is within the tolerance all over `space`.
 * It first builds a more accurate reference model, validated by full solves, and then keeps as few modes as stay near
 * that. The result bounds its error if the problem has a coercivity bound.
 */
export function reduceByProjection(
  problem: ReductionProblem,
  space: ParameterSpace,
  options: ProjectionOptions,
): Reduction {
  checkOptions('reduceByProjection', options, [...REDUCTION_OPTIONS, 'method', 'product']);
  const { model } = problem;
  const { method = 'greedy', tolerance, maxModes = MAX_MODES, seed, sweep = serialSweep, onProgress } = options;
  checkChoice('The method', method, ['greedy', 'pod']);
  checkRequest(model.parameters, space, options);
  checkProjectable(model);

  const [base, perEntry, most] = model.times ? SEARCH.transient : SEARCH.stationary;
  const count = Math.min(most, base + perEntry * space.parameters.dimension);
  let round = 0;
  const samples = (): Mu[] => validationSamples(space, count, { seed, round: round++ });
  const { product, coercivity, coercivityGuess } = setupOf(problem, space, options.product, samples());
  const reductorOn = (basis?: VectorArray): Reductor => {
    const settings = { basis, product, coercivityEstimator: coercivity };
    return model instanceof InstationaryModel
      ? new ParabolicRBReductor(model, settings)
      : new CoerciveRBReductor(model, settings);
  };

  const reference = reductorOn();
  const limit = Math.max(1, maxModes - reference.dirichletModes);
  const enrichment = new Enrichment(reference, {
    method,
    target: BUDGET.reference * tolerance,
    limit: Math.ceil(REFERENCE_ROOM * limit) + 2,
    samples,
    coercivityGuess,
    sweep,
    onProgress,
  });
  const referenceError = enrichment.run();
  const target = BUDGET.truncation * tolerance;
  const { reductor, size, distance } = truncate(reference, { target, limit, samples, reductorOn, sweep });
  return {
    history: [...enrichment.history, { modes: reductor.dirichletModes + size, error: distance + referenceError }],
    toSurrogate: (data) => reductor.toSurrogate(space, { ...data, size }),
  };
}
