import { checkOptions, type ProgressOption } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { VectorArray } from '@mor/vectorarrays';
import { checkSamples } from '../checks.js';
import { largest } from '../dense.js';
import { serialSweep, type SweepOption } from '../sweep.js';
import { trajectoryNorm } from '../tolerance/validation.js';
import type { FullModel } from './dirichlet.js';
import type { ProjectionReductor } from './reductor.js';

/** Options of `reductionErrorAnalysis`. */
export interface ErrorAnalysisOptions extends ProgressOption, SweepOption {
  /** The sizes of the basis to try. Default: up to ten, evenly from 1 to all. */
  readonly basisSizes?: readonly number[] | undefined;
  /** The norm of a solution or an error. Default: that of the reductor's product; in time, the root of dt Σₖ |eₖ|² for k ≥ 1. */
  readonly errorNorm?: ((U: VectorArray) => number) | undefined;
  /** The model to compare with. Default: the reductor's, which may have been interpolated. */
  readonly fom?: FullModel | undefined;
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
}

const DEFAULT_SIZES = 10;

/** Compares reduced models of several sizes with the full model, which is solved once for each sample. */
export function reductionErrorAnalysis(
  reductor: ProjectionReductor<FullModel>,
  samples: readonly Mu[],
  options: ErrorAnalysisOptions = {},
): ErrorAnalysisRow[] {
  checkOptions('reductionErrorAnalysis', options, ['basisSizes', 'errorNorm', 'fom', 'sweep', 'onProgress']);
  const { fom = reductor.fom, basisSizes = evenSizes(reductor.size), sweep = serialSweep, onProgress } = options;
  const { errorNorm = defaultNorm(reductor) } = options;
  checkSamples('The test set', samples);
  const roms = basisSizes.map((size) => reductor.reduce({ size }));
  // Each result holds the norm and the time of the full solution, then an error, an estimate and a time for each size.
  const results = sweep.map(samples.length, (i) => {
    const [U, fullTime] = timed(() => fom.solve(samples[i]));
    const figures = roms.flatMap((rom) => {
      const [solution, time] = timed(() => rom.solve(samples[i]));
      const error = reductor.reconstruct(solution).axpy(-1, U);
      const size = errorNorm(error);
      error.release();
      return [size, rom.errorEstimator?.estimateError(solution, samples[i], rom).at(-1) ?? 0, time];
    });
    const result = Float64Array.of(errorNorm(U), fullTime, ...figures);
    U.release();
    onProgress?.({ stage: 'error analysis', done: i + 1, total: samples.length });
    return result;
  });

  const column = (k: number): Float64Array => Float64Array.from(results, (result) => result[k]);
  const total = (k: number): number => column(k).reduce((sum, time) => sum + time, 0);
  return basisSizes.map((size, n) => {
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
    };
  });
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
