import type { Mu } from '@mor/functions';
import { type LinearMap, lsqr, matrix } from '@mor/linalg';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import type { InverseOptions, Operator } from '../interface/operator.js';
import { joinParts, mapJoinedParts, mapParts, rowByRow, splitParts } from '../matrix/rows.js';
import { checkFinite, inversionFailure, requireSquare } from './errors.js';
import { type IterativeSolver, lsqrSettings, METHODS } from './solver.js';

/** Solves with a linear operator that can only be applied: by GMRES, by the method that it names, or by LSQR. */
export function solveMatrixFree(
  operator: Operator,
  V: VectorArray,
  mu: Mu | undefined,
  { leastSquares }: InverseOptions,
): VectorArray {
  const { source, range, solver } = operator;
  if (!leastSquares) requireSquare(operator);
  const complex = operator.apply(source.random(1), mu).isComplex;
  const parts = complex ? 2 : 1;
  const flat =
    (space: VectorSpace, apply: (U: VectorArray) => VectorArray): LinearMap =>
    (x, out) => {
      const row = matrix(1, x.length, x);
      const U = complex ? splitParts(row, space) : space.fromNdarray(row);
      const image = apply(U);
      out.set((complex ? joinParts(image) : image.toNdarray({ copy: false })).data);
      image.release();
      U.release();
    };
  const map = {
    rows: parts * range.dim,
    cols: parts * source.dim,
    multiply: flat(source, (U) => operator.apply(U, mu)),
    multiplyTransposed: flat(range, (U) => operator.applyAdjoint(U, mu)),
  };
  const { method, tolerance, maxIterations }: IterativeSolver =
    typeof solver === 'object' ? solver : { method: 'gmres' };
  const solve = rowByRow(map.cols, (b) => {
    if (leastSquares) return lsqr(map, b, lsqrSettings(solver)).x;
    return METHODS[method](map.multiply, b, { tolerance, maxIterations }).x;
  });
  try {
    return (complex ? mapJoinedParts : mapParts)(V, source, (B) => checkFinite(solve(B)));
  } catch (error) {
    throw inversionFailure(operator, error);
  }
}
