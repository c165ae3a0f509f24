import { expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { dot, fromRows, norm } from '@mor/linalg';
import { sparseNnls } from '../src/hyper-reduction/sparse-nnls.js';

const residualOf = (columns, x, b) =>
  b.map((value, i) => columns.reduce((rest, column, j) => rest - x[j] * column[i], value));

test('the moments of an interval up to degree 7 need at most 8 of 200 points, as Tchakaloff says', () => {
  const columns = Array.from({ length: 200 }, (_, j) =>
    Float64Array.from({ length: 8 }, (_, k) => (j / 99.5 - 1) ** k),
  );
  const moments = Float64Array.from({ length: 8 }, (_, k) => (k % 2 ? 0 : 2 / (k + 1)));
  const x = sparseNnls(fromRows(columns), moments, 1e-10);
  expect(norm(residualOf(columns, x, moments))).toBeLessThan(1e-9);
  expect(Math.min(...x)).toBe(0);
  expect(x.filter((weight) => weight > 0).length).toBeLessThanOrEqual(8);
});

test('a tolerance out of reach gives the optimum, by the conditions of Karush, Kuhn and Tucker', () => {
  const random = new Random(1);
  const draw = () => new Float64Array(60).map(() => random.normal() + 0.7);
  const columns = Array.from({ length: 50 }, draw);
  const b = draw();
  const x = sparseNnls(fromRows(columns), b, 0);
  const slopes = columns.map((column) => dot(column, residualOf(columns, x, b)));
  expect(Math.min(...x)).toBe(0);
  expect(Math.max(...slopes.map((slope, j) => (x[j] > 0 ? Math.abs(slope) : slope)))).toBeLessThan(1e-9);
});
