import { afterEach, expect, jest, test } from '@jest/globals';
import { ComputationError, InputError } from '@mor/core';
import {
  analyzeCholesky,
  CsrMatrix,
  fromRows,
  matrix,
  positiveDefiniteSolver,
  sparseCholesky,
} from '../../src/index.js';
import { arenaFor } from '../../src/kernels/arena.js';
import { testCholesky } from './cholesky-suite.js';
import { diffusion, network, relativeError, wave } from './problems.js';

afterEach(() => void jest.restoreAllMocks());

testCholesky();

test('an empty matrix has an empty solution', () => {
  expect(sparseCholesky(CsrMatrix.identity(0)).solve(new Float64Array(0))).toHaveLength(0);
});

test('a zero stored on one side of the diagonal does no harm', () => {
  const A = CsrMatrix.fromTriplets(3, 3, [0, 1, 2, 0, 2], [0, 1, 2, 2, 1], [4, 16, 64, 0, 0]);
  expect([...sparseCholesky(A).solve(Float64Array.of(4, 32, 192))]).toEqual([1, 2, 3]);
});

test('an analysis serves every matrix of its pattern, and no other', () => {
  const A = diffusion(6);
  const analysis = analyzeCholesky(A);
  expect(analyzeCholesky(A.withValues(A.values.map((value) => 2 * value)))).toBe(analysis);
  const other = diffusion(6, { conductivity: (x) => 1 + x });
  const x = wave(A.rows);
  expect(relativeError(sparseCholesky(other, { analysis }).solve(other.multiply(x)), x)).toBeLessThan(1e-13);
  expect(() => sparseCholesky(diffusion(6, { fixed: false }), { analysis })).toThrow('another pattern');
});

test('thousands of factors live side by side, and take none of the kernels’ memory', () => {
  const A = diffusion(3);
  const [x, b] = [wave(A.rows), A.multiply(wave(A.rows))];
  sparseCholesky(A).solve(b);
  const before = arenaFor(0).f64.length;
  const factors = Array.from({ length: 15_000 }, (_, k) =>
    sparseCholesky(A.withValues(A.values.map((value) => value / (k + 1)))),
  );
  for (const k of [0, 7777, 14_999])
    expect(
      relativeError(
        factors[k].solve(b),
        x.map((value) => value * (k + 1)),
      ),
    ).toBeLessThan(1e-13);
  expect(arenaFor(0).f64.length).toBe(before);
});

const sparse = (rows) => CsrMatrix.fromDense(fromRows(rows));
test.each([
  ['square', InputError, () => sparseCholesky(sparse([[1, 2]]))],
  [
    'both triangles',
    InputError,
    () =>
      sparseCholesky(
        sparse([
          [2, 0],
          [1, 2],
        ]),
      ),
  ],
  [
    'Row 1',
    ComputationError,
    () =>
      sparseCholesky(
        sparse([
          [2, 0],
          [0, NaN],
        ]),
      ),
  ],
  [
    'not positive definite',
    ComputationError,
    () =>
      sparseCholesky(
        sparse([
          [1, 2],
          [2, 1],
        ]),
      ),
  ],
  ['has 3 entries', InputError, () => sparseCholesky(CsrMatrix.identity(2)).solve(new Float64Array(3))],
  ['have 3 entries', InputError, () => sparseCholesky(CsrMatrix.identity(2)).solveRows(matrix(2, 3))],
  [
    'is NaN',
    InputError,
    () =>
      sparseCholesky(CsrMatrix.identity(2)).solveRows(
        fromRows([
          [1, 1],
          [1, NaN],
        ]),
      ),
  ],
  ['overflows', ComputationError, () => sparseCholesky(sparse([[1e-200]])).solve(Float64Array.of(1e200))],
])('bad input is refused: %s', (message, kind, action) => {
  expect(action).toThrow(kind);
  expect(action).toThrow(message);
});

test('a factor too large for the machine is refused with its size, and iteration takes over', () => {
  jest.spyOn(process, 'constrainedMemory').mockReturnValue(2 ** 27);
  // Each vertex is joined to far ones, so that the factor fills in.
  const n = 12_007;
  const A = network(
    n,
    [3, 7, 31].flatMap((factor) => Array.from({ length: n }, (_, v) => [v, (factor * v + 1) % n])),
  );
  expect(() => sparseCholesky(A)).toThrow(/needs 0\.\d GiB.*positiveDefiniteSolver/);
  const x = wave(n);
  expect(relativeError(positiveDefiniteSolver(A).solve(A.multiply(x)), x)).toBeLessThan(1e-8);
});

test('a system too large for iteration too is refused at once', () => {
  jest.spyOn(process, 'constrainedMemory').mockReturnValue(2 ** 27);
  expect(() => positiveDefiniteSolver(CsrMatrix.identity(600_000))).toThrow(
    /600000 unknowns.*needs 0\.\d GiB.*coarser mesh/,
  );
});
