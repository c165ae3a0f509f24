import { expect, test } from '@jest/globals';
import { weightedInner, weightedInnerPays } from '../../src/blas/weighted.js';
import { CsrMatrix, matrix } from '../../src/index.js';
import { advectionDiffusion, expectClose, gaussian, tabulate } from '../dense/samples.js';

const rowOf = (M, i) => M.data.subarray(i * M.shape[1], (i + 1) * M.shape[1]);

test.each([
  [16, 16, 0.4],
  [70, 19, 0.4],
  [67, 67, 0],
])('%i by %i inner products are those of the definition, at velocity %d', (left, right, velocity) => {
  const A = advectionDiffusion(23, velocity);
  const U = gaussian(left, A.rows);
  const V = velocity === 0 ? U : matrix(right, A.rows, U.data.slice(0, right * A.rows).reverse());
  const entry = (i, j) => A.multiply(rowOf(V, j)).reduce((sum, value, k) => sum + value * U.get(i, k), 0);
  expect(weightedInnerPays(left, A, right)).toBe(true);
  expectClose(weightedInner(U, A, V, U === V), tabulate(left, right, entry), 1e-11);
});

test.each([true, false])('long vectors go in several batches (symmetric: %p)', (symmetric) => {
  // Vector k is 1 on the first (k + 1) * stretch entries, so two of them share the shorter one's.
  const [count, stretch] = [37, 7001];
  const n = count * stretch;
  const U = matrix(count, n);
  for (let k = 0; k < count; k++) rowOf(U, k).fill(1, 0, (k + 1) * stretch);
  const products = weightedInner(U, CsrMatrix.diagonal(new Float64Array(n).fill(3)), U, symmetric);
  expect(products.data).toEqual(tabulate(count, count, (i, j) => 3 * stretch * (Math.min(i, j) + 1)).data);
});
