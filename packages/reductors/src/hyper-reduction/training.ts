import { type ProgressOption, Random } from '@mor/core';
import type { Mu, ParameterSpace } from '@mor/functions';
import { validationSamples } from '@mor/functions/internal';
import { serialSweep, type SweepOption } from '../sweep.js';
import { samplePoints } from './ecsw.js';
import type { KernelProblem } from './problem.js';
import { basisOf, liftingOf, project } from './projection.js';
import { HyperReducedModel, unlessFailing } from './reduced-model.js';
import { type Errors, type Snapshot, Snapshots } from './snapshots.js';

/** Options of `HyperReduction`. */
export interface HyperReductionOptions extends ProgressOption, SweepOption {
  /** Where the next full solves are: at the largest residuals, or spread over the ranges. */
  readonly method: 'greedy' | 'pod';
  readonly maxModes: number;
  readonly seed?: number | undefined;
}

/** One round: its modes, and its largest nodal error at values that it had not seen. */
export interface Round {
  readonly modes: number;
  readonly error: number;
}

/** The full solves of one round. */
const BATCH = { least: 4, perParameter: 2, most: 24, growth: 0.25 };
/** Solves from rest cost the most, so there are few. Until a batch is full, each round then doubles the snapshots. */
const FIRST_CORNERS = 2;
/** The greedy search picks one of so many values. */
const POOL = 4;
const MAX_ROUNDS = 24;
/** Training ends after so many rounds that did not lower the error to this share. */
const STALL = { rounds: 4, gain: 0.8 };
/** The error of the snapshots themselves is steered to a share of the tolerance or, while that is far, of the error elsewhere. */
const KNOWN_SHARE = { tolerance: 0.2, error: 0.03 };
/** The limits of the truncation error, and of its change in one round. */
const TRUNCATION = { first: 1e-3, least: 1e-10, most: 1e-2, fall: 0.03, rise: 2 };
/** The tolerance of the sampling, as a share of the truncation error. */
const SAMPLING_SHARE = 0.3;
/** The solutions that the predictor gets besides the snapshots. */
const PREDICTOR = { perSquaredParameter: 16, most: 200 };

/**
 * Galerkin projection of nonlinear equations, on sampled points. Each round compares its model with new full solves,
 * which start from that model and then join the snapshots.
 */
export class HyperReduction {
  readonly history: Round[] = [];
  /** The values at which the full model has no stable solution. */
  readonly failed: Mu[] = [];
  /** The error of the stress or flux in the latest round. */
  fluxError = Infinity;
  private readonly snapshots: Snapshots;
  private readonly lifting: Float64Array[];
  private readonly random: Random;
  private readonly batch: number;
  private readonly tried = new Set<string>();
  private truncation = TRUNCATION.first;
  private model: HyperReducedModel | undefined;
  private drawn = 0;

  /** Solves at the centre and at some corners. Throws the centre's `ComputationError` if none of them has a solution. */
  constructor(
    private readonly problem: KernelProblem,
    private readonly space: ParameterSpace,
    private readonly options: HyperReductionOptions,
  ) {
    this.snapshots = new Snapshots(problem, space.parameters);
    this.lifting = liftingOf(problem);
    this.random = new Random(options.seed);
    this.batch = Math.min(BATCH.most, BATCH.least + BATCH.perParameter * space.parameters.dimension);
    this.solveAt([space.center(), ...space.corners({ limit: FIRST_CORNERS, seed: options.seed ?? 0 })]);
    if (this.snapshots.all.length === 0) this.solveAt(this.draw(POOL * this.batch));
    if (this.snapshots.all.length === 0) this.snapshots.add(space.center(), problem.solve(space.center()));
  }

  /** Trains on until new solves are within `goal`, or nothing improves. */
  train(goal: Errors): HyperReducedModel {
    const { snapshots, space, options } = this;
    const excessOf = (errors: Errors): number => Math.max(errors.nodal / goal.nodal, errors.flux / goal.flux);
    let best = Infinity;
    for (let round = 0, stalled = 0; round < MAX_ROUNDS && stalled < STALL.rounds; round++) {
      const model = (this.model = this.build());
      const worstAt = (some: readonly Snapshot[]): Errors => {
        const errors = some.map((snapshot) => snapshots.errorsOf(model.solve(snapshot.mu), snapshot));
        return {
          nodal: Math.max(0, ...errors.map(({ nodal }) => nodal)),
          flux: Math.max(0, ...errors.map(({ flux }) => flux)),
        };
      };
      const known = worstAt(snapshots.all.slice(-2 * this.batch));
      const { length } = snapshots.all;
      const count = Math.max(Math.min(this.batch, length + round), Math.ceil(BATCH.growth * length));
      const fresh = worstAt(this.solveAt(this.nextSamples(model, count)));
      const excess = Math.max(excessOf(known), excessOf(fresh));
      // Where the model has no solution, all of it is missing.
      const error = Math.min(1, Math.max(known.nodal, fresh.nodal));
      this.history.push({ modes: model.modes.length, error });
      this.fluxError = Math.max(known.flux, fresh.flux);
      const detail = `${model.modes.length} modes, ${model.pointCount} points, error ${error.toExponential(1)}`;
      options.onProgress?.({ stage: options.method, done: snapshots.all.length, detail });
      if (excess <= 1 && count >= this.batch) break;
      if (count < this.batch) continue;

      stalled = excess < STALL.gain * best ? 0 : stalled + 1;
      best = Math.min(best, excess);
      const wanted = Math.max(KNOWN_SHARE.tolerance, KNOWN_SHARE.error * Math.min(excessOf(fresh), 1 / goal.flux));
      const change = clamp(wanted / excessOf(known), TRUNCATION.fall, TRUNCATION.rise);
      this.truncation = clamp(change * this.truncation, TRUNCATION.least, TRUNCATION.most);
    }
    const count = Math.min(PREDICTOR.most, PREDICTOR.perSquaredParameter * space.parameters.dimension ** 2);
    return (this.model = this.model!.knowing(this.draw(count)));
  }

  /** Prepares a training whose goal is smaller by a factor, with some more snapshots. */
  tighten(factor: number, samples: readonly Mu[]): void {
    this.solveAt(samples);
    this.truncation = clamp(factor * this.truncation, TRUNCATION.least, TRUNCATION.most);
  }

  private build(): HyperReducedModel {
    const { problem, snapshots, space, truncation } = this;
    const limits = { error: truncation, maxModes: this.options.maxModes };
    const { modes, coefficients } = basisOf(problem, this.lifting, snapshots, limits);
    const projected = project(problem, modes, space.parameters);
    const states = snapshots.all.map((snapshot, s) => ({
      ...snapshot,
      coefficients: coefficients[s],
      size: snapshots.sizeOf(snapshot, 'work'),
    }));
    const samples = samplePoints(snapshots.sets, projected, states, SAMPLING_SHARE * truncation, this.random);
    const { size, lifting, operator, load } = projected;
    const known = states.map(({ mu, coefficients }) => ({ mu, coefficients }));
    return new HyperReducedModel(modes, { size, lifting, operator, load, samples }, space, known);
  }

  private nextSamples(model: HyperReducedModel, batch: number): Mu[] {
    const { problem, snapshots } = this;
    const pool = this.draw(POOL * batch).filter((mu) => !this.tried.has(this.keyOf(mu)) && !this.liesNearFailure(mu));
    const spread = Array.from(this.random.permutation(pool.length), (k) => pool[k]);
    if (this.options.method === 'pod') return spread.slice(0, 2 * batch);
    const diagonal = problem.stiffness.diagonal();
    const floor = Math.min(...snapshots.all.map((snapshot) => snapshots.sizeOf(snapshot, 'energy')));
    const estimates = (this.options.sweep ?? serialSweep).map(spread.length, (k) => {
      const u = model.solve(spread[k]);
      const residual = u && unlessFailing(() => problem.residual(u, spread[k]));
      if (!u || !residual) return Float64Array.of(Number.MAX_VALUE);
      const square = residual.reduce((sum, value, i) => (problem.fixed[i] ? sum : sum + value ** 2 / diagonal[i]), 0);
      return Float64Array.of(Math.sqrt(square) / Math.max(floor, snapshots.energyNorm(u)));
    });
    const ranked = [...spread.keys()].sort((a, b) => estimates[b][0] - estimates[a][0]);
    // The residual does not rank errors exactly, so every fourth value is a random one.
    const largest = ranked.slice(0, Math.ceil(0.75 * batch));
    return [...new Set([...largest, ...spread.keys()])].slice(0, batch).map((k) => spread[k]);
  }

  /** Whether the nearest value that was tried had no solution. */
  private liesNearFailure(mu: Mu): boolean {
    const { space, failed, snapshots } = this;
    const distanceTo = (others: readonly Mu[]): number =>
      Math.min(...others.map((other) => squaredDistance(space, mu, other)));
    return failed.length > 0 && distanceTo(failed) < distanceTo(snapshots.all.map((snapshot) => snapshot.mu));
  }

  private solveAt(samples: readonly Mu[]): Snapshot[] {
    const { problem, model, tried } = this;
    const fresh = samples.filter((mu) => !tried.has(this.keyOf(mu)) && tried.add(this.keyOf(mu)));
    const solutions = (this.options.sweep ?? serialSweep).map(
      fresh.length,
      (k) => unlessFailing(() => problem.solve(fresh[k], model?.solve(fresh[k]))) ?? new Float64Array(0),
    );
    this.failed.push(...fresh.filter((_, k) => solutions[k].length === 0));
    return fresh.flatMap((mu, k) => (solutions[k].length > 0 ? this.snapshots.add(mu, solutions[k]) : []));
  }

  private draw(count: number): Mu[] {
    return validationSamples(this.space, count, { seed: this.options.seed, round: this.drawn++ });
  }

  private keyOf(mu: Mu): string {
    return this.space.parameters.flatten(mu).join();
  }
}

/** In shares of the ranges, each on its own scale. */
function squaredDistance(space: ParameterSpace, a: Mu, b: Mu): number {
  const { parameters, ranges } = space;
  const names = parameters.names.flatMap((name) => new Array<string>(parameters.sizes[name]).fill(name));
  const other = parameters.flatten(b);
  return parameters.flatten(a).reduce((sum, value, k) => {
    const scale = space.isLogarithmic(names[k]) ? Math.log : Number;
    const [low, high] = ranges[names[k]].map(scale);
    return sum + ((scale(value) - scale(other[k])) / (high - low || 1)) ** 2;
  }, 0);
}

function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}
