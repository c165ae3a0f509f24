import { describe, expect, test } from '@jest/globals';
import { CsrMatrix, matrix, qr } from '@mor/linalg';
import { MatrixOperator } from '@mor/operators';
import { gramSchmidt, incrementalPod, mergePods, partialPodOptions, pod, serialSweep } from '@mor/reductors';
import { NdVectorSpace } from '@mor/vectorarrays';
import { extendOrthonormal } from '../../src/basis/gram-schmidt.js';
import { expectClose, inEachKind, orthonormalityError } from '../support.js';

const vectors = (rows) => new NdVectorSpace(rows[0].length).fromArrays(rows);
const weights = (dim) => new Float64Array(dim).map((_, i) => 1 + i);
const weighted = (space) => new MatrixOperator(CsrMatrix.diagonal(weights(space.dim)), { source: space, range: space });

/** `count` vectors whose singular values in the product `weighted` are the given ones. */
function withSpectrum(space, count, values) {
  const { dim } = space;
  const frame = (rows, seed) =>
    qr(new NdVectorSpace(values.length).random(rows, { seed, distribution: 'normal' }).toNdarray()).q;
  const [left, right] = [frame(count, 1), frame(dim, 2)];
  const data = new Float64Array(count * dim).map((_, p) => {
    const [i, j] = [Math.floor(p / dim), p % dim];
    return values.reduce((sum, value, k) => sum + left.get(i, k) * value * right.get(j, k), 0) / Math.sqrt(1 + j);
  });
  return space.fromNdarray(matrix(count, dim, data));
}

const geometric = (count, ratio) => Array.from({ length: count }, (_, k) => ratio ** k);
const distance = (U, { modes, coefficients }, product) =>
  Math.hypot(...U.sub(modes.lincomb(coefficients)).norm(product));

describe('Gram-Schmidt', () => {
  test.each([1, 1e10, 1e-200, 1e200])('keeps three of five nearly dependent vectors, at scale %d', (scale) => {
    const d = 1e-8;
    // prettier-ignore
    const rows = [[1, d, 0, 0], [1, 0, d, 0], [1, 0, 0, d], [2, d, d, 0], [0, 0, 0, 0]];
    inEachKind(4, (space) => {
      const A = space.fromArrays(rows).scal(scale);
      const before = A.toNdarray().data;
      const basis = gramSchmidt(A);
      expect(basis.length).toBe(3);
      expect(orthonormalityError(basis)).toBeLessThan(1e-14);
      expect(A.toNdarray().data).toEqual(before);
    });
  });

  test.each([0.9, 0.5, 0.1, 1e-3])('gives A = R Q with Q orthonormal, for singular values that fall by %d', (ratio) => {
    const space = new NdVectorSpace(90);
    const [A, product, basis] = [withSpectrum(space, 70, geometric(60, ratio)), weighted(space), space.empty()];
    const R = extendOrthonormal(basis, A, { product, rtol: 1e-14 });
    expect(basis.length).toBeLessThanOrEqual(61);
    expect(orthonormalityError(basis, product)).toBeLessThan(1e-14);
    const errors = A.sub(basis.lincomb(R)).norm(product);
    expect(Math.max(...A.norm(product).map((norm, i) => errors[i] / norm))).toBeLessThan(5e-14);
  });

  test('never gives more vectors than the space has dimensions', () => {
    expect(gramSchmidt(new NdVectorSpace(5).random(60), { rtol: 0 }).length).toBe(5);
  });

  test('leaves the first vectors alone with an offset, and drops short ones with atol', () => {
    // prettier-ignore
    const basis = gramSchmidt(vectors([[0, 1, 0], [5, 5, 0], [0, 0, 0.01]]), { offset: 1, atol: 0.1 });
    expectClose(basis.toNdarray().data, [0, 1, 0, 1, 0, 0]);
  });

  test('refuses bad input', () => {
    const negative = new MatrixOperator(CsrMatrix.diagonal(Float64Array.of(1, -1)));
    expect(() => gramSchmidt(vectors([[1, NaN]]))).toThrow(/not finite/);
    expect(() => gramSchmidt(vectors([[1, Infinity]]))).toThrow(/not finite/);
    expect(() => gramSchmidt(vectors([[1, 2]]), { product: negative })).toThrow(/positive/);
    expect(() => gramSchmidt(vectors([[1, 2]]), { offset: 2 })).toThrow(/only 1/);
    expect(() => gramSchmidt(vectors([[1, 2]]), { rtol: NaN })).toThrow(/rtol/);
  });
});

describe('POD', () => {
  test('gives no more modes than the rank', () => {
    // prettier-ignore
    const A = vectors([[1, 0, 0], [2, 0, 0], [0, 1, 0]]);
    expectClose(pod(A, { modes: 3 }).singularValues, [Math.sqrt(5), 1]);
    for (const none of [A.space.zeros(2), A.space.empty()])
      expect(pod(none).coefficients.shape).toEqual([none.length, 0]);
  });

  test('finds what the Gramian loses, when that accuracy is asked for', () => {
    // prettier-ignore
    const A = vectors([[1, 1e-9, 0], [1, 0, 1e-9]]);
    for (const options of [{ rtol: 0 }, { atol: 1e-10 }, { l2Err: 1e-10 }]) {
      const { modes, singularValues } = pod(A, options);
      expectClose(singularValues, [Math.SQRT2, 1e-9], 1e-6);
      expect(orthonormalityError(modes)).toBeLessThan(1e-14);
    }
    expect(pod(A).modes.length).toBe(1);
    expect(pod(A, { rtol: 0, method: 'snapshots' }).modes.length).toBe(1);
  });

  test.each([
    [{}, 9, 1e-2],
    [{ rtol: 1e-12 }, 15, 1e-3],
  ])('recovers a known spectrum in every kind of array, with %j', (options, count, accuracy) => {
    const values = geometric(16, 0.15);
    inEachKind(24, (space) => {
      const [A, product] = [withSpectrum(space, 20, values), weighted(space)];
      const result = pod(A, { product, ...options });
      expectClose(result.singularValues, values.slice(0, count), accuracy);
      expect(orthonormalityError(result.modes, product)).toBeLessThan(1e-13);
      expect(distance(A, result, product)).toBeLessThan(1.2 * values[count]);
    });
  });

  test.each([1e-170, 1e170])('does not depend on the scale %d', (scale) => {
    // prettier-ignore
    expectClose(pod(vectors([[3, 0], [0, 4]]).scal(scale)).singularValues, [4 * scale, 3 * scale]);
  });

  test('refuses bad input', () => {
    expect(() => pod(vectors([[1, NaN]]))).toThrow(/not finite/);
    expect(() => pod(vectors([[1]]), { modes: 1.5 })).toThrow(/modes must be a whole number/);
    expect(() => pod(vectors([[1]]), { method: 'svd' })).toThrow(/"qr", not "svd"/);
    expect(() => incrementalPod([])).toThrow(/at least one/);
  });
});

describe('hierarchical POD', () => {
  const values = geometric(30, 0.5);
  const chunks = (A, size) => Array.from({ length: A.length / size }, (_, k) => A.slice(k * size, (k + 1) * size));
  // The tail after n modes is 0.5ⁿ √(4/3), so that 1e-5 needs 17 modes.
  const l2Err = 1e-5;

  test('in chunks, it meets l2Err for all snapshots with at most one more mode', () => {
    inEachKind(40, (space) => {
      const [A, product] = [withSpectrum(space, 48, values), weighted(space)];
      const result = incrementalPod(chunks(A, 8), { product, l2Err });
      expect(distance(A, result, product)).toBeLessThanOrEqual(l2Err);
      expect(result.modes.length).toBeLessThanOrEqual(18);
      expectClose(result.singularValues, values.slice(0, result.modes.length), 0, l2Err);
    });
  });

  test('parts merge to the same, and report their error', () => {
    const space = new NdVectorSpace(40);
    const [A, product] = [withSpectrum(space, 48, values), weighted(space)];
    const parts = chunks(A, 12).map((chunk) => pod(chunk, partialPodOptions({ product, l2Err }, 1 / 8)));
    const result = mergePods(parts, { product, l2Err });
    expect(result.modes.length).toBeLessThanOrEqual(18);
    expect(result.error).toBeLessThanOrEqual(l2Err);
    expectClose(distance(A, result, product), result.error, 1e-3);
  });

  test.each([5, 90])('a sweep of %i tasks gives the POD of all their vectors, in order', (count) => {
    const space = new NdVectorSpace(40);
    const [A, product] = [withSpectrum(space, 10 * count, values), weighted(space)];
    const result = serialSweep.pod(space, count, (i) => A.slice(10 * i, 10 * i + 10), { product, modes: 6 });
    expectClose(result.singularValues, values.slice(0, 6), 1e-9);
    expectClose(distance(A, result, product), Math.hypot(...values.slice(6)), 1e-6);
  });
});
