import { checkChoice, checkOptions, type ProgressOption } from '@mor/core';
import type { Mu, ParameterSpace } from '@mor/functions';
import { validationSamples } from '@mor/functions/internal';
import { InstationaryModel, Sdirk2TimeStepper } from '@mor/models';
import type { Surrogate } from '@mor/surrogate';
import { type CheckSolutions, checkSolutions } from '../preconditioned/check-solves.js';
import { Preconditioner } from '../preconditioned/preconditioner.js';
import { ResidualEnrichment } from '../preconditioned/residual-enrichment.js';
import type { FullModel } from '../projection/dirichlet.js';
import { ParabolicRBReductor } from '../projection/parabolic.js';
import { Sdirk2RBReductor } from '../projection/sdirk2.js';
import { CoerciveRBReductor } from '../projection/stationary.js';
import { linearTerms } from '../projection/terms.js';
import type { SurrogateExtras } from '../surrogate-data.js';
import { serialSweep } from '../sweep.js';
import type { Reductor } from './comparison.js';
import { modeShares, truncate } from './truncation.js';
import { Enrichment } from './enrichment.js';
import { enrichAtRandom } from './random-enrichment.js';
import { checkProjectable, setupOf } from './setup.js';
import type { Reduction, ReductionOptions, ReductionProblem, ReductionStep } from './types.js';
import { checkRequest, MAX_MODES, REDUCTION_OPTIONS } from './validation.js';

/** Options of `reduceByProjection`. */
export interface ProjectionOptions extends ReductionOptions {
  /**
   * `'greedy'`, the default, takes the fewest full solves. `'pod'` takes them in batches, which processes can share.
   * `'preconditioned'` takes none: it needs only the operator at the centre of the ranges. For a small or unsymmetric
   * model, or one whose stiffness varies too much, it gives way to `'greedy'`, or with no coercivity bound to `'pod'`.
   */
  readonly method?: ProjectionMethod | undefined;
}

/** A way to build the reference model. */
export type ProjectionMethod = 'greedy' | 'pod' | 'preconditioned';

/** What a job adds to the options. */
export interface CheckableOptions extends ProjectionOptions {
  /** `false` gives the reference model as the result. */
  readonly truncates?: boolean;
  /** The relative error of the stress or flux that the truncation may cause, in the norm of `stressNorm`. */
  readonly stressTarget?: number;
  /** Values that every search looks at. */
  readonly hard?: readonly Mu[];
  /** Whether an operator of very many terms may do without the indicator and the bound of its error. */
  readonly sparesBound?: boolean;
}

/** A reduction, and what its training leaves for a check. */
export interface CheckableReduction extends Reduction {
  /** The method that built the reference model. */
  readonly method: ProjectionMethod;
  /** The reference model, which is more accurate and has no error bound. */
  reference(data?: SurrogateExtras): Surrogate;
  /** Goes on from the same reference to a smaller tolerance, which it looks for at the `hard` values too. */
  tightened(tolerance: number, hard: readonly Mu[]): CheckableReduction;
  /** Solves the true equations from the reference model. Undefined where full solves are the better way. */
  solveExactly(exactModel: FullModel, samples: readonly Mu[], options?: ProgressOption): CheckSolutions | undefined;
}

/** The shares of the tolerance for the error of the reference model, and for the distance of the result from that. */
const BUDGET = { reference: 0.25, truncation: 0.6 };
/** A limit on the modes leaves the reference this factor more, to choose them from. */
const REFERENCE_ROOM = 1.5;
/** A preconditioned reference has some vectors, and so many more for each mode allowed, within these limits. */
const PRECONDITIONED_ROOM = { base: 40, perMode: 8, most: 600, perRootOfUnknowns: 4, entries: 2 ** 28 };
/** With more terms in the operator, the residuals of a basis cost more than full solves, and dwarf the saved model. */
const MANY_TERMS = 64;
/** The values in one search: a base, more for each parameter entry, and a limit. Trajectories cost more. */
const SEARCH = { stationary: [300, 150, 2000], transient: [60, 40, 400] };
/** Long trajectories get fewer values: so many states in all, but no fewer values than these for each entry. */
const LONG = { states: 8000, perEntry: 32 };

/**
 * A Galerkin model of a linear, affine problem whose relative nodal l2 error is within the tolerance all over `space`.
 * It first builds a more accurate reference model, and then keeps as few modes as stay near that.
 * The result bounds its error if the problem has a coercivity bound.
 */
export function reduceByProjection(
  problem: ReductionProblem,
  space: ParameterSpace,
  options: ProjectionOptions,
): Reduction {
  checkOptions('reduceByProjection', options, [...REDUCTION_OPTIONS, 'method', 'product']);
  const reduction = checkableReduction(problem, space, options);
  return { history: reduction.history, toSurrogate: (data) => reduction.toSurrogate(data) };
}

/** `reduceByProjection`, which keeps its reference model for a check. `onStart` is told each method that it tries. */
export function checkableReduction(
  problem: ReductionProblem,
  space: ParameterSpace,
  options: CheckableOptions,
  onStart?: (method: ProjectionMethod) => void,
): CheckableReduction {
  const { model } = problem;
  const { method: asked = 'greedy', maxModes = MAX_MODES, seed, sweep = serialSweep, onProgress } = options;
  checkChoice('The method', asked, ['greedy', 'pod', 'preconditioned']);
  checkRequest(model.parameters, space, options);
  checkProjectable(model);

  const [base, perEntry, most] = model.times ? SEARCH.transient : SEARCH.stationary;
  const { dimension } = space.parameters;
  const affordable = Math.max(LONG.perEntry * dimension, Math.floor(LONG.states / (model.times?.length ?? 1)));
  const count = Math.min(most, base + perEntry * dimension, affordable);
  let round = 0;
  const samples = (): Mu[] => validationSamples(space, count, { seed, round: round++ });
  const probes = samples();
  const setup = setupOf(problem, space, options.product, probes);
  const { product, coercivity, coercivityGuess } = setup;
  const isBlind = options.sparesBound === true && linearTerms(model.operator)!.length > MANY_TERMS;
  const newReductor = (): Reductor => {
    const settings = { product, coercivityEstimator: isBlind ? undefined : coercivity };
    if (!(model instanceof InstationaryModel)) return new CoerciveRBReductor(model, settings);
    return model.timeStepper instanceof Sdirk2TimeStepper
      ? new Sdirk2RBReductor(model, settings)
      : new ParabolicRBReductor(model, settings);
  };

  const { stressTarget = Infinity } = options;
  const stress = stressTarget < Infinity ? { target: stressTarget, centre: coercivity && space.center() } : undefined;
  let reference = newReductor();
  const limit = Math.max(1, maxModes - reference.dirichletModes);
  const precondition = (): Preconditioner | undefined => Preconditioner.of(model, space, setup, probes);
  // Each state of a moving jump needs a vector of its own, which one full solve gives for less than its residuals cost.
  const hasManyStates = isBlind && (options.hard?.length ?? 0) > 0;
  let preconditioner = asked === 'preconditioned' && !hasManyStates ? precondition() : undefined;
  const room = preconditionedRoom(model.order, limit);
  let residuals: ResidualEnrichment | undefined;
  const enrichmentOf = (P: Preconditioner): ResidualEnrichment =>
    new ResidualEnrichment(reference, P, (mu) => coercivity?.evaluate(mu) ?? coercivityGuess(mu), sweep);
  let outgrown = false;
  const bySolves = isBlind ? 'pod' : asked !== 'preconditioned' ? asked : problem.coercivityBound ? 'greedy' : 'pod';
  let method = preconditioner ? asked : bySolves;
  let history: readonly ReductionStep[] = [];

  /** Extends the reference, and returns its error. */
  const enrich = (target: number, samples: () => Mu[]): number => {
    if (method === 'preconditioned') {
      residuals ??= enrichmentOf(preconditioner!);
      const known = residuals.history.length;
      const most = Math.min(room.wanted, room.affordable);
      const { error, converged } = residuals.run({ target, stress, samples, limit: most, stage: method, onProgress });
      if (converged || room.wanted <= room.affordable) {
        history = [...history, ...residuals.history.slice(known)];
        return error;
      }
      [reference, outgrown, method] = [newReductor(), true, bySolves];
      onStart?.(method);
    }
    const most = Math.ceil(REFERENCE_ROOM * limit) + 2;
    const plan = {
      target,
      stress,
      samples,
      method: bySolves,
      limit: most,
      coercivityGuess,
      sweep,
      onProgress,
    } as const;
    if (isBlind) {
      history = [...history, ...enrichAtRandom(reference, { ...plan, limit })];
      return history.at(-1)!.error;
    }
    const enrichment = new Enrichment(reference, plan);
    const error = enrichment.run();
    history = [...history, ...enrichment.history];
    return error;
  };

  const reduceTo = (tolerance: number, hard: readonly Mu[]): CheckableReduction => {
    const withHard = (): Mu[] => [...hard, ...(options.hard ?? []), ...samples()];
    const error = enrich(BUDGET.reference * tolerance, withHard);
    const target = BUDGET.truncation * tolerance;
    const { reductor, size, distance } =
      options.truncates === false || (isBlind && method === 'pod')
        ? { reductor: reference, size: reference.size, distance: 0 }
        : truncate(reference, {
            target,
            stress,
            limit,
            samples: withHard,
            newReductor,
            sweep,
          });
    if (preconditioner) {
      reductor.centre = model.times ? { ...space.center(), t: model.times.at(-1)! / 2 } : space.center();
      reductor.rieszTolerance = preconditioner.rieszTolerance(tolerance);
      if (!model.times && method === 'preconditioned') {
        reductor.rieszSpan = reference.modeVectors.slice(reference.dirichletModes);
        // The reference may yet grow, and its modes then have other shares.
        if (reductor !== reference) reductor.modeShares = modeShares({ reductor, size }, probes);
      }
    }
    return {
      method,
      history: [...history, { modes: reductor.dirichletModes + size, error: distance + error }],
      toSurrogate: (data) => reductor.toSurrogate(space, { ...data, size }),
      reference: (data) => reference.toSurrogate(space, { ...data, bound: false }),
      tightened: reduceTo,
      solveExactly(exactModel, at, { onProgress } = {}) {
        if (isBlind && method === 'pod') return undefined;
        preconditioner ??= precondition();
        if (!preconditioner || outgrown) return undefined;
        const enrichment = (residuals ??= enrichmentOf(preconditioner));
        const context = { exactModel, reference, preconditioner, enrichment, limit: room.affordable, tolerance };
        return checkSolutions(at, { ...context, sweep, onProgress });
      },
    };
  };
  onStart?.(method);
  return reduceTo(options.tolerance, []);
}

/** The vectors that a preconditioned reference may need, and those beyond which full solves are cheaper. */
function preconditionedRoom(unknowns: number, modes: number): { wanted: number; affordable: number } {
  const { base, perMode, most, perRootOfUnknowns, entries } = PRECONDITIONED_ROOM;
  const affordable = Math.floor(Math.min(most, perRootOfUnknowns * Math.sqrt(unknowns), entries / unknowns));
  return { wanted: base + perMode * modes, affordable };
}
