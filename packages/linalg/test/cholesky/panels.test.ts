import { afterEach, expect, jest, test } from '@jest/globals';
import { analyzeCholesky, matrix, sparseCholesky } from '../../src/index.js';
import { diffusion, relativeError, wave } from './problems.js';

afterEach(() => void jest.restoreAllMocks());

function expectSolves(solver, A, count) {
  const X = matrix(count, A.rows, wave(count * A.rows));
  expect(relativeError(solver.solveRows(A.multiplyRows(X)).data, X.data)).toBeLessThan(1e-9);
}

test('a large factor gets its own memory, unless the last of its pattern was hardly used', () => {
  const A = diffusion(150);
  analyzeCholesky(A);
  const Memory = jest.spyOn(WebAssembly, 'Memory');
  const first = sparseCholesky(A);
  const doubled = A.withValues(A.values.map((value) => 2 * value));
  const second = sparseCholesky(doubled);
  expect(Memory).toHaveBeenCalledTimes(1);
  for (const count of [1, 3, 8, 9, 1]) {
    expectSolves(first, A, count);
    expectSolves(second, doubled, count);
  }
  expectSolves(sparseCholesky(A), A, 1);
  expect(Memory).toHaveBeenCalledTimes(2);
});

test('it does without where that memory is refused', () => {
  const A = diffusion(150);
  analyzeCholesky(A);
  const Memory = jest.spyOn(WebAssembly, 'Memory').mockImplementation(() => {
    throw new RangeError('WebAssembly.Memory(): could not allocate memory');
  });
  expectSolves(sparseCholesky(A), A, 1);
  expect(Memory).toHaveBeenCalled();
});
