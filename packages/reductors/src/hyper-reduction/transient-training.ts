import { Random } from '@mor/core';
import { ConstantParameterFunctional, type Mu, Parameters, type ParameterSpace } from '@mor/functions';
import { validationSamples } from '@mor/functions/internal';
import { axpy, dot, type Matrix, matrix } from '@mor/linalg';
import { type Sample, type SampledTransient, SampledTransientMap } from '@mor/surrogate/internal';
import { serialSweep } from '../sweep.js';
import { type Projected, samplePoints } from './ecsw.js';
import { PointSet } from './point-set.js';
import { project } from './projection.js';
import { unlessFailing } from './reduced-model.js';
import type { Errors } from './snapshots.js';
import type { HyperReductionOptions, Round } from './training.js';
import { Trajectories, type Trajectory, type TrajectoryBasis, type TransientKernelProblem } from './trajectories.js';

/** Modes, and the map that steps their coefficients. */
export interface TransientModel {
  readonly basis: Matrix;
  readonly map: SampledTransientMap;
}

/** The full solves of one round. */
const BATCH = { least: 1, perParameter: 1, most: 12 };
const MAX_ROUNDS = 12;
/** Training ends after so many rounds that did not lower the error to this share. */
const STALL = { rounds: 3, gain: 0.8 };
/** The error of the known solutions is steered to this share of the goal, in so many trials at most. */
const KNOWN = { share: 0.4, trials: 3 };
const TRUNCATION = { first: 3e-4, least: 1e-7, fall: 0.05 };
/** The tolerance of the sampling, as a share of the truncation error, and the states that it is fitted to. */
const SAMPLING = { share: 0.3, states: 120 };
/** Below this share of the largest state, Newton's method has an absolute accuracy. */
const FLOOR = 1e-3;
const GOLDEN = 0.6180339887498949;

/**
 * Galerkin projection of transient nonlinear equations, on sampled points. The powers and the stored heat each have
 * their own. Each round compares its model with new full solves, which then join the snapshots.
 */
export class TransientHyperReduction {
  readonly history: Round[] = [];
  /** The values at which the full model has no solution. */
  readonly failed: Mu[] = [];
  /** That of the latest model, in the energy norm. */
  fluxError = Infinity;
  private readonly variables: Parameters;
  private readonly trajectories: Trajectories;
  private readonly sets: Readonly<Record<'powers' | 'storage', readonly PointSet[]>>;
  private readonly random: Random;
  private readonly batch: number;
  private readonly tried = new Set<string>();
  private truncation = TRUNCATION.first;
  private drawn = 0;

  /** Solves at the centre and at some corners. Throws the centre's `ComputationError` if none of them has a solution. */
  constructor(
    private readonly problem: TransientKernelProblem,
    private readonly space: ParameterSpace,
    private readonly options: HyperReductionOptions,
  ) {
    const variables = (this.variables = Parameters.merge(space.parameters, { t: 1 }));
    const setsOf = ({ quadratures }: typeof problem.storage): PointSet[] =>
      quadratures.map((points) => new PointSet(points, variables));
    this.trajectories = new Trajectories(problem, variables);
    this.sets = { powers: setsOf(problem), storage: setsOf(problem.storage) };
    this.random = new Random(options.seed);
    this.batch = Math.min(BATCH.most, BATCH.least + BATCH.perParameter * space.parameters.dimension);
    this.solveAt([space.center(), ...space.corners({ limit: this.batch + 1, seed: options.seed ?? 0 })]);
    if (this.trajectories.all.length === 0) this.trajectories.add(space.center(), problem.solve(space.center()));
  }

  /** Trains on until new solves are within `goal`, or nothing improves. */
  train(goal: Errors): TransientModel {
    const { trajectories, options } = this;
    const excessOf = (errors: Errors): number => Math.max(errors.nodal / goal.nodal, errors.flux / goal.flux);
    let best:
      { excess: number; flux: number; round: Round; modes: Float64Array[]; map: SampledTransientMap } | undefined;
    for (let count = 0, stalled = 0; count < MAX_ROUNDS && stalled < STALL.rounds; count++) {
      const { modes, map, known } = this.fit(excessOf);
      const fresh = this.worstAt(modes, map, this.solveAt(this.draw()));
      const excess = Math.max(excessOf(known), excessOf(fresh));
      const round = { modes: modes.length, error: Math.min(1, Math.max(known.nodal, fresh.nodal)) };
      this.history.push(round);
      const detail = `${modes.length} modes, error ${round.error.toExponential(1)}`;
      options.onProgress?.({ stage: 'pod', done: trajectories.all.length, detail });
      stalled = !best || excess < STALL.gain * best.excess ? 0 : stalled + 1;
      if (!best || excess <= best.excess) best = { excess, flux: Math.max(known.flux, fresh.flux), round, modes, map };
      if (excess <= 1) break;
    }
    const { flux, round, modes, map } = best!;
    this.fluxError = flux;
    if (round !== this.history.at(-1)) this.history.push(round);
    const basis = matrix(modes.length, modes[0].length);
    modes.forEach((mode, m) => basis.data.set(mode, m * mode.length));
    return { basis, map };
  }

  /** Scales the truncation error for the next training, whose goal is so much smaller. `samples` join the snapshots. */
  tighten(factor: number, samples: readonly Mu[] = []): void {
    this.solveAt(samples);
    this.truncation = Math.max(TRUNCATION.least, factor * this.truncation);
  }

  /** A model that holds the known solutions. Another fit costs less than more solves do. */
  private fit(excessOf: (errors: Errors) => number): {
    modes: Float64Array[];
    map: SampledTransientMap;
    known: Errors;
  } {
    const { trajectories, options } = this;
    for (let trial = 1; ; trial++) {
      const basis = trajectories.basis(this.truncation, options.maxModes);
      const { modes } = basis;
      const map = this.mapOn(basis);
      const known = this.worstAt(modes, map, trajectories.all);
      const isLast = trial === KNOWN.trials || modes.length >= options.maxModes || this.truncation === TRUNCATION.least;
      if (isLast || excessOf(known) <= 2 * KNOWN.share) return { modes, map, known };
      this.tighten(Math.max(TRUNCATION.fall, KNOWN.share / excessOf(known)));
    }
  }

  private mapOn({ modes, coefficients }: TrajectoryBasis): SampledTransientMap {
    const { problem, variables, trajectories } = this;
    const { times, scheme, storage, mass } = problem;
    const { all } = trajectories;
    // Early times get more than their share, since most changes then.
    const picks = Array.from({ length: SAMPLING.states }, (_, i) => ({
      s: i % all.length,
      k: Math.floor(times.length * ((i * GOLDEN) % 1) ** 1.5),
    }));
    const sample = (
      sets: readonly PointSet[],
      projected: Projected,
      sizeOf: (of: Trajectory, k: number) => number,
    ): Sample[] => {
      const states = picks.map(({ s, k }) => ({
        values: all[s].values[k],
        coefficients: coefficients(s, k),
        size: sizeOf(all[s], k),
      }));
      return sets.length > 0
        ? samplePoints(sets, projected, states, SAMPLING.share * this.truncation, this.random)
        : [];
    };
    const { size, lifting, operator, load } = project(problem, modes, variables);
    const stored = project({ ...problem, operator: storage.operator, load: [] }, modes, variables);
    // An error in the powers is felt through the mass too, so it matters little in a mode that hardly conducts.
    const inertia = { coefficient: new ConstantParameterFunctional(1 / times.at(-1)!), values: mass };
    const damped = project({ ...problem, operator: [...problem.operator, inertia] }, modes, variables);
    return new SampledTransientMap(this.space.parameters, {
      system: { size, lifting, operator, load, samples: sample(this.sets.powers, damped, ({ sizes }, k) => sizes[k]) },
      storage: {
        operator: stored.operator,
        samples: sample(this.sets.storage, stored, ({ peak }) => peak.stored || 1),
      },
      initial: this.initialOn(modes),
      times,
      scheme,
      floor: FLOOR * Math.max(...all.map(({ sizes }) => Math.max(...sizes))),
    });
  }

  /** The projection of the first state less its lifting. The other modes are orthonormal in the energy. */
  private initialOn(modes: readonly Float64Array[]): SampledTransient['initial'] {
    const { initial, dirichlet, fixed } = this.problem;
    const { energy, lifting } = this.trajectories;
    const less = dirichlet.map(({ coefficient }, q) => {
      const values = new Float64Array(fixed.length);
      axpy(-1, lifting[q], values);
      return { coefficient, values };
    });
    return [...initial, ...less].map(({ coefficient, values }) => {
      const image = energy.multiply(values.map((value, i) => (fixed[i] ? 0 : value)));
      const row = Float64Array.from(modes, (mode, m) => (m < lifting.length ? 0 : dot(mode, image)));
      return { coefficient, values: matrix(1, row.length, row) };
    });
  }

  private worstAt(modes: readonly Float64Array[], map: SampledTransientMap, some: readonly Trajectory[]): Errors {
    const course = new Float64Array(this.problem.times.length * modes.length);
    const errors = some.map((trajectory) => {
      const solved = unlessFailing(() => (map.evaluate(this.space.parameters.flatten(trajectory.mu), course), course));
      return this.trajectories.errorsOf(modes, solved, trajectory);
    });
    return {
      nodal: Math.max(0, ...errors.map(({ nodal }) => nodal)),
      flux: Math.max(0, ...errors.map(({ flux }) => flux)),
    };
  }

  private solveAt(samples: readonly Mu[]): Trajectory[] {
    const { problem, tried, space } = this;
    const keyOf = (mu: Mu): string => space.parameters.flatten(mu).join();
    const fresh = samples
      .map((mu) => space.parameters.pick(mu))
      .filter((mu) => !tried.has(keyOf(mu)) && tried.add(keyOf(mu)));
    const solve = (k: number): Float64Array => unlessFailing(() => problem.solve(fresh[k])) ?? new Float64Array(0);
    const solutions = (this.options.sweep ?? serialSweep).map(fresh.length, solve);
    this.failed.push(...fresh.filter((_, k) => solutions[k].length === 0));
    return fresh.flatMap((mu, k) => (solutions[k].length > 0 ? this.trajectories.add(mu, solutions[k]) : []));
  }

  /** Values that have not been tried, from all over the ranges and their edges. */
  private draw(): Mu[] {
    const { space, batch, tried } = this;
    const pool = validationSamples(space, 4 * batch, { seed: this.options.seed, round: this.drawn++ });
    const untried = pool.filter((mu) => !tried.has(space.parameters.flatten(mu).join()));
    return Array.from(this.random.permutation(untried.length).slice(0, batch), (k) => untried[k]);
  }
}
