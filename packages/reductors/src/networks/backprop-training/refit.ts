import { fromRows, matmul, matrix, type Matrix, norm, qr, solveTriangular, toRows } from '@mor/linalg';

/** Combinations of features that are smaller than this share of them all are ignored. */
const DAMPING = 1e-9;

/** The linear layer that best takes features to targets. By QR, since features are nearly dependent, and normal equations would lose half the digits. */
export function leastSquaresLayer(features: Matrix, targets: Matrix): Matrix {
  const [rows, width] = features.shape;
  const damped = matrix(rows + width, width);
  damped.data.set(features.data);
  const damping = DAMPING * norm(features.data);
  for (let j = 0; j < width; j++) damped.set(rows + j, j, damping);
  const { q, r } = qr(damped);
  const loads = toRows(matmul(targets.transpose(1, 0), q.hi(rows, width)));
  return fromRows(loads.map((load) => solveTriangular(r, Float64Array.from(load), { lower: false }))).transpose(1, 0);
}
