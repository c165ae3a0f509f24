import { checkChoice, checkOptions, type ProgressOption } from '@mor/core';
import { axpy, matrix, type Matrix } from '@mor/linalg';
import type { VectorArray } from '@mor/vectorarrays';
import { checkArray, checkLimits, checkTolerances } from '../checks.js';
import { argmax, largest } from '../dense.js';
import { type ErrorNorm, normOfEach } from '../error-norm.js';
import { checkSnapshots, eliminate, type EmpiricalInterpolation } from './interpolant.js';

/** Options of `eiGreedy`. It ends at the first limit that is met, or when only rounding is left. */
export interface EiGreedyOptions extends ProgressOption {
  /** Ends once the largest error is at most this. */
  readonly atol?: number | undefined;
  /** Ends once the largest error is at most this share of the first. */
  readonly rtol?: number | undefined;
  readonly maxInterpolationDofs?: number | undefined;
  /** The norm of each error. Default: `'euclidean'`. */
  readonly errorNorm?: 'euclidean' | 'sup' | ErrorNorm | undefined;
}

/** What `eiGreedy` finds. Basis vector k is 1 at dof k, and 0 at the earlier ones. */
export interface EiGreedyResult extends EmpiricalInterpolation {
  /** Entry m is the largest error with m basis vectors, the last included. */
  readonly maxErrors: number[];
  /** The snapshot that gave each basis vector. */
  readonly picked: number[];
  /** In shape (basis, basis): row k combines the picked snapshots into basis vector k. */
  readonly snapshotCoefficients: Matrix;
}

/** The names of `EiGreedyOptions`. */
export const EI_OPTIONS = ['atol', 'rtol', 'maxInterpolationDofs', 'errorNorm', 'onProgress'];

/** An error below this share of the largest snapshot is rounding. */
const NOISE = 1e-14;

/**
 * Greedy empirical interpolation (Barrault, Maday, Nguyen and Patera, 2004): each step adds the worst error as a basis
 * vector, and its largest entry as a dof.
 */
export function eiGreedy(U: VectorArray, options: EiGreedyOptions = {}): EiGreedyResult {
  checkArray('eiGreedy', U);
  checkOptions('eiGreedy', options, EI_OPTIONS);
  const { atol = 0, rtol = 0, maxInterpolationDofs = Infinity, errorNorm = 'euclidean', onProgress } = options;
  checkTolerances({ atol, rtol });
  checkLimits({ maxInterpolationDofs });
  if (typeof errorNorm !== 'function') checkChoice('The error norm', errorNorm, ['euclidean', 'sup']);
  checkSnapshots(U);
  const errors = U.copy();
  const measure = (): ArrayLike<number> =>
    typeof errorNorm === 'function'
      ? normOfEach(errorNorm, errors)
      : errorNorm === 'sup'
        ? errors.supNorm()
        : errors.norm();
  const limit = Math.min(maxInterpolationDofs, U.length, U.dim);
  const basis = U.space.empty();
  const dofs: number[] = [];
  const picked: number[] = [];
  const maxErrors: number[] = [];
  const steps: { pivot: number; multiples: Float64Array }[] = [];
  for (;;) {
    const sizes = measure();
    const error = largest(sizes);
    maxErrors.push(error);
    onProgress?.({ stage: 'interpolation', done: dofs.length, detail: `largest error ${error.toExponential(2)}` });
    if (dofs.length >= limit || !(error > Math.max(atol, Math.max(rtol, NOISE) * maxErrors[0]))) break;
    const worst = argmax(sizes);
    const { vector, dof, ...step } = eliminate(errors, worst);
    basis.append(vector);
    vector.release();
    dofs.push(dof);
    picked.push(worst);
    steps.push(step);
  }
  errors.release();
  return { dofs: Int32Array.from(dofs), basis, maxErrors, picked, snapshotCoefficients: combinations(steps, picked) };
}

/** Basis vector k is its snapshot, less multiples of the earlier basis vectors, over its pivot. */
function combinations(steps: readonly { pivot: number; multiples: Float64Array }[], picked: readonly number[]): Matrix {
  const n = steps.length;
  const result = matrix(n, n);
  const row = (k: number): Float64Array => result.data.subarray(k * n, (k + 1) * n);
  steps.forEach(({ pivot }, k) => {
    result.set(k, k, 1 / pivot);
    for (let j = 0; j < k; j++) axpy(-steps[j].multiples[picked[k]] / pivot, row(j), row(k));
  });
  return result;
}
