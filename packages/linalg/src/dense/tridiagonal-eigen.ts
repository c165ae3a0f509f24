import { ComputationError } from '@mor/core';
import { matmul } from '../blas/gemm.js';
import { matrix } from '../matrix.js';
import { rankOneEigen } from './secular.js';
import { ascendingOrder, gatherRows, largestAt, normalizeRange, rotateRows } from './segments.js';

/** QL spends its time rotating vectors, so larger matrices are split, which moves that work to gemm. */
const QL_SIZE = 24;
const MAX_QL_SWEEPS = 100;

/**
 * Overwrites the diagonal `d` of a symmetric tridiagonal matrix with its eigenvalues, ascending, and returns the
 * eigenvectors as rows. `e[i]` is entry (i, i + 1); `e` is as long as `d`, and is destroyed.
 */
export function tridiagonalEigen(d: Float64Array, e: Float64Array): Float64Array {
  const vectors = d.length <= QL_SIZE ? implicitQl(d, e) : divideAndConquer(d, e);
  const order = ascendingOrder(d);
  d.sort();
  return gatherRows(vectors, d.length, order);
}

/** The QL iteration with Wilkinson's shift. The matrix that it is part of has entries of about 1. */
function implicitQl(d: Float64Array, e: Float64Array): Float64Array {
  const n = d.length;
  const vectors = new Float64Array(n * n);
  for (let i = 0; i < n; i++) vectors[i * n + i] = 1;
  const negligible = (i: number): boolean =>
    Math.abs(e[i]) <= (Number.EPSILON / 2) * (Math.abs(d[i]) + Math.abs(d[i + 1]) + Number.EPSILON);
  for (let top = 0, sweeps = 0; top < n - 1; sweeps++) {
    let bottom = top;
    while (bottom < n - 1 && !negligible(bottom)) bottom++;
    if (bottom === top) {
      top++;
      sweeps = 0;
      continue;
    }
    if (sweeps > MAX_QL_SWEEPS) throw new ComputationError('The eigenvalue iteration did not converge.');
    const gap = (d[top + 1] - d[top]) / (2 * e[top]);
    const shift = d[top] - e[top] / (gap + (gap < 0 ? -1 : 1) * Math.sqrt(gap * gap + 1));
    // Each rotation of rows i and i + 1 folds a bulge into its neighbour, and makes a new one a row higher.
    let neighbour = d[bottom] - shift;
    let bulge = e[bottom - 1];
    for (let i = bottom - 1; i >= top; i--) {
      const length = Math.sqrt(neighbour * neighbour + bulge * bulge);
      if (length < 1e-150) break;
      const c = neighbour / length;
      const s = bulge / length;
      if (i + 1 < bottom) e[i + 1] = length;
      const mixed = s * (d[i + 1] - d[i]) - 2 * c * e[i];
      d[i] += s * mixed;
      d[i + 1] -= s * mixed;
      neighbour = e[i] = -c * mixed - e[i];
      if (i > top) {
        bulge = s * e[i - 1];
        e[i - 1] *= c;
      }
      rotateRows(vectors, n, i, i + 1, c, s);
    }
  }
  return vectors;
}

/** Cuppen's method: the matrix is two independent halves plus a term of rank one, ρ z zᵀ in their eigenvectors. */
function divideAndConquer(d: Float64Array, e: Float64Array): Float64Array {
  const n = d.length;
  const half = n >> 1;
  const link = e[half - 1];
  d[half - 1] -= Math.abs(link);
  d[half] -= Math.abs(link);
  const vectors = new Float64Array(n * n);
  const z = new Float64Array(n);
  for (const [from, to] of [
    [0, half],
    [half, n],
  ]) {
    const size = to - from;
    const part = tridiagonalEigen(d.subarray(from, to), e.subarray(from, to));
    for (let i = 0; i < size; i++) {
      vectors.set(part.subarray(i * size, (i + 1) * size), (from + i) * n + from);
      z[from + i] = Math.SQRT1_2 * (from === 0 ? part[(i + 1) * size - 1] : Math.sign(link) * part[i * size]);
    }
  }
  const rho = 2 * Math.abs(link);
  const coupled = deflate(d, z, rho, vectors);
  if (coupled.length === 0) return vectors;

  const poles = Float64Array.from(coupled, (i) => d[i]);
  const scale = normalizeRange(poles);
  const update = rankOneEigen(
    poles,
    Float64Array.from(coupled, (i) => z[i]),
    rho / scale,
  );
  const mixed = matmul(update.vectors, matrix(coupled.length, n, gatherRows(vectors, n, coupled))).data;
  coupled.forEach((i, k) => {
    d[i] = update.values[k] * scale;
    vectors.set(mixed.subarray(k * n, (k + 1) * n), i * n);
  });
  return vectors;
}

/** Sets aside the pairs that the update leaves alone, to rounding. Returns the others, by strictly ascending value. */
function deflate(d: Float64Array, z: Float64Array, rho: number, vectors: Float64Array): number[] {
  const tolerance = 4 * Number.EPSILON * Math.max(Math.abs(d[largestAt(d)]), rho, Number.EPSILON);
  const coupled: number[] = [];
  for (const j of ascendingOrder(d)) {
    if (rho * Math.abs(z[j]) <= tolerance) continue;
    const i = coupled.at(-1);
    if (i !== undefined) {
      // Two close values can be rotated so that only one of them is coupled.
      const length = Math.sqrt(z[i] * z[i] + z[j] * z[j]);
      const [c, s, gap] = [z[j] / length, z[i] / length, d[j] - d[i]];
      if (Math.abs(gap * c * s) <= tolerance) {
        rotateRows(vectors, d.length, i, j, c, s);
        d[i] += s * s * gap;
        d[j] -= s * s * gap;
        z[j] = length;
        coupled.pop();
      }
    }
    coupled.push(j);
  }
  return coupled;
}
