import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import {
  cholesky,
  CsrMatrix,
  factorize,
  fromRows,
  lu,
  matmul,
  NotPositiveDefiniteError,
  rowMajor,
  SingularMatrixError,
  solveInPlace,
  solvePositiveInPlace,
  solveTriangular,
  sparseLu,
  syrk,
} from '../../src/index.js';
import { expectClose, gaussian, scaled, tabulate, times, transpose, units, vector, withSpectrum } from './samples.js';

const inPlace = (solver) => (A) => {
  const solve = (M, b) => {
    const x = b.slice();
    solver(x.length, rowMajor(M).slice(), x);
    return x;
  };
  solve(A, new Float64Array(A.shape[0]));
  return { solve: (b) => solve(A, b), solveTransposed: (b) => solve(transpose(A), b) };
};
const spectrum = (n) => Array.from({ length: n }, (_, k) => 1 + k / n);
const SIZES = [0, 1, 2, 3, 7, 32, 33, 70, 131];

describe.each([
  ['lu', lu],
  ['sparseLu', (A) => sparseLu(CsrMatrix.fromDense(A))],
  ['dense factorize', factorize],
  ['sparse factorize', (A) => factorize(CsrMatrix.fromDense(A))],
  ['solveInPlace', inPlace(solveInPlace)],
])('%s', (_, factor) => {
  test.each(SIZES)('solves a system of size %i and its transpose, and changes no input', (n) => {
    const A = transpose(withSpectrum(n, n, spectrum(n)));
    const x = gaussian(1, n).data;
    const b = times(A, x);
    const before = [A.data.slice(), b.slice()];
    const solver = factor(A);
    expectClose(solver.solve(b), x, 1e-12);
    expectClose(solver.solveTransposed(times(transpose(A), x)), x, 1e-12);
    expect([A.data, b]).toEqual(before);
  });

  test('pivots past a zero or tiny diagonal', () => {
    expectClose(
      factor(
        fromRows([
          [0, 2],
          [4, 0],
        ]),
      ).solve(vector(2, 8)),
      [2, 1],
      0,
    );
    expectClose(
      factor(
        fromRows([
          [1e-20, 1],
          [1, 1],
        ]),
      ).solve(vector(1, 2)),
      [1, 1],
      1e-15,
    );
    expectClose(
      factor(
        fromRows([
          [1, 1, 0],
          [1, 1, 1],
          [0, 1, 1],
        ]),
      ).solve(vector(3, 6, 5)),
      [1, 2, 3],
      1e-15,
    );
  });

  test.each([3, 10, 100])('solves full, banded and triangular matrices in units of 1e±%i', (decades) => {
    for (let seed = 0; seed < 24; seed++) {
      const n = 2 + seed;
      const full = withSpectrum(n, n, spectrum(n), [seed, seed + 50]);
      const banded = tabulate(n, n, (i, j) => (i === j ? 3 : Math.abs(i - j) === 1 ? -1 : 0));
      const triangular = tabulate(n, n, (i, j) => (i === j ? 2 : i < j ? full.get(i, j) : 0));
      for (const A of [full, banded, triangular]) {
        const [rows, cols, x] = [units(n, decades, seed), units(n, decades, seed + 100), gaussian(1, n).data];
        const solution = factor(scaled(A, rows, cols)).solve(times(A, x).map((value, i) => value * rows[i]));
        expectClose(
          solution.map((value, j) => value * cols[j]),
          x,
          1e-11,
        );
      }
    }
  });

  test.each([0, 3, 100])('refuses every matrix that lacks one rank, in units of 1e±%i', (decades) => {
    for (let seed = 0; seed < 60; seed++) {
      const n = 2 + (seed % 40);
      const A = matmul(gaussian(n, n - 1, seed), gaussian(n - 1, n, seed + 500));
      expect(() => factor(scaled(A, units(n, decades, seed), units(n, decades, seed + 100)))).toThrow(
        SingularMatrixError,
      );
    }
  });

  test.each([
    [
      [
        [1, 2],
        [2, 4],
      ],
    ],
    [
      [
        [1, 2, 3],
        [4, 5, 6],
        [7, 8, 9],
      ],
    ],
    [
      [
        [0.1, 0.2, 0.3],
        [0.4, 0.5, 0.6],
        [0.7, 0.8, 0.9],
      ],
    ],
    [
      [
        [1, 0],
        [2, 0],
      ],
    ],
    [[[0]]],
  ])('refuses %j', (rows) => expect(() => factor(fromRows(rows))).toThrow(SingularMatrixError));

  test.each([[[0, 0, 0]], [[1, NaN, 1]], [[Infinity, 1, 1]], [[0, Infinity, 0]]])('names the row %p', (row) => {
    const A = fromRows([[2, 1, 0], row, [0, 1, 3]]);
    expect(() => factor(A)).toThrow(expect.objectContaining({ index: 1 }));
  });

  test('solves the Hilbert matrix of size 9, whose condition is 5e11', () => {
    const [A, ones] = [tabulate(9, 9, (i, j) => 1 / (i + j + 1)), new Float64Array(9).fill(1)];
    expectClose(factor(A).solve(times(A, ones)), ones, 5e11 * Number.EPSILON);
  });

  test('returns neither NaN nor an infinity', () => {
    const solver = factor(
      fromRows([
        [1e-200, 2e-200],
        [3e-200, 1e-200],
      ]),
    );
    expect(() => solver.solve(vector(1, NaN))).toThrow(InputError);
    expect(() => solver.solve(vector(1e200, 1))).toThrow(/overflows/);
  });
});

describe.each([
  ['cholesky', cholesky],
  ['solvePositiveInPlace', inPlace(solvePositiveInPlace)],
])('%s', (_, factor) => {
  test.each(SIZES)('solves a system of size %i in units of 1e±100', (n) => {
    const [A, scales, x] = [withSpectrum(n, n, spectrum(n), [1, 1]), units(n, 100, 1), gaussian(1, n).data];
    const solution = factor(scaled(A, scales, scales)).solve(times(A, x).map((value, i) => value * scales[i]));
    expectClose(
      solution.map((value, i) => value * scales[i]),
      x,
      1e-13,
    );
  });

  test('refuses indefinite and semidefinite matrices, and NaN', () => {
    expect(() =>
      factor(
        fromRows([
          [1, 2],
          [2, 1],
        ]),
      ),
    ).toThrow(NotPositiveDefiniteError);
    expect(() =>
      factor(
        fromRows([
          [1, NaN],
          [NaN, 1],
        ]),
      ),
    ).toThrow(SingularMatrixError);
    for (let n = 2; n < 80; n++) {
      const scales = units(n, 50, n);
      expect(() => factor(scaled(syrk(gaussian(n, n - 1, n)), scales, scales))).toThrow(NotPositiveDefiniteError);
    }
  });
});

test('the Cholesky factor of min(i, j) is a triangle of ones', () => {
  expectClose(
    cholesky(tabulate(70, 70, (i, j) => Math.min(i, j) + 1)).lower,
    tabulate(70, 70, (i, j) => +(j <= i)),
    0,
  );
});

test('solveRows solves each row', () => {
  const [A, X] = [withSpectrum(5, 5, spectrum(5), [1, 1]), gaussian(3, 5)];
  for (const factor of [lu, cholesky]) expectClose(factor(A).solveRows(matmul(X, A)), X, 1e-14);
});

test('solveTriangular reads one triangle', () => {
  const T = fromRows([
    [2, 1],
    [3, 4],
  ]);
  expect(solveTriangular(T, vector(4, 8))).toEqual(vector(1, 2));
  expect(solveTriangular(T, vector(2, 11), { lower: true })).toEqual(vector(1, 2));
  expect(() =>
    solveTriangular(
      fromRows([
        [1, 1],
        [0, 0],
      ]),
      vector(1, 1),
    ),
  ).toThrow(SingularMatrixError);
});

test('wrong shapes are named', () => {
  expect(() => lu(gaussian(2, 3))).toThrow(/square.*2 × 3/);
  expect(() => lu(gaussian(2, 2)).solve(vector(1))).toThrow(/1 entries.*needs 2/);
  expect(() =>
    cholesky(
      fromRows([
        [2, 1],
        [0, 2],
      ]),
    ),
  ).toThrow(/symmetric/);
  expect(() => solveInPlace(2, vector(1, 2, 3), vector(1, 2))).toThrow(InputError);
});
