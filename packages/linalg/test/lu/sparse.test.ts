import { describe, expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { CsrMatrix, factorize, fromRows, SingularMatrixError, sparseLu } from '../../src/index.js';
import { SparseFactors } from '../../src/lu/elimination.js';
import { multifrontalLu } from '../../src/lu/multifrontal.js';
import { splitSymmetric } from '../../src/lu/symmetric-part.js';
import { advectionDiffusion, expectClose, gaussian, largest, scaled, tabulate, units } from '../dense/samples.js';

function expectSolves(factor, A, tolerance = 1e-11) {
  const X = gaussian(2, A.rows);
  const x = X.data.slice(0, A.rows);
  const solver = factor(A);
  expectClose(solver.solve(A.multiply(x)), x, tolerance);
  expectClose(solver.solveTransposed(A.multiplyTransposed(x)), x, tolerance);
  expectClose(solver.solveRows(A.multiplyRows(X)), X, tolerance);
}

function mapEntries(A, entry) {
  const values = A.values.slice();
  for (let i = 0; i < A.rows; i++) {
    for (let p = A.rowPointers[i]; p < A.rowPointers[i + 1]; p++) values[p] = entry(values[p], i, A.columns[p]);
  }
  return A.withValues(values);
}

describe.each([sparseLu, factorize])('%p', (factor) => {
  test.each([0, 0.3, 5, 1e4])('solves advection and diffusion at velocity %d', (velocity) => {
    expectSolves(factor, advectionDiffusion(24, velocity));
  });

  test('solves a symmetric indefinite matrix, and a saddle point problem', () => {
    const A = advectionDiffusion(10, 0);
    expectSolves(
      factor,
      mapEntries(A, (value, i, j) => (i === j ? value - 0.15 : value)),
    );
    const entry = (i, j) => (i < 100 ? A.get(i, j) : +(j < 100 && j >> 2 === i - 100));
    expectSolves(factor, CsrMatrix.fromDense(tabulate(125, 125, (i, j) => entry(Math.max(i, j), Math.min(i, j)))));
  });

  test('solves random patterns with no diagonal to pivot on', () => {
    for (let seed = 0; seed < 20; seed++) {
      const random = new Random(seed);
      const order = random.permutation(60);
      const entry = (i, j) => (order[i] === j ? 5 : random.uniform() < 0.05 ? random.uniform(-1, 1) : 0);
      expectSolves(factor, CsrMatrix.fromDense(tabulate(60, 60, entry)));
    }
  });

  test.each([0, 0.1, 5])('refuses a floating body at velocity %d, in any units', (velocity) => {
    const A = advectionDiffusion(30, velocity, { floating: true });
    const [rows, cols] = [units(900, 20, 1), units(900, 20, 2)];
    expect(() => factor(A)).toThrow(SingularMatrixError);
    expect(() => factor(mapEntries(A, (value, i, j) => rows[i] * value * cols[j]))).toThrow(SingularMatrixError);
  });

  test.each([0, 0.2])('blames a row of the part that floats, at velocity %d', (velocity) => {
    const parts = [false, true, false].map((floating) => advectionDiffusion(4, velocity, { floating }));
    const A = tabulate(48, 48, (i, j) => (i >> 4 === j >> 4 ? parts[i >> 4].get(i & 15, j & 15) : 0));
    let index;
    try {
      factor(CsrMatrix.fromDense(scaled(A, units(48, 9, 1), units(48, 9, 1))));
    } catch (error) {
      index = error.index;
    }
    expect(index >> 4).toBe(1);
  });
});

test('the factors are right without refinement, when pivoting breaks up nested rows', () => {
  for (let seed = 0; seed < 30; seed++) {
    const random = new Random(seed);
    const entry = (i, j) =>
      i === j ? 3 * random.normal() : random.uniform() < 0.02 + seed / 200 ? random.normal() : 0;
    const A = CsrMatrix.fromDense(tabulate(40, 40, entry));
    const factors = new SparseFactors(A, random.permutation(40), 0.5);
    const b = gaussian(1, 40).data;
    const [x, y] = [factors.solve(b), factors.solveTransposed(b)];
    expectClose(A.multiply(x), b, 1e-13 * largest(x));
    expectClose(A.multiplyTransposed(y), b, 1e-13 * largest(y));
  }
});

describe('multifrontal factors', () => {
  function expectExact(A) {
    const factors = multifrontalLu(A, 100);
    const X = gaussian(5, A.rows);
    const x = X.data.slice(0, A.rows);
    expectClose(factors.solve(A.multiply(x)), x, 1e-11);
    expectClose(factors.solveTransposed(A.multiplyTransposed(x)), x, 1e-11);
    expectClose(factors.solve(A.multiplyRows(X).data), X.data, 1e-11);
  }

  test('are right without refinement, over several chunks and with large fronts', () => {
    expectExact(advectionDiffusion(150, 0.3));
  });

  test.each([1, 2, 3, 5, 18, 67, 150])('take pivots of both signs and an unsymmetric pattern, at size %i', (n) => {
    const random = new Random(n);
    const entry = (i, j) => (i === j ? (-1) ** i : random.uniform() < 0.8 ? random.uniform(-1, 1) / n : 0);
    expectExact(CsrMatrix.fromDense(tabulate(n, n, entry)));
  });

  test.each([0, 1e-9])('give way to pivoting where the diagonal is %d', (diagonal) => {
    // The real form of a matrix that is nearly imaginary.
    const B = advectionDiffusion(6, 0.3);
    const entry = (i, j) => (i < 36 === j < 36 ? diagonal : i < 36 ? -1 : 1) * B.get(i % 36, j % 36);
    const A = CsrMatrix.fromDense(tabulate(72, 72, entry));
    expect(multifrontalLu(A, 1e6)).toBeUndefined();
    expectSolves(sparseLu, A);
  });

  test('leave a triangular pattern to the method that sees its zeros', () => {
    const A = CsrMatrix.fromDense(tabulate(20, 20, (i, j) => (i === j ? 4 : +(j < i && j > i - 3))));
    expect(multifrontalLu(A, 1e6)).toBeUndefined();
    expectSolves(sparseLu, A);
  });

  test('report the growth that a small pivot causes', () => {
    // Eliminating either unknown subtracts 1 / 0.01 from the other's diagonal.
    const A = CsrMatrix.fromDense(tabulate(2, 2, (i, j) => (i === j ? 0.01 : 1)));
    expect(multifrontalLu(A, 1e6).growth).toBeCloseTo(100, 8);
  });
});

describe('factorize', () => {
  const laplacian = advectionDiffusion(8, 0, { floating: true });
  const held = mapEntries(laplacian, (value, i, j) => (i < 8 ? 3 * +(i === j) : value));
  const split = (A) => splitSymmetric(A, A.diagonal());

  test('eliminates Dirichlet rows, with or without stored zeros, and keeps the pattern', () => {
    for (const A of [held, CsrMatrix.fromDense(held.toDense())]) {
      expectSolves(factorize, A);
      expect(split(A).symmetric.columns).toBe(A.columns);
      expect(split(A).coupling.nnz).toBe(8);
    }
  });

  test('takes rounding for symmetry, and nothing more', () => {
    const skewed = (by) => mapEntries(advectionDiffusion(8, 0), (value, i, j) => value * (i < j ? 1 + by : 1));
    expect(split(skewed(1e-15))).toBeDefined();
    expect(split(skewed(1e-9))).toBeUndefined();
  });

  test('values may change the method while the pattern stays', () => {
    const shifted = (upper) => mapEntries(laplacian, (value, i, j) => (i === j ? 1 : i < j ? upper * value : value));
    for (const A of [held, shifted(1), shifted(2), shifted(0), mapEntries(held, (_, i, j) => -2 * +(i === j))]) {
      expectSolves(factorize, A);
    }
  });

  test('names the zero of a diagonal matrix', () => {
    for (const A of [
      CsrMatrix.diagonal([1, 0]),
      fromRows([
        [1, 0],
        [0, 0],
      ]),
    ]) {
      expect(() => factorize(A)).toThrow(expect.objectContaining({ name: 'SingularMatrixError', index: 1 }));
    }
  });
});
