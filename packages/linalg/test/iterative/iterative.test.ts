import { describe, expect, test } from '@jest/globals';
import { ComputationError, InputError } from '@mor/core';
import { bicgstab, cg, CsrMatrix, fromRows, gmres, ilu0, jacobi, lsqr, norm } from '../../src/index.js';
import { advectionDiffusion, expectClose, gaussian, tabulate, times, vector, withSpectrum } from '../dense/samples.js';

describe.each([
  [cg, 0],
  [gmres, 0.4],
  [bicgstab, 0.4],
])('%p', (solve, velocity) => {
  const A = advectionDiffusion(16, velocity);
  const x = gaussian(1, 256).data;
  const b = A.multiply(x);

  test('converges, faster with ILU(0), and reports the true residual', () => {
    const results = [undefined, jacobi(A), ilu0(A)].map((preconditioner) =>
      solve(A, b, { preconditioner, tolerance: 1e-12 }),
    );
    for (const result of results) {
      expectClose(result.x, x, 1e-9);
      expect(result.residual).toBeLessThanOrEqual(1e-12);
      expect(norm(A.multiply(result.x).map((value, i) => value - b[i])) / norm(b) / result.residual).toBeCloseTo(1, 6);
    }
    expect(results[2].iterations).toBeLessThan(results[0].iterations / 2);
    expect(b).toEqual(A.multiply(x));
  });

  test.each([
    [1e-100, 1e-200],
    [1e100, 1e200],
  ])('takes a map of size %d and a load of size %d', (stiffness, load) => {
    const map = (v, out) =>
      A.multiply(
        v.map((value) => value * stiffness),
        out,
      );
    expectClose(
      solve(
        map,
        b.map((value) => value * load),
      ).x.map((value) => (value * stiffness) / load),
      x,
      1e-7,
    );
  });

  test('needs three steps for three eigenvalues, and none for a known solution', () => {
    const D = CsrMatrix.diagonal(x.map((_, i) => 1 + (i % 3)));
    expect(solve(D, b).iterations).toBe(3);
    expect(solve(A, b, { initialGuess: x }).iterations).toBe(0);
    expect(solve(A, new Float64Array(256), { initialGuess: x }).x).toEqual(new Float64Array(256));
  });

  test('not converging is an error', () => {
    expect(() => solve(A, b, { maxIterations: 3 })).toThrow(/did not converge: after 3 iterations/);
    expect(() => solve(CsrMatrix.diagonal([1, 0]), vector(1, 1))).toThrow(ComputationError);
    expect(() => solve(CsrMatrix.diagonal([1, NaN]), vector(1, 1))).toThrow(ComputationError);
    expect(() => solve(A, b, { tolerance: NaN })).toThrow(InputError);
  });
});

test.each([gmres, bicgstab])('%p solves a rotation, whose residual is orthogonal to its image', (solve) => {
  expectClose(
    solve(
      CsrMatrix.fromDense(
        fromRows([
          [0, 1],
          [-1, 0],
        ]),
      ),
      vector(1, 0),
    ).x,
    [0, 1],
    1e-10,
  );
});

test.each([cg, gmres, bicgstab, lsqr])('%p refuses a misspelt option', (solve) => {
  expect(() => solve(CsrMatrix.diagonal([1, 2]), vector(1, 1), { tolerence: 1e-14 })).toThrow(
    /Did you mean "tolerance"/,
  );
});

test('cg refuses an indefinite matrix', () => {
  expect(() => cg(CsrMatrix.diagonal([1, -2]), vector(1, 1))).toThrow(/not positive definite/);
});

test('ILU(0) is exact where there is no fill, and names a zero pivot', () => {
  const A = CsrMatrix.fromDense(tabulate(20, 20, (i, j) => [-1, 4, 2][j - i + 1] ?? 0));
  const [x, out] = [gaussian(1, 20).data, new Float64Array(20)];
  ilu0(A)(A.multiply(x), out);
  expectClose(out, x, 1e-14);
  for (const make of [ilu0, jacobi])
    expect(() =>
      make(
        CsrMatrix.fromDense(
          fromRows([
            [1, 1],
            [1, 0],
          ]).step(-1, -1),
        ),
      ),
    ).toThrow(/row 0/);
});

describe('lsqr', () => {
  test.each([
    [30, 8, 8, 0],
    [30, 8, 5, 0],
    [8, 30, 8, 0],
    [8, 30, 5, 0],
    [30, 8, 8, 2],
  ])('applies the pseudo-inverse of a %i × %i matrix of rank %i, damped by %i', (m, n, rank, damping) => {
    const values = Array.from({ length: rank }, (_, k) => k + 1);
    const inverse = withSpectrum(
      n,
      m,
      values.map((s) => s / (s * s + damping * damping)),
      [2, 1],
    );
    const b = gaussian(1, m, 3).data;
    expectClose(lsqr(CsrMatrix.fromDense(withSpectrum(m, n, values)), b, { damping }).x, times(inverse, b), 1e-8);
  });

  test('a load outside the range gives zero, and not converging is an error', () => {
    expect(lsqr(CsrMatrix.diagonal([1, 0]), vector(0, 1))).toEqual({ x: vector(0, 0), iterations: 0, residual: 1 });
    expect(() => lsqr(advectionDiffusion(8, 1), gaussian(1, 64).data, { maxIterations: 2 })).toThrow(ComputationError);
    expect(() => lsqr(CsrMatrix.diagonal([1, NaN]), vector(1, 1))).toThrow(ComputationError);
  });
});
