import { ComputationError } from '@mor/core';
import { matmul, syrk } from '../blas/gemm.js';
import { norm } from '../blas/vector.js';
import { identity, type Matrix, matrix, rowMajor } from '../matrix.js';
import { shapeOf, transposedCopy } from './checks.js';
import { symmetricEigen } from './eigen.js';
import { qr } from './qr.js';
import { ascendingOrder, dotAt, gatherRows, normalizeRange, rotateRows } from './segments.js';

/** The thin decomposition A = U diag(singularValues) Vᵀ. */
export interface Svd {
  /** Orthonormal columns, also where a singular value is zero. */
  readonly u: Matrix;
  /** Descending. */
  readonly singularValues: Float64Array;
  /** Orthonormal rows. */
  readonly vt: Matrix;
}

/** Above this size, it pays to start Jacobi's method from the eigenvectors of the Gramian. */
const PLAIN_SIZE = 32;
const MAX_SWEEPS = 100;
/** Products of rows with a smaller squared norm underflow. The largest entry is about 1. */
const NEGLIGIBLE = 1e-290;

/**
 * The thin singular value decomposition, by QR and one-sided Jacobi rotations. The error of each value is at most
 * rounding beside the largest, so 1e-9 next to 1 keeps about seven digits, all of which the Gramian would lose.
 */
export function svd(A: Matrix): Svd {
  const [m, n] = shapeOf(A);
  if (m < n) {
    const { u, singularValues, vt } = svd(A.transpose(1, 0));
    return { u: transposed(vt), singularValues, vt: transposed(u) };
  }
  if (n === 0) return { u: matrix(m, 0), singularValues: new Float64Array(0), vt: matrix(0, 0) };
  if (m === n) return squareSvd(A);
  const { q, r } = qr(A);
  const { u, singularValues, vt } = squareSvd(r);
  return { u: matmul(q, u), singularValues, vt };
}

function squareSvd(A: Matrix): Svd {
  const n = A.shape[0];
  const columns = matrix(n, n, transposedCopy(A));
  const scale = normalizeRange(columns.data);
  // With the large columns first, the rows of R are graded, and the rotations converge in a few sweeps.
  const start = startingBasis(columns);
  const { q, r } = qr(matmul(start, columns).transpose(1, 0));
  const rotations = orthogonalizeRows(n, r.data);
  const lengths = rowNorms(r);
  const order = ascendingOrder(lengths).reverse();
  // QR normalises the rows, and replaces those that vanished by an orthonormal complement.
  const directions = qr(matrix(n, n, gatherRows(r.data, n, order)).transpose(1, 0)).q;
  return {
    u: matmul(q, matrix(n, n, gatherRows(rotations, n, order)).transpose(1, 0)),
    singularValues: Float64Array.from(order, (i) => lengths[i] * scale),
    vt: matmul(directions.transpose(1, 0), start),
  };
}

/** Orthonormal rows that roughly match the right singular vectors, in their order. */
function startingBasis(columns: Matrix): Matrix {
  const n = columns.shape[0];
  if (n <= PLAIN_SIZE)
    return matrix(n, n, gatherRows(identity(n).data, n, ascendingOrder(rowNorms(columns)).reverse()));
  return transposed(symmetricEigen(syrk(columns)).vectors.step(1, -1));
}

/** Rotates pairs of rows until all are orthogonal, and returns the product of the rotations. */
function orthogonalizeRows(n: number, a: Float64Array): Float64Array {
  const rotations = identity(n).data;
  const tolerance = 2 * Math.sqrt(n) * Number.EPSILON;
  const square = (i: number): number => dotAt(n, a, i * n, a, i * n);
  const squares = new Float64Array(n).map((_, i) => square(i));
  // A pair needs another look only if one of its rows has turned since the last.
  const turnedIn = new Int32Array(n);
  for (let sweep = 1; sweep <= MAX_SWEEPS; sweep++) {
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        if (Math.max(turnedIn[p], turnedIn[q]) < sweep - 1 || Math.min(squares[p], squares[q]) < NEGLIGIBLE) continue;
        const product = dotAt(n, a, p * n, a, q * n);
        if (Math.abs(product) <= tolerance * Math.sqrt(squares[p]) * Math.sqrt(squares[q])) continue;
        const ratio = (squares[q] - squares[p]) / (2 * product);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(1, ratio));
        const cosine = 1 / Math.sqrt(1 + tangent * tangent);
        rotateRows(a, n, p, q, cosine, cosine * tangent);
        rotateRows(rotations, n, p, q, cosine, cosine * tangent);
        // Where updating a square would cancel, it is computed afresh.
        const moved = tangent * product;
        squares[p] = moved < squares[p] / 2 ? squares[p] - moved : square(p);
        squares[q] = -moved < squares[q] / 2 ? squares[q] + moved : square(q);
        turnedIn[p] = turnedIn[q] = sweep;
      }
    }
    if (!turnedIn.includes(sweep)) return rotations;
  }
  throw new ComputationError('The singular value decomposition did not converge.');
}

/** The Euclidean norm of each row. */
export function rowNorms(M: Matrix): Float64Array {
  const [[rows, cols], values] = [M.shape, rowMajor(M)];
  return new Float64Array(rows).map((_, i) => norm(values.subarray(i * cols, (i + 1) * cols)));
}

function transposed(M: Matrix): Matrix {
  return matrix(M.shape[1], M.shape[0], transposedCopy(M));
}
