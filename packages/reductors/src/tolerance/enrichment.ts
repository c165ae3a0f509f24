import { ComputationError, type ProgressOption, Random } from '@mor/core';
import type { Mu } from '@mor/functions';
import { norm } from '@mor/linalg';
import { largest } from '../dense.js';
import type { ErrorIndicator } from '../greedy/weak-greedy.js';
import type { Sweep } from '../sweep.js';
import { type Candidate, Candidates } from './candidates.js';
import { Comparison, reducedSolver, type Reductor, type StressGoal } from './comparison.js';
import { Snapshots } from './snapshots.js';
import type { ReductionStep } from './types.js';

/** How far a basis is enriched, and by what. */
export interface EnrichmentPlan extends ProgressOption {
  readonly method: 'greedy' | 'pod';
  /** The true relative error to reach. */
  readonly target: number;
  readonly stress?: StressGoal | undefined;
  /** The most vectors in the basis. */
  readonly limit: number;
  /** Each call gives new values all over the space. */
  readonly samples: () => Mu[];
  readonly coercivityGuess: (mu: Mu) => number;
  readonly sweep: Sweep;
}

/** The indicator is calibrated by so many of the latest true errors. */
const CALIBRATION_STEPS = 4;
/** Each third of a batch has two values, and this share of those solved so far. */
const BATCH_GROWTH = { greedy: 0.05, pod: 0.1 };
/** At every so many candidates, the model is compared with that of this share of its basis. */
const PROBE_STRIDE = 3;
const EARLIER_SHARE = 0.8;
/** An error below this that has not halved in so many steps is the rounding of the full solves. */
const STALL = { error: 1e-9, steps: 6 };
/** So is one that stays the same to this share, after the basis missed only this share of it. Stiff equations round coarsely. */
const UNMOVED = 1e-3;

/**
 * Extends a basis until a batch of hard values that it has never seen meets the target. A batch that fails joins the
 * basis. Between batches, the greedy method adds single solutions for as long as its indicator predicts a failure.
 */
export class Enrichment {
  /** The largest true error in each step, before its extension. */
  readonly history: ReductionStep[] = [];
  readonly #snapshots: Snapshots;
  readonly #candidates: Candidates;
  /** For each step, the largest ratio of a true error to its indicator. */
  readonly #ratios: number[] = [];
  readonly #solved = new Set<string>();

  constructor(
    private readonly reductor: Reductor,
    private readonly plan: EnrichmentPlan,
  ) {
    this.#snapshots = new Snapshots(reductor, plan.sweep);
    this.#candidates = new Candidates(plan.samples(), plan.sweep);
  }

  /** Returns the largest true error of the last batch. */
  run(): number {
    const { method, target } = this.plan;
    for (;;) {
      const indicator = this.#indicator();
      const worst = method === 'greedy' ? this.#candidates.worst(indicator) : undefined;
      const search = worst !== undefined && !(worst.indicator * this.#calibration() <= target) && this.#mayGrow();
      if (search) this.#test([worst]);
      if (search && this.#extend([worst])) continue;
      const batch = this.#hardBatch(indicator);
      const error = this.#test(batch);
      if (error > target && this.#mayGrow() && this.#extend(batch)) continue;
      this.#snapshots.release();
      return error;
    }
  }

  /** The estimate of the error, relative to the reduced solution. */
  #indicator(): ErrorIndicator {
    const { reductor, plan } = this;
    const fixed = reductor.dirichletModes;
    const modes = fixed + reductor.size;
    const norms: number[] = [];
    const estimate = reductor.errorIndicator((i, states) => {
      norms[i] = norm(fixed > 0 ? states.map((value, k) => (k % modes < fixed ? 0 : value)) : states);
    })!;
    const indicator: ErrorIndicator = (samples) => {
      try {
        return estimate(samples).map((error, i) => error && error / plan.coercivityGuess(samples[i]) / norms[i]);
      } catch (error) {
        if (!(error instanceof ComputationError)) throw error;
        // Where the reduced system is singular, a solution is needed most.
        return Float64Array.from(samples, (mu) => (samples.length > 1 ? indicator([mu])[0] : Infinity));
      }
    };
    return indicator;
  }

  #calibration(): number {
    return this.#ratios.length > 0 ? largest(this.#ratios.slice(-CALIBRATION_STEPS)) : Infinity;
  }

  #mayGrow(): boolean {
    const errors = this.history.map((step) => step.error);
    const [earlier, recent] = [errors.slice(0, -STALL.steps), errors.slice(-STALL.steps)].map((part) =>
      Math.min(...part),
    );
    const stalled = largest(errors.slice(-STALL.steps)) < STALL.error && recent > earlier / 2;
    const [before, now] = errors.slice(-2);
    const isUnmoved = Math.max(Math.abs(now - before), this.#snapshots.missed) < UNMOVED * now;
    return this.reductor.size < this.plan.limit && !stalled && !isUnmoved;
  }

  /** Values with the largest indicators, with the largest change by the latest modes, and at random. */
  #hardBatch(indicator: ErrorIndicator): Candidate[] {
    const { reductor, plan } = this;
    const all = this.#candidates.renew(plan.samples(), indicator);
    const unseen = all.filter(({ mu }) => !this.#solved.has(this.#key(mu)));
    const pool = unseen.length > 0 ? unseen : all;
    const probed = pool.filter((_, i) => i % PROBE_STRIDE === 0);
    const changes = new Comparison(reductor, plan.sweep)
      .errors(
        reducedSolver(reductor, Math.floor(EARLIER_SHARE * reductor.size)),
        probed.map(({ mu }) => mu),
      )
      .map(Math.fround);
    const orders = [
      pool,
      [...probed.keys()].sort((i, j) => changes[j] - changes[i]).map((i) => probed[i]),
      Array.from(new Random(this.history.length).permutation(pool.length), (i) => pool[i]),
    ];
    const each = 2 + Math.floor(BATCH_GROWTH[plan.method] * this.#solved.size);
    const batch = new Map<string, Candidate>();
    orders.forEach((order, kind) => {
      for (const next of order) if (batch.size < each * (kind + 1)) batch.set(this.#key(next.mu), next);
    });
    return [...batch.values()];
  }

  #test(batch: readonly Candidate[]): number {
    const { reductor, plan } = this;
    const errors = this.#snapshots.errors(
      batch.map(({ mu }) => mu),
      plan.stress ? plan.target / plan.stress.target : 0,
    );
    const ratios = batch.flatMap(({ indicator }, i) =>
      indicator > 0 && indicator < Infinity ? [errors[i] / indicator] : [],
    );
    if (ratios.length > 0) this.#ratios.push(largest(ratios));
    for (const { mu } of batch) this.#solved.add(this.#key(mu));
    const step = { modes: reductor.dirichletModes + reductor.size, error: largest(errors) };
    this.history.push(step);
    const detail = `${this.#solved.size} full solves, error ${step.error.toExponential(1)}`;
    plan.onProgress?.({ stage: plan.method, done: step.modes, detail });
    return step.error;
  }

  #extend(batch: readonly Candidate[]): boolean {
    return this.#snapshots.extend(
      batch.map(({ mu }) => mu),
      this.plan.target,
      this.plan.limit,
    );
  }

  #key(mu: Mu): string {
    return this.reductor.fom.parameters.flatten(mu).join();
  }
}
