import { expect, test } from '@jest/globals';
import { fromRows, matrix } from '@mor/linalg';
import { place, resized, stacked } from '../src/dense.js';

const M = matrix(2, 3, Float64Array.of(1, 2, 3, 4, 5, 6));
const entries = ({ data }) => [...data];

test('blocks are cut and padded, whatever their strides', () => {
  expect(entries(resized(M.lo(0, 1), 3, 1))).toEqual([2, 5, 0]);
  expect(entries(resized(M.transpose(1, 0), 2, 3))).toEqual([1, 4, 0, 2, 5, 0]);
  expect(entries(place(matrix(2, 3), M.step(-1, 2), 1, 1))).toEqual([0, 0, 0, 0, 4, 6]);
  expect(entries(stacked([M, matrix(0, 3), fromRows([[7]])], 2))).toEqual([1, 2, 4, 5, 7, 0]);
});
