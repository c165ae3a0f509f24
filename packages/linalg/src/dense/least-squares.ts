import { matmul } from '../blas/gemm.js';
import { SingularMatrixError } from '../errors.js';
import { type Matrix, matrix } from '../matrix.js';
import { checkRightHandSide, finiteCopy, finiteSolution, shapeOf, transposedCopy } from './checks.js';
import { fastLu } from './lu.js';
import { qr } from './qr.js';
import { ascendingOrder, block, gatherRows, powerOfTwo } from './segments.js';
import { rowNorms, svd } from './svd.js';
import { solveTriangular } from './triangular.js';

/**
 * The x that minimises |A x - b| and, among several, the shortest. `A` may have any shape and rank.
 * The rank is judged with the columns (of a wide matrix: the rows) scaled to one length, so their units do not matter.
 */
export function leastSquares(A: Matrix, b: Float64Array): Float64Array {
  const [m, n] = shapeOf(A);
  checkRightHandSide(b, m);
  if (m === n) {
    try {
      return fastLu(A).solve(b);
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
    }
  }
  const { left, right } =
    m < n ? rankFactors(matrix(m, n, finiteCopy(A))) : rankFactors(matrix(n, m, transposedCopy(A)));
  if (left.shape[1] === 0) return new Float64Array(n);
  // Either A or its transpose is left · rightᵀ, where left = Q R and right has orthonormal columns.
  const { q, r } = gradedQr(left);
  if (m < n) return finiteSolution(times(right, solveTriangular(r, times(q.transpose(1, 0), b))));
  return finiteSolution(times(q, solveTriangular(r.transpose(1, 0), times(right.transpose(1, 0), b), { lower: true })));
}

/** Factors a wide matrix, which is destroyed, as left · rightᵀ with as many columns as its rank. */
function rankFactors(W: Matrix): { left: Matrix; right: Matrix } {
  const [rows, cols] = W.shape;
  const scales = rowNorms(W).map((length) => powerOfTwo(length || 1));
  for (let i = 0; i < rows; i++) for (let p = i * cols; p < (i + 1) * cols; p++) W.data[p] /= scales[i];
  const { u, singularValues, vt } = svd(W.transpose(1, 0));
  const rank = singularValues.filter(
    (value) => value > 4 * Math.sqrt(cols) * Number.EPSILON * singularValues[0],
  ).length;
  const left = matrix(rows, rank);
  for (let i = 0; i < rows; i++)
    for (let k = 0; k < rank; k++) left.set(i, k, scales[i] * vt.get(k, i) * singularValues[k]);
  return { left, right: block(u, 0, 0, cols, rank) };
}

/** QR that keeps the accuracy of small rows, by taking the large ones first. */
function gradedQr(M: Matrix): { q: Matrix; r: Matrix } {
  const [rows, cols] = M.shape;
  const order = ascendingOrder(rowNorms(M)).reverse();
  const { q, r } = qr(matrix(rows, cols, gatherRows(M.data, cols, order)));
  return { q: matrix(rows, cols, gatherRows(q.data, cols, ascendingOrder(Float64Array.from(order)))), r };
}

function times(M: Matrix, x: Float64Array): Float64Array {
  return matmul(M, matrix(x.length, 1, x)).data;
}
