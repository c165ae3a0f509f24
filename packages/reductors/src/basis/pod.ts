import { checkChoice, checkOptions } from '@mor/core';
import { cholesky, identity, matmul, matrix, type Matrix, svd, symmetricEigen } from '@mor/linalg';
import type { InnerProduct, VectorArray } from '@mor/vectorarrays';
import { checkArray, checkLimits, checkTolerances } from '../checks.js';
import { largest, resized, tabulate } from '../dense.js';
import { extendOrthonormal, type ProductOption, ROUNDING } from './gram-schmidt.js';

/** Options of `pod`. The modes end at the first limit that is met. */
export interface PodOptions extends ProductOption {
  /** At most so many modes. */
  readonly modes?: number | undefined;
  /** Drops singular values below this share of the largest. Default: 1e-7, or 0 if `atol` or `l2Err` is given. */
  readonly rtol?: number | undefined;
  /** Drops singular values below this. */
  readonly atol?: number | undefined;
  /** Keeps the fewest modes whose `error` is at most this. */
  readonly l2Err?: number | undefined;
  /**
   * `'snapshots'` takes the eigenvectors of the Gramian, which is fast but sees nothing below 1e-7 of the largest
   * singular value. `'qr'` sees down to 1e-14. The default, `'auto'`, uses QR where the limits need it.
   */
  readonly method?: 'auto' | 'snapshots' | 'qr' | undefined;
}

/** A proper orthogonal decomposition. */
export interface Pod {
  /** Orthonormal in the product. */
  readonly modes: VectorArray;
  /** One for each mode, largest first. */
  readonly singularValues: Float64Array;
  /** In shape (snapshots, modes): `modes.lincomb(coefficients)` approximates the snapshots. */
  readonly coefficients: Matrix;
  /** The root of the sum of the squared errors of that approximation. */
  readonly error: number;
}

/** The smallest share of the largest singular value that the Gramian can tell from its own rounding. */
export const GRAMIAN_RESOLUTION = 1e-7;
/** Modes from the Gramian lose orthogonality like ε (σ₁ / σ)². Below this share of σ₁ they are corrected. */
const ORTHOGONAL_SHARE = 0.02;
/** Above this share a correction would change nothing but rounding. */
const SOUND_SHARE = 0.05;
/** For so coarse a cut, the Gramian of a few times more snapshots than entries still beats Jacobi's rotations. */
const COARSE = { rtol: 1e-4, perDimension: 2 };
/** Squared norms beyond these would lose the small singular values to underflow, or overflow. */
const SAFE_SQUARES = [1e-250, 1e250];

/** The limits of `options`, checked and with their defaults. */
export function podLimits(options: PodOptions): PodLimits {
  checkOptions('A POD', options, ['product', 'modes', 'rtol', 'atol', 'l2Err', 'method']);
  const { modes = Infinity, atol, l2Err } = options;
  checkLimits({ modes });
  const { rtol = atol === undefined && l2Err === undefined ? GRAMIAN_RESOLUTION : 0 } = options;
  checkTolerances({ rtol, atol, l2Err });
  return { modes, rtol, atol: atol ?? 0, l2Err: l2Err ?? 0 };
}

type PodLimits = Readonly<Record<'modes' | 'rtol' | 'atol' | 'l2Err', number>>;

/** The orthonormal vectors that approximate `snapshots` best in the mean square. Snapshots are neither centred nor scaled. */
export function pod(snapshots: VectorArray, options: PodOptions = {}): Pod {
  checkArray('A POD', snapshots);
  const { product, method = 'auto' } = options;
  checkChoice('The method of a POD', method, ['auto', 'snapshots', 'qr']);
  const limits = podLimits(options);
  const gramianPays = snapshots.length <= (limits.rtol >= COARSE.rtol ? COARSE.perDimension : 1) * snapshots.dim;
  const useGramian = snapshots.length > 0 && (method === 'snapshots' || (method === 'auto' && gramianPays));
  const fast = useGramian ? podByGramian(snapshots, limits, product, method === 'snapshots') : undefined;
  return fast ?? podByQr(snapshots, limits, product);
}

/** Undefined if the Gramian cannot give what the limits ask for, unless `settle` accepts what it can give. */
function podByGramian(
  A: VectorArray,
  limits: PodLimits,
  product: InnerProduct | undefined,
  settle: boolean,
): Pod | undefined {
  const n = A.length;
  const gramian = A.gramian(product);
  const scale = largest(gramian.data);
  if (!(scale > SAFE_SQUARES[0] && scale < SAFE_SQUARES[1])) return undefined;
  const { values, vectors } = symmetricEigen(gramian);
  const all = values.map((value) => Math.sqrt(Math.max(0, value))).reverse();
  const noise = GRAMIAN_RESOLUTION * all[0];
  const resolved = all.filter((value) => value >= noise).length;
  // An unresolved value may be anything up to the noise, and the limits must end the modes even then.
  const cautious = all.map((value) => Math.max(value, noise * (1 - 1e-9)));
  const wanted = modeCount(settle ? all : cautious, limits);
  if (wanted > resolved && !settle) return undefined;

  const count = Math.min(wanted, resolved);
  const weight = (snapshot: number, mode: number): number => vectors.get(snapshot, n - 1 - mode);
  const result = {
    modes: A.lincomb(tabulate(count, n, (mode, snapshot) => weight(snapshot, mode) / all[mode])),
    singularValues: all.slice(0, count),
    coefficients: tabulate(n, count, (snapshot, mode) => weight(snapshot, mode) * all[mode]),
    error: tailNorm(all, count),
  };
  if (count === 0 || all[count - 1] >= ORTHOGONAL_SHARE * all[0]) return result;
  const sound = all.findIndex((value) => value < SOUND_SHARE * all[0]);
  return reorthonormalized(result, sound, product);
}

/** One step of Cholesky QR, which is exact for modes that are nearly orthonormal. The first `sound` need none. */
function reorthonormalized(rough: Pod, sound: number, product: InnerProduct | undefined): Pod {
  const { modes } = rough;
  const count = modes.length;
  const tail = modes.slice(sound);
  const overlaps = modes.inner(tail, product);
  const gramian = tabulate(count, count, (i, j) =>
    Math.max(i, j) < sound ? Number(i === j) : overlaps.get(Math.min(i, j), Math.max(i, j) - sound),
  );
  const factorization = cholesky(gramian);
  const { lower } = factorization;
  // With G = L Lᵀ, the inverse of L is Lᵀ G⁻¹.
  const inverse = matmul(lower.transpose(1, 0), factorization.solveRows(identity(count)));
  const corrected = modes.lincomb(inverse.lo(sound, 0));
  modes.delete(Array.from({ length: count - sound }, (_, k) => sound + k)).append(corrected);
  corrected.release();
  return { ...rough, coefficients: matmul(rough.coefficients, lower) };
}

function podByQr(A: VectorArray, limits: PodLimits, product: InnerProduct | undefined): Pod {
  const basis = A.space.empty();
  const coordinates = extendOrthonormal(basis, A, { product, rtol: ROUNDING });
  if (basis.length === 0) {
    return { modes: basis, singularValues: new Float64Array(0), coefficients: matrix(A.length, 0), error: 0 };
  }
  const { u, singularValues, vt } = svd(coordinates);
  const count = modeCount(singularValues, limits);
  const modes = basis.lincomb(resized(vt, count, basis.length));
  basis.release();
  return {
    modes,
    singularValues: singularValues.slice(0, count),
    coefficients: tabulate(A.length, count, (snapshot, mode) => u.get(snapshot, mode) * singularValues[mode]),
    error: tailNorm(singularValues, count),
  };
}

function modeCount(singularValues: Float64Array, { modes, rtol, atol, l2Err }: PodLimits): number {
  const least = Math.max(rtol * singularValues[0], atol, Number.MIN_VALUE);
  let needed = singularValues.length;
  for (let tail = 0; needed > 0; needed--) {
    tail = Math.hypot(tail, singularValues[needed - 1]);
    if (tail > l2Err) break;
  }
  return Math.min(modes, needed, singularValues.filter((value) => value >= least).length);
}

function tailNorm(singularValues: Float64Array, start: number): number {
  return singularValues.subarray(start).reduceRight((sum, value) => Math.hypot(sum, value), 0);
}
