import { expect, test } from '@jest/globals';
import { axpy, dot, fromRows, identity, matrix, norm, rowMajor, toRows } from '../../src/index.js';

test('rowMajor is a view of contiguous rows, and a copy of anything else', () => {
  const M = fromRows([
    [1, 2, 3],
    [4, 5, 6],
  ]);
  expect(rowMajor(M)).toBe(M.data);
  expect(rowMajor(M.lo(1, 0)).buffer).toBe(M.data.buffer);
  expect([...rowMajor(M.transpose(1, 0))]).toEqual([1, 4, 2, 5, 3, 6]);
  expect(toRows(M.step(-1, 2))).toEqual([
    [4, 6],
    [1, 3],
  ]);
  expect(toRows(identity(2))).toEqual([
    [1, 0],
    [0, 1],
  ]);
});

test('sizes that do not fit are refused', () => {
  expect(() => matrix(2, 2, new Float64Array(3))).toThrow('needs 4 entries, but got 3');
  expect(() => matrix(-1, 2)).toThrow('whole numbers');
  expect(() => fromRows([[1, 2], [3]])).toThrow('Row 1 has 1 entries');
  expect(() => dot(new Float64Array(2), new Float64Array(3))).toThrow('2 and 3');
});

test.each([0, 1, 4, 7])('dot and axpy reach all of %i entries', (n) => {
  const x = Float64Array.from({ length: n }, (_, i) => i + 1);
  const y = x.slice();
  axpy(2, x, y);
  expect(dot(x, y)).toBe((n * (n + 1) * (2 * n + 1)) / 2);
});

test.each([2 ** -600, 1, 2 ** 600])('the norm of (3, 4) times %d neither underflows nor overflows', (scale) => {
  expect(norm(Float64Array.of(3 * scale, -4 * scale))).toBe(5 * scale);
});
