import { ComputationError, InputError } from '@mor/core';
import { nativeBlasFor } from '../backend.js';
import { type Matrix, matrix, rowMajor } from '../matrix.js';
import { finiteCopy, squareSize } from './checks.js';
import { blockFactor, makeReflector, reflectRows } from './householder.js';
import { axpyAt, block, dotAt, normalizeRange } from './segments.js';
import { tridiagonalEigen } from './tridiagonal-eigen.js';

/** Mirrored entries that differ by more than this, beside the largest entry, are a mistake and not rounding. */
const GROSS_ASYMMETRY = 1e-6;
const BLOCK_WIDTH = 48;
/** An entry of an eigenvector is large if it has this share of the largest. */
const LARGE_SHARE = 0.6;
/** The sizes that go to a native library. Above them, its 32-bit integers cannot count its work space. */
const NATIVE_SIZES = [64, 32_000];

/**
 * The eigenvalues of a symmetric matrix in ascending order, and orthonormal eigenvectors as the columns of `vectors`.
 * Each value is accurate to rounding beside the largest; for the small singular values of a matrix, use `svd`.
 */
export function symmetricEigen(A: Matrix): { values: Float64Array; vectors: Matrix } {
  const n = squareSize(A, 'An eigenvalue problem');
  const a = finiteCopy(A);
  const scale = normalizeRange(a);
  symmetrize(n, a);
  const native = n >= NATIVE_SIZES[0] && n <= NATIVE_SIZES[1] && nativeBlasFor(4 * n ** 3);
  const { values, rows } = native ? { values: native.symmetricEigen(n, a), rows: matrix(n, n, a) } : decompose(n, a);
  if (!values) throw new ComputationError('OpenBLAS did not find the eigenvalues. Set MOR_BLAS=off, and try again.');
  fixSigns(n, rows.data);
  return { values: values.map((value) => value * scale), vectors: matrix(n, n, rowMajor(rows.transpose(1, 0))) };
}

/** Makes the first large entry of each row positive, so that backends agree. The largest itself often has a twin. */
function fixSigns(n: number, rows: Float64Array): void {
  for (let start = 0; start < rows.length; start += n) {
    let [peak, first] = [0, start];
    for (let i = start; i < start + n; i++) peak = Math.max(peak, Math.abs(rows[i]));
    while (Math.abs(rows[first]) < LARGE_SHARE * peak) first++;
    if (rows[first] < 0) for (let i = start; i < start + n; i++) rows[i] = -rows[i];
  }
}

/** The eigenvalues of an upper triangle, which is destroyed, and the eigenvectors as rows. */
function decompose(n: number, a: Float64Array): { values: Float64Array; rows: Matrix } {
  const { diagonal, offDiagonal, taus } = tridiagonalize(n, a);
  const rows = matrix(n, n, tridiagonalEigen(diagonal, offDiagonal));
  for (let to = n - 1; to > 0; to -= BLOCK_WIDTH) {
    const from = Math.max(0, to - BLOCK_WIDTH);
    const V = block(matrix(n, n, a), from, from + 1, to - from, n - from - 1);
    reflectRows(block(rows, 0, from + 1, n, n - from - 1), V, blockFactor(V, taus.subarray(from, to)));
  }
  return { values: diagonal, rows };
}

/** Leaves the mean of the two triangles in the upper one, and zeros in the lower. */
function symmetrize(n: number, a: Float64Array): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      if (Math.abs(a[i * n + j] - a[j * n + i]) > GROSS_ASYMMETRY) {
        throw new InputError(`The matrix must be symmetric, but its entries (${i}, ${j}) and (${j}, ${i}) differ.`);
      }
      a[j * n + i] = (a[i * n + j] + a[j * n + i]) / 2;
      a[i * n + j] = 0;
    }
  }
}

/** Householder's reduction of the upper triangle. Row k is left holding reflector k, right of the diagonal. */
function tridiagonalize(n: number, a: Float64Array): Record<'diagonal' | 'offDiagonal' | 'taus', Float64Array> {
  const [diagonal, offDiagonal, taus] = Array.from({ length: 3 }, () => new Float64Array(n));
  // The update A -= v wᵀ + w vᵀ of a step waits for the next step's product A u, so that A is read once for both.
  let [v, w, u, product] = Array.from({ length: 4 }, () => new Float64Array(n));
  for (let k = 0; k < n; k++) {
    const head = k * n + k;
    for (let j = k; j < n; j++) a[k * n + j] -= v[k] * w[j] + w[k] * v[j];
    diagonal[k] = a[head];
    a[head] = 0;
    const rest = n - k - 1;
    if (rest === 0) break;
    const reflector = a.subarray(head + 1, head + 1 + rest);
    const { tau, beta } = makeReflector(reflector);
    [taus[k], offDiagonal[k]] = [tau, beta];
    u.set(reflector, k + 1);
    updateAndMultiply(n, a, k + 1, v, w, u, product.fill(0));
    for (let j = k + 1; j < n; j++) product[j] *= tau;
    axpyAt(rest, (-tau / 2) * dotAt(rest, product, k + 1, u, k + 1), u, k + 1, product, k + 1);
    [v, w, u, product] = [u, product, v, w];
  }
  return { diagonal, offDiagonal, taus };
}

/** From row and column `from` on: A -= v wᵀ + w vᵀ, then product += A u. Two rows at a time share their loads. */
function updateAndMultiply(
  n: number,
  a: Float64Array,
  from: number,
  v: Float64Array,
  w: Float64Array,
  u: Float64Array,
  product: Float64Array,
): void {
  for (let i = from; i < n; i += 2) {
    const first = i * n;
    const second = first + n;
    const v0 = v[i],
      w0 = w[i],
      u0 = u[i];
    let sum0 = (a[first + i] -= 2 * v0 * w0) * u0;
    if (i + 1 < n) {
      const v1 = v[i + 1],
        w1 = w[i + 1],
        u1 = u[i + 1];
      const link = (a[first + i + 1] -= v0 * w1 + w0 * v1);
      let sum1 = link * u0 + (a[second + i + 1] -= 2 * v1 * w1) * u1;
      sum0 += link * u1;
      for (let j = i + 2; j < n; j++) {
        const vj = v[j],
          wj = w[j],
          uj = u[j];
        const x = (a[(first + j) | 0] -= v0 * wj + w0 * vj);
        const y = (a[(second + j) | 0] -= v1 * wj + w1 * vj);
        sum0 += x * uj;
        sum1 += y * uj;
        product[j] += x * u0 + y * u1;
      }
      product[i + 1] += sum1;
    }
    product[i] += sum0;
  }
}
