import { ComputationError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { norm } from '@mor/linalg';
import { describeMu } from '../describe.js';
import type { Reduction } from '../methods/method.js';
import { type FullProblem, solveExactly } from '../problem.js';
import type { Run, RunLog } from '../run-log.js';
import type { Deviation, Deviations } from './deviations.js';
import { HEAT_FAULTS, unstableRegion } from './unstable-region.js';

/** So many solves of one comparison do not start from the model: at least, and up to so many unknowns in all. */
const FROM_REST = { least: 8, unknowns: 50_000 };

/** Solves the true equations for a check, and keeps account of the samples that have no solution to trust. */
export class TrueSolves {
  /** The largest relative residual, if the solutions were iterated only as far as the check needs. */
  residual: number | undefined;
  private asked = 0;
  private solved = 0;
  private readonly failed: Mu[];

  constructor(
    private readonly problem: FullProblem,
    private readonly reduction: Reduction,
    private readonly run: Run,
  ) {
    this.failed = [...(reduction.failed ?? [])];
  }

  /** A nonlinear model has no solution in the region that training found unstable, and may lack one elsewhere. */
  compare(all: readonly Mu[], deviations: Deviations): Deviation[] {
    const { problem, reduction } = this;
    const { host, log } = this.run;
    const samples = all.filter((mu) => !reduction.unstable?.contains(mu));
    const isParametric = problem.space.parameters.dimension > 0;
    problem.temperature?.prepare(samples);
    const iterated = isParametric && samples.length > 0 ? reduction.solveExactly?.(samples) : undefined;
    if (iterated) this.residual = Math.max(this.residual ?? 0, iterated.residual);
    const guesses = this.guessesAt(samples);
    const solve = (i: number): Float64Array => {
      if (iterated) return iterated.solution(i);
      log.onProgress({ stage: 'check', done: i, total: samples.length });
      try {
        return solveExactly(problem, samples[i], guesses[i]);
      } catch (error) {
        if (error instanceof ComputationError && isParametric && !problem.model.linear) return new Float64Array(0);
        throw error;
      }
    };
    const shared = (task: (i: number) => Float64Array): Float64Array[] =>
      host.sweep?.map(samples.length, task) ?? samples.map((_, i) => task(i));
    const measure = (solutions: readonly Float64Array[], first = 0): Float64Array[] => {
      const truths = solutions.flatMap((solution, i) =>
        solution.length > 0 ? { mu: samples[first + i], solution } : [],
      );
      const results = deviations.measure(truths);
      return solutions.map((solution) => (solution.length > 0 ? results.shift()! : solution));
    };
    // Trajectories are too large to keep. Steady solutions are measured together, which shares the setup of outputs.
    const packed = problem.model.times
      ? shared((i) => measure([solve(i)], i)[0])
      : measure(iterated ? samples.map((_, i) => solve(i)) : shared(solve));

    this.failed.push(...samples.filter((_, i) => packed[i].length === 0));
    const found = samples.flatMap((mu, i) => (packed[i].length > 0 ? deviations.unpack(mu, packed[i]) : []));
    this.asked += all.length;
    this.solved += found.length;
    if (this.solved === 0)
      throw new ComputationError(`${this.fault()} That leaves nothing to check. Narrow the ranges.`);
    return found;
  }

  /** Warns of the region in which no stable equilibrium was found, if there is one. */
  warnIfUnstable(log: RunLog): void {
    const { failed, asked, solved } = this;
    const { unstable } = this.reduction;
    if (!unstable && failed.length === 0) return;
    log.distrust(
      `${this.fault()} Do not trust the model there. The check leaves out ${asked - solved} of its ` +
        `${asked} samples for that reason. Narrow the ranges to avoid it.`,
      unstableRegion(this.problem, unstable, failed),
      { complete: unstable !== undefined },
    );
  }

  /** A start from the model would follow it onto a wrong branch, so some solutions of every size are found from rest. */
  private guessesAt(samples: readonly Mu[]): (Float64Array | undefined)[] {
    const guesses = samples.map((mu) => this.reduction.guess?.(mu));
    const sizes = guesses.map((guess) => (guess ? norm(guess) : 0));
    const count = Math.max(FROM_REST.least, FROM_REST.unknowns / this.problem.model.order);
    const stride = Math.ceil(samples.length / count);
    const fromRest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).filter((_, rank) => rank % stride === 0);
    return guesses.map((guess, i) => (fromRest.includes(i) ? undefined : guess));
  }

  /** A solve says what stops it, but perhaps in another process. */
  private heatFault(): string {
    try {
      if (this.failed.length > 0) solveExactly(this.problem, this.failed[0]);
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      return error.message.replace(/^.*?: /, '');
    }
    return HEAT_FAULTS;
  }

  private fault(): string {
    const { unstable } = this.reduction;
    const places = [
      ...(unstable ? [unstable.describe()] : []),
      ...this.failed.slice(0, 1).map((mu) => `at ${describeMu(mu)}`),
    ];
    if (this.problem.physics?.kind === 'heat')
      return `no temperature was found ${places.join(', nor ')}: ${this.heatFault()}`;
    return `no stable equilibrium was found ${places.join(', nor ')}: the body buckles, or is compressed past the limit of its law.`;
  }
}
