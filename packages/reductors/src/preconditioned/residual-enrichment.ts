import type { ProgressOption } from '@mor/core';
import type { Mu } from '@mor/functions';
import { matrix } from '@mor/linalg';
import { InstationaryModel } from '@mor/models';
import { relativeErrors } from '@mor/surrogate/internal';
import type { VectorArray } from '@mor/vectorarrays';
import { largest, stacked } from '../dense.js';
import { affineVector, linearTerms } from '../projection/terms.js';
import type { Sweep } from '../sweep.js';
import { Comparison, reducedSolver, type Reductor, type StressGoal } from '../tolerance/comparison.js';
import type { ReductionStep } from '../tolerance/types.js';
import type { ModeImages } from './mode-images.js';
import type { Preconditioner } from './preconditioner.js';
import { ResidualSketch } from './residual-sketch.js';

/** How far a basis is enriched, and where. */
export interface ResidualGoal extends ProgressOption {
  /** The relative error to reach. */
  readonly target: number;
  readonly stress?: StressGoal | undefined;
  /** The most vectors in the basis. */
  readonly limit: number;
  /** Each call gives values at which the target is to be met. */
  readonly samples: () => readonly Mu[];
  /** What the reports of progress call the work. */
  readonly stage: string;
}

/** What a basis has reached. */
export interface ResidualOutcome {
  /** The largest distance of the model from that of an earlier basis, which overstates its error. */
  readonly error: number;
  /** The largest residual, with each row divided by its diagonal entry, relative to the solution. */
  readonly residual: number;
  readonly converged: boolean;
}

/** A pass adds directions down to this share of the first, and at most so many, or this share of the basis. */
const DIRECTIONS = { share: 0.03, most: 8, growth: 1 / 8 };
/** The preconditioner is applied to this relative error, over the spread: stiff parts amplify what it leaves. */
const ROUGH = 0.04;
/** An operator that only scales needs a single pass, if that is exact. */
const EXACT = 1e-10;
/** Most passes look at only so many values, a quarter of them the hardest so far. */
const FEW = { stationary: 96, transient: 24 };
/** The model is compared with that of the last pass, or of this share of its basis if that is less. */
const EARLIER_SHARE = 0.85;
/** A residual of this share of the target leaves nothing to add, however it is amplified. */
const NEGLIGIBLE = 1e-7;
/** An error below this that has not halved in so many passes is rounding. */
const STALL = { error: 1e-9, passes: 3 };
/** The vectors that one task preconditions. */
const TASK = 4;

/**
 * Extends a basis without solving the full model. Each pass solves the reduced model all over the ranges, and adds the
 * preconditioner's inverse times the leading directions of its residuals: a block Krylov method for all parameter
 * values at once (after Kressner and Tobler, 2011).
 */
export class ResidualEnrichment {
  /** The errors of the bases on the way. */
  readonly history: ReductionStep[] = [];
  readonly #sketch: ResidualSketch;
  readonly #tolerance: number;
  #lastSize = 0;

  constructor(
    private readonly reductor: Reductor,
    private readonly preconditioner: Preconditioner,
    private readonly coercivity: (mu: Mu) => number,
    private readonly sweep: Sweep,
  ) {
    const { fom } = reductor;
    const transient = fom instanceof InstationaryModel;
    // No residual shows an error in the initial state.
    if (transient) reductor.extendBasis(affineVector(linearTerms(fom.initialData)!, fom.initialData).vectors);
    this.#sketch = new ResidualSketch(reductor, preconditioner.diagonal);
    this.#tolerance = !transient && linearTerms(fom.operator)!.length === 1 ? EXACT : ROUGH / preconditioner.spread;
  }

  /** For each term of the operator, the images of all modes that the last run has left. */
  get images(): readonly ModeImages[] {
    return this.#sketch.images;
  }

  run(goal: ResidualGoal): ResidualOutcome {
    const { reductor } = this;
    const { target, limit, stage, onProgress } = goal;
    const few = reductor.fom.times ? FEW.transient : FEW.stationary;
    const errors: number[] = [];
    let hardest: readonly Mu[] = [];
    for (let done = 0; ;) {
      this.#sketch.update();
      const all = goal.samples();
      const stride = Math.ceil(all.length / few);
      let survey = this.#survey([...hardest, ...all.filter((_, i) => i % stride === errors.length % stride)], goal);
      if (stride > 1 && meets(survey, target)) survey = this.#survey([...hardest, ...all], goal);
      const { error, residual } = survey;
      errors.push(error);
      if (error < Infinity) this.history.push({ modes: reductor.dirichletModes + this.#earlierSize(), error });
      done = Math.max(done, Math.min(100, Math.floor((100 * Math.log(error)) / Math.log(Math.min(target, 0.1)))));
      const detail = `${reductor.size} vectors${error < Infinity ? `, error ${error.toExponential(1)}` : ''}`;
      onProgress?.({ stage, done, total: 100, detail });
      const converged = meets(survey, target) || hasStalled(errors);
      if (converged || !this.#extend(survey.rows, limit)) {
        return {
          error: residual <= NEGLIGIBLE * target ? residual : error,
          residual,
          converged: converged || reductor.size < limit,
        };
      }
      hardest = stride > 1 ? survey.ranking.slice(0, few / 4) : [];
    }
  }

  #earlierSize(): number {
    return Math.min(this.#lastSize, Math.floor(EARLIER_SHARE * this.reductor.size));
  }

  #survey(samples: readonly Mu[], { target, stress }: ResidualGoal): Survey {
    const { reductor, sweep } = this;
    const comparison = new Comparison(reductor, sweep, stress);
    const results = sweep.map(samples.length, (i) => {
      const { states, norm } = comparison.solution(samples[i]);
      const { size, rows } = this.#sketch.residuals(samples[i], states);
      const result = new Float64Array(2 + rows.length);
      result.set([size / this.coercivity(samples[i]), norm]);
      for (let k = 0; k < rows.length; k++) result[2 + k] = size > 0 ? rows[k] / size : 0;
      return result;
    });
    const residuals = relativeErrors(results);
    const changes =
      this.#lastSize > 0 || reductor.size > 0
        ? comparison.errors(
            reducedSolver(reductor, this.#earlierSize()),
            samples,
            undefined,
            stress ? target / stress.target : 0,
          )
        : residuals.map(() => Infinity);
    const [error, residual] = [largest(changes), largest(residuals)];
    // A value counts by its residual, or by its last change if that shows a larger error.
    const weights = residuals.map((size, i) =>
      Math.max(size / residual || 0, error < Infinity ? changes[i] / error || 0 : 0),
    );
    const order = [...weights.keys()].sort((i, j) => weights[j] - weights[i]);
    return {
      error,
      residual,
      ranking: order.map((i) => samples[i]),
      rows: order.slice(0, FEW.stationary).map((i) => results[i].subarray(2).map((value) => value * weights[i])),
    };
  }

  /** Returns whether the basis grew. */
  #extend(rows: readonly Float64Array[], limit: number): boolean {
    const { reductor } = this;
    const { size, fom } = reductor;
    const most = Math.min(
      limit - size,
      Math.max(DIRECTIONS.most, TASK * Math.floor((DIRECTIONS.growth * size) / TASK)),
    );
    if (most <= 0) return false;
    const directions = this.#sketch.leadingDirections(rows, most, DIRECTIONS.share);
    const solve = (task: number): VectorArray =>
      this.preconditioner.apply(directions.slice(TASK * task, TASK * (task + 1)), this.#tolerance);
    const blocks = this.sweep.map(
      Math.ceil(directions.length / TASK),
      (task) => solve(task).toNdarray({ copy: false }).data,
    );
    const corrections = stacked(
      blocks.map((block) => matrix(block.length / fom.order, fom.order, block)),
      fom.order,
    );
    if (reductor.extendByCorrections(fom.solutionSpace.fromNdarray(corrections, { copy: false })) === 0) return false;
    this.#lastSize = size;
    return true;
  }
}

/** The state of the reduced model at some values. */
interface Survey extends Omit<ResidualOutcome, 'converged'> {
  /** The values, the hardest first. */
  readonly ranking: readonly Mu[];
  /** The residuals at the hardest, each scaled by how hard it is. */
  readonly rows: readonly Float64Array[];
}

/** The stopping criterion. A model that has stopped changing must also have a small residual, or it is only stuck. */
function meets({ error, residual }: Survey, target: number): boolean {
  return (error <= target && residual <= target) || residual <= NEGLIGIBLE * target;
}

function hasStalled(errors: readonly number[]): boolean {
  const recent = errors.slice(-STALL.passes);
  return largest(recent) < STALL.error && Math.min(...recent) > Math.min(...errors.slice(0, -STALL.passes)) / 2;
}
