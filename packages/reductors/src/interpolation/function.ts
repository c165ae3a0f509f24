import { InputError } from '@mor/core';
import { type DataFunction, EmpiricalInterpolatedFunction, type Mu } from '@mor/functions';
import { fromRows, type Matrix, rowMajor } from '@mor/linalg';
import { NdVectorSpace } from '@mor/vectorarrays';
import { tabulate } from '../dense.js';
import { eiGreedy, type EiGreedyOptions } from './ei-greedy.js';

/** What `interpolateFunction` finds. */
export interface InterpolatedFunction {
  /** A sum of fixed functions with coefficients, so that what is assembled from it is affine. */
  readonly function: EmpiricalInterpolatedFunction;
  /** Entry m is the largest error with m terms, the last included. */
  readonly maxErrors: number[];
}

/**
 * The empirical interpolation of f(x, μ), trained at `samples` and at `points` of shape (n, dimDomain).
 * Errors are measured in the sup norm by default.
 */
export function interpolateFunction(
  f: DataFunction,
  samples: readonly Mu[],
  points: Matrix | readonly (readonly number[])[],
  options: EiGreedyOptions = {},
): InterpolatedFunction {
  const X = 'shape' in points ? points : fromRows(points);
  if (X.shape.length !== 2 || X.shape[1] !== f.dimDomain) {
    throw new InputError(`The points must have shape (n, ${f.dimDomain}), not (${X.shape.join(', ')}).`);
  }
  const size = f.shapeRange.reduce((product, length) => product * length, 1);
  const flat = rowMajor(X);
  const snapshots = new NdVectorSpace(X.shape[0] * size).fromArrays(samples.map((mu) => f.evaluateFlat(flat, mu)));
  const errorNorm = options.errorNorm ?? 'sup';
  const { dofs, basis, maxErrors, picked, snapshotCoefficients } = eiGreedy(snapshots, { ...options, errorNorm });
  if (dofs.length === 0) {
    throw new InputError(
      'The interpolation has no term: there is no sample, or the function is within the tolerance of zero at all.',
    );
  }
  const interpolated = new EmpiricalInterpolatedFunction(f, {
    interpolationPoints: tabulate(dofs.length, f.dimDomain, (k, axis) => X.get(Math.floor(dofs[k] / size), axis)),
    components: dofs.map((dof) => dof % size),
    interpolationMatrix: basis.dofs(dofs).transpose(1, 0),
    snapshotMus: picked.map((index) => samples[index]),
    snapshotCoefficients,
    evaluationPoints: X,
    basisEvaluations: basis.toNdarray(),
  });
  return { function: interpolated, maxErrors };
}
