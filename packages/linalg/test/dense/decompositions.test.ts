import { describe, expect, test } from '@jest/globals';
import {
  fromRows,
  identity,
  leastSquares,
  matmul,
  matrix,
  qr,
  SingularMatrixError,
  svd,
  symmetricEigen,
  toRows,
} from '../../src/index.js';
import { testEigen } from './eigen-suite.js';
import {
  expectClose,
  expectOrthonormalColumns,
  gaussian,
  largest,
  scaled,
  sequence,
  tabulate,
  times,
  transpose,
  units,
  vector,
  withSpectrum,
} from './samples.js';

const TALL = [
  ['empty', () => matrix(3, 0)],
  ['1 × 1', () => fromRows([[-2]])],
  ['random 7 × 5', () => gaussian(7, 5)],
  ['random 300 × 150', () => gaussian(300, 150)],
  ['a transposed view', () => transpose(gaussian(40, 40))],
  ['zero', () => matrix(40, 35)],
  ['ones', () => tabulate(60, 60, () => 1)],
  ['rank 3', () => withSpectrum(50, 45, [3, 2, 1])],
  ['graded', () => scaled(gaussian(20, 20), units(20, 30, 1), units(20, 30, 2))],
  ['huge', () => tabulate(9, 4, (i, j) => 1e300 * Math.sin(i * j + j))],
  ['tiny', () => tabulate(9, 4, (i, j) => 1e-300 * Math.sin(i * j + j))],
];

test.each(TALL)('QR of %s', (_, make) => {
  const A = make();
  const { q, r } = qr(A);
  expect(A.data).toEqual(make().data);
  expectOrthonormalColumns(q);
  // The error bound of Householder reflections is relative to the lengths of the columns.
  const lengths = toRows(transpose(A)).map((column) => Math.hypot(...column));
  expectClose(matmul(q, r), A, 1e-14 * largest(lengths));
  expectClose(
    r,
    tabulate(...r.shape, (i, j) => (i < j ? r.get(i, j) : i === j ? Math.abs(r.get(i, j)) : 0)),
    0,
  );
});

describe('svd', () => {
  test.each(TALL)('of %s, and of its transpose', (_, make) => {
    for (const A of [make(), transpose(make())]) {
      const { u, singularValues, vt } = svd(A);
      expect(A.data).toEqual(make().data);
      expectOrthonormalColumns(u);
      expectOrthonormalColumns(transpose(vt));
      expect(singularValues).toEqual(singularValues.map(Math.abs).sort().reverse());
      expectClose(matmul(scaled(u, undefined, singularValues), vt), A, 1e-14 * largest(singularValues));
    }
  });

  test('keeps 1e-9 beside 1', () => {
    const { singularValues } = svd(
      fromRows([
        [1, 1e-9, 0],
        [1, 0, 1e-9],
      ]),
    );
    expectClose([singularValues[0], singularValues[1] * 1e9], [Math.SQRT2, 1], 1e-15);
  });

  test('finds a spectrum that decays over 16 decades', () => {
    const values = sequence(80, (k) => 10 ** (-k / 5));
    expectClose(svd(withSpectrum(200, 80, values)).singularValues, values, 4e-15);
  });
});

describe('symmetricEigen', testEigen);

describe('leastSquares', () => {
  test.each([
    [30, 8, 8],
    [30, 8, 5],
    [8, 30, 8],
    [8, 30, 5],
    [8, 8, 8],
    [40, 40, 7],
  ])('applies the pseudo-inverse of a %i × %i matrix of rank %i', (m, n, rank) => {
    const values = sequence(rank, (k) => k + 1);
    const inverse = withSpectrum(
      n,
      m,
      values.map((value) => 1 / value),
      [2, 1],
    );
    const b = gaussian(1, m, 3).data;
    expectClose(leastSquares(withSpectrum(m, n, values), b), times(inverse, b), 1e-13);
  });

  test('the shortest solution is measured in the units given', () => {
    expectClose(
      leastSquares(
        fromRows([
          [1, 10],
          [1, 10],
          [1, 10],
        ]),
        vector(100, 101, 102),
      ),
      [1, 10],
      1e-13,
    );
    expect(leastSquares(matrix(3, 2), vector(1, 2, 3))).toEqual(vector(0, 0));
  });

  test('columns in units of 1e±100 keep their rank', () => {
    const [A, scales, x] = [gaussian(20, 6), units(6, 100, 1), gaussian(1, 6, 2).data];
    expectClose(
      leastSquares(scaled(A, undefined, scales), times(A, x)).map((value, j) => value * scales[j]),
      x,
      1e-13,
    );
  });
});

test.each([qr, svd, symmetricEigen, (A) => leastSquares(A, vector(1, 1, 1))])('%p refuses NaN', (decompose) => {
  const A = identity(3);
  A.set(1, 1, NaN);
  expect(() => decompose(A)).toThrow(SingularMatrixError);
});
