import { checkOptions, InputError, type ProgressOption } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { VectorArray } from '@mor/vectorarrays';
import { checkSamples } from '../checks.js';
import { largest } from '../dense.js';
import { type ErrorNorm, normOfAll } from '../error-norm.js';
import { serialSweep, type SweepOption } from '../sweep.js';
import { trajectoryNorm } from '../tolerance/validation.js';
import { wasTrainedOn } from '../training-points.js';
import type { FullModel } from './dirichlet.js';
import { ProjectionReductor } from './reductor.js';

/** Options of `reductionErrorAnalysis`. */
export interface ErrorAnalysisOptions extends ProgressOption, SweepOption {
  /** The sizes of the basis to try. Default: up to ten, evenly from 1 to all. */
  readonly basisSizes?: readonly number[] | undefined;
  /**
   * The norm of a solution or an error, or of each of its vectors; then the largest counts.
   * Default: that of the reductor's product; in time, the root of dt Σₖ |eₖ|² for k ≥ 1.
   */
  readonly errorNorm?: ErrorNorm | undefined;
  /** The model to compare with. Default: the reductor's, which may have been interpolated. */
  readonly fom?: FullModel | undefined;
  /** Is told if samples are training points, or if an estimate that is no bound is below the error. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** How one size of the basis does. The arrays have one entry for each sample. */
export interface ErrorAnalysisRow {
  readonly size: number;
  readonly errors: Float64Array;
  readonly relativeErrors: Float64Array;
  readonly maxError: number;
  readonly maxRelativeError: number;
  /** At the last time. Undefined if the reduced model has no estimator. */
  readonly estimates: Float64Array | undefined;
  /** Estimate over error: 1 or more for a bound, and 1 where both are zero. */
  readonly effectivities: Float64Array | undefined;
  /** The time of all full solves over that of all reduced solves. */
  readonly speedup: number;
  /** The indices of the samples that a greedy search was trained on, or whose solutions are in the basis. */
  readonly trainingPoints: readonly number[];
}

const DEFAULT_SIZES = 10;
/** A basis that misses no more than this share of a solution was made from it. */
const IN_BASIS = 1e-11;

/** Compares reduced models of several sizes with the full model, which is solved once for each sample. */
export function reductionErrorAnalysis(
  reductor: ProjectionReductor<FullModel>,
  samples: readonly Mu[],
  options: ErrorAnalysisOptions = {},
): ErrorAnalysisRow[] {
  checkOptions('reductionErrorAnalysis', options, [
    'basisSizes',
    'errorNorm',
    'fom',
    'sweep',
    'onProgress',
    'onWarning',
  ]);
  if (!(reductor instanceof ProjectionReductor)) {
    throw new InputError(
      'reductionErrorAnalysis takes a reductor that projects, such as StationaryRBReductor. ' +
        'For a network, give the toSurrogate(space) of its reduced model to checkSurrogate.',
    );
  }
  const { fom = reductor.fom, basisSizes = evenSizes(reductor.size), sweep = serialSweep, onProgress } = options;
  const { errorNorm = defaultNorm(reductor), onWarning } = options;
  checkSamples('The test set', samples);
  const roms = basisSizes.map((size) => reductor.reduce({ size }));
  // Each result holds the norm and the time of the full solution, then an error, an estimate and a time for each size,
  // and last whether the basis holds the solution.
  const results = sweep.map(samples.length, (i) => {
    const [U, fullTime] = timed(() => fom.solve(samples[i]));
    const figures = roms.flatMap((rom) => {
      const [solution, time] = timed(() => rom.solve(samples[i]));
      const error = reductor.reconstruct(solution).axpy(-1, U);
      const size = normOfAll(errorNorm, error);
      error.release();
      return [size, rom.errorEstimator?.estimateError(solution, samples[i], rom).at(-1) ?? 0, time];
    });
    const result = Float64Array.of(normOfAll(errorNorm, U), fullTime, ...figures, Number(holds(reductor, U)));
    U.release();
    onProgress?.({ stage: 'error analysis', done: i + 1, total: samples.length });
    return result;
  });

  const column = (k: number): Float64Array => Float64Array.from(results, (result) => result[k]);
  const total = (k: number): number => column(k).reduce((sum, time) => sum + time, 0);
  const held = column(2 + 3 * roms.length);
  // A basis that holds more solutions than it has vectors is exact for the problem.
  const exact = total(2 + 3 * roms.length) > reductor.size;
  const trainedOn = wasTrainedOn(reductor, reductor.fom.parameters);
  const trainingPoints = [...samples.keys()].filter((i) => trainedOn(samples[i]) || (held[i] > 0 && !exact));
  const rows = basisSizes.map((size, n) => {
    const errors = column(2 + 3 * n);
    const relativeErrors = errors.map((error, i) => error && error / results[i][0]);
    const estimates = roms[n].errorEstimator && column(3 + 3 * n);
    return {
      size,
      errors,
      relativeErrors,
      maxError: largest(errors),
      maxRelativeError: largest(relativeErrors),
      estimates,
      effectivities: estimates?.map((estimate, i) => (estimate === errors[i] ? 1 : estimate / errors[i])),
      speedup: total(1) / total(4 + 3 * n),
      trainingPoints,
    };
  });
  if (trainingPoints.length > 0) {
    onWarning?.(
      `The basis was trained on ${trainingPoints.length} of the ${samples.length} test samples, or holds their solutions, ` +
        'so the errors elsewhere may be far larger. sampleRandomly repeats its points: give it another seed, or a stream as { random }.',
    );
  }
  const underestimates = rows.some(({ effectivities }) => effectivities?.some((effectivity) => effectivity < 1));
  if (underestimates && roms[0].errorEstimator?.certified === false) {
    onWarning?.(
      'The estimate is a residual and no bound: it is below the error here. Give the reductor a coercivityEstimator.',
    );
  }
  return rows;
}

function holds(reductor: ProjectionReductor<FullModel>, U: VectorArray): boolean {
  const { remainder, norm } = reductor.remainder(U);
  const missed = trajectoryNorm(remainder, reductor.product);
  remainder.release();
  return missed < IN_BASIS * norm;
}

function evenSizes(most: number): number[] {
  const count = Math.min(most, DEFAULT_SIZES);
  return count <= 1 ? [most] : Array.from({ length: count }, (_, k) => Math.round(1 + (k * (most - 1)) / (count - 1)));
}

function defaultNorm({ fom: { times }, product }: ProjectionReductor<FullModel>): (U: VectorArray) => number {
  if (!times) return (U) => trajectoryNorm(U, product);
  return (U) =>
    Math.sqrt(U.norm2(product).reduce((sum, square, k) => (k > 0 ? sum + (times[k] - times[k - 1]) * square : 0), 0));
}

function timed<T>(work: () => T): [T, number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}
