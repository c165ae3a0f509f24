import { expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { CsrMatrix, matrix, NotPositiveDefiniteError, sparseCholesky } from '../../src/index.js';
import { diffusion, elasticity, network, relativeError, rescaled, wave } from './problems.js';

const random = new Random(5);
const pairs = (count, pair) => Array.from({ length: count }, (_, k) => pair(k));

/** The dense matrix min(i, j) + 1, whose Cholesky factor is all ones. */
function minimumMatrix(n) {
  const values = Float64Array.from({ length: n * n }, (_, p) => Math.min(Math.floor(p / n), p % n) + 1);
  return CsrMatrix.fromDense(matrix(n, n, values));
}

function expectSolves(A, tolerance) {
  const x = wave(A.rows);
  expect(relativeError(sparseCholesky(A).solve(A.multiply(x)), x)).toBeLessThan(tolerance);
}

function rowAtFault(A) {
  try {
    sparseCholesky(A);
  } catch (error) {
    expect(error).toBeInstanceOf(NotPositiveDefiniteError);
    expect(error.message).toContain(`row ${error.index} `);
    return error.index;
  }
  throw new Error('The matrix was accepted.');
}

const inclusion = (contrast) => (x, y) => (Math.abs(x - 0.6) < 0.25 && Math.abs(y - 0.5) < 0.25 ? contrast : 1);

/** Tests that every backend must pass. Tolerances are about the condition number times 1e-15. */
export function testCholesky() {
  test.each([
    ['one unknown', () => CsrMatrix.diagonal([4]), 1e-15],
    ['a diagonal', () => CsrMatrix.diagonal(wave(5000)), 1e-15],
    [
      'a chain',
      () =>
        network(
          30_000,
          pairs(29_999, (k) => [k, k + 1]),
        ),
      1e-14,
    ],
    [
      'a star',
      () =>
        network(
          5000,
          pairs(4999, (k) => [17, k]),
        ),
      1e-11,
    ],
    [
      'a random network',
      () =>
        network(
          1500,
          pairs(6000, () => [random.integer(1500), random.integer(1500)]),
        ),
      1e-13,
    ],
    ['a dense matrix', () => minimumMatrix(401), 1e-9],
    ['2D diffusion', () => diffusion(100), 1e-10],
    ['2D elasticity', () => elasticity([40, 30]), 1e-10],
    ['3D elasticity', () => elasticity([10, 9, 11]), 1e-11],
  ])('solves %s', (_name, build, tolerance) => expectSolves(build(), tolerance));

  test('solves every small network', () => {
    for (let n = 1; n <= 60; n++) {
      expectSolves(
        network(
          n,
          pairs(random.integer(6 * n), () => [random.integer(n), random.integer(n)]),
        ),
        1e-13,
      );
    }
  });

  test.each([0, 1, 4, 7])('%i right-hand sides at once give what each gives alone', (count) => {
    const factor = sparseCholesky(elasticity([5, 4, 4]));
    const n = factor.size;
    const B = matrix(n, count, wave(n * count)).transpose(1, 0);
    const X = factor.solveRows(B);
    expect(X.shape).toEqual([count, n]);
    for (let v = 0; v < count; v++) {
      const b = Float64Array.from({ length: n }, (_, i) => B.get(v, i));
      expect(relativeError(X.data.subarray(v * n, (v + 1) * n), factor.solve(b))).toBeLessThan(1e-12);
    }
  });

  test.each([
    [
      'pure Neumann diffusion',
      () => diffusion(60, { fixed: false, conductivity: (x, y) => 1.1 + Math.sin(9 * x + y) }),
    ],
    ['a floating body with a stiff inclusion', () => diffusion(60, { fixed: false, conductivity: inclusion(1e8 / 3) })],
    ['a floating body with a soft inclusion', () => diffusion(60, { fixed: false, conductivity: inclusion(1e-8) })],
    ['one floating cell', () => elasticity([1, 1], { held: () => false })],
    ['a plate that turns about a pin', () => elasticity([40, 20], { held: ([x, y]) => x === 20 && y === 10 })],
    ['a solid that slides', () => elasticity([8, 8, 8], { held: ([x], component) => x === 0 && component !== 1 })],
  ])('refuses %s in any units', (_name, build) => {
    const A = build();
    for (const scale of [1e-120, 1e-7, 0.3, 1, 1.7, 3e5, 1e120])
      expect(rowAtFault(rescaled(A, () => scale))).toBeLessThan(A.rows);
    expect(rowAtFault(rescaled(A, (i) => 10 ** (9 * Math.sin(i))))).toBeLessThan(A.rows);
  });

  test.each([-1, 0])('names the row whose diagonal entry is %d', (value) => {
    const A = elasticity([8, 8, 8]);
    for (const row of [0, 1000, 1093, A.rows - 1]) {
      const values = A.values.slice();
      values[A.columns.indexOf(row, A.rowPointers[row])] = value;
      expect(rowAtFault(A.withValues(values))).toBe(row);
    }
  });

  test('names a row of the part that floats', () => {
    const A = elasticity([30, 10], { stiffness: ([x]) => (x === 20 ? 0 : 1 / 3) });
    expect((rowAtFault(A) >> 1) % 31).toBeGreaterThan(20);
  });

  test.each([1e-120, 1, 1e120])('solves with a contrast of 1e8 at scale %d', (scale) => {
    const m = 40;
    const A = diffusion(m, { conductivity: (x) => scale * (x < 0.5 ? 1 : 1e8) });
    // A unit flux through two layers in series.
    const b = new Float64Array(A.rows);
    for (let y = 0; y <= m; y++) b[y * (m + 1) + m] = scale * (y % m === 0 ? 0.5 : 1);
    expect(sparseCholesky(A).solve(b)[m] / (m / 2 + m / 2e8)).toBeCloseTo(1, 3);
  });

  test('bends a cantilever 1000 times as long as it is thick as beam theory says', () => {
    const tipDeflection = (length) => {
      const A = elasticity([length, 2]);
      const b = new Float64Array(A.rows);
      b[A.rows - 1] = 1;
      return sparseCholesky(A).solve(b)[A.rows - 1];
    };
    expect(tipDeflection(2000) / tipDeflection(1000)).toBeCloseTo(8, 1);
  });
}
