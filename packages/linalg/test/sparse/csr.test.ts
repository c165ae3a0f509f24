import { expect, test } from '@jest/globals';
import { InputError, Random } from '@mor/core';
import { CsrMatrix, CsrSum, fromRows, matmul, matrix, toRows } from '../../src/index.js';
import { galerkinProduct } from '../../src/multigrid/coarse-level.js';

const random = new Random(3);
const randomDense = (rows, cols, density) =>
  matrix(
    rows,
    cols,
    Float64Array.from({ length: rows * cols }, () => (random.uniform() < density ? 1 + random.integer(9) : 0)),
  );

test.each([0.2, 0.8])('a Galerkin product is Pᵀ A P, with a share of %d of the entries', (density) => {
  const [B, P] = [randomDense(30, 30, density), randomDense(30, 7, 0.4)];
  const A = matrix(
    30,
    30,
    B.data.map((entry, k) => entry + B.get(k % 30, Math.floor(k / 30))),
  );
  const sparse = CsrMatrix.fromDense(P);
  const product = galerkinProduct(sparse.transpose(), CsrMatrix.fromDense(A), sparse);
  expect(toRows(product.toDense())).toEqual(toRows(matmul(P.transpose(1, 0), matmul(A, P))));
});

test('triplets are sorted, and repeats summed', () => {
  const A = CsrMatrix.fromTriplets(3, 4, [2, 0, 2, 0, 2], [3, 1, 0, 1, 3], [1, 2, 3, 4, 5]);
  expect([[...A.rowPointers], [...A.columns], [...A.values]]).toEqual([
    [0, 1, 1, 3],
    [1, 0, 3],
    [6, 3, 6],
  ]);
  expect([A.get(2, 3), A.get(1, 1), A.nnz]).toEqual([6, 0, 3]);
});

test('transposing and selecting agree with the dense matrix', () => {
  const M = randomDense(9, 7, 0.3);
  const [A, rows] = [CsrMatrix.fromDense(M), toRows(M)];
  expect(toRows(A.transpose().toDense())).toEqual(toRows(M.transpose(1, 0)));
  expect(toRows(A.selectRows([8, 0, 8]).toDense())).toEqual([rows[8], rows[0], rows[8]]);
  expect([...A.diagonal()]).toEqual(rows.slice(0, 7).map((row, i) => row[i]));
});

test.each([
  [5, 4, 2],
  [150, 131, 3],
  [131, 150, 9],
  [3, 9001, 5],
  [4, 4, 0],
])('a %i × %i matrix multiplies %i vectors as its dense form does', (rows, cols, count) => {
  const [M, X, y] = [randomDense(rows, cols, 0.4), randomDense(count, cols, 1), randomDense(1, rows, 1)];
  const A = CsrMatrix.fromDense(M);
  const expected = toRows(matmul(X, M.transpose(1, 0)));
  expect(toRows(A.multiplyRows(X))).toEqual(expected);
  expect(toRows(X).map((x) => [...A.multiply(Float64Array.from(x))])).toEqual(expected);
  expect(A.multiplyTransposed(y.data, new Float64Array(cols).fill(NaN))).toEqual(matmul(y, M).data);
});

test.each([1e-200, 1, 1e200])('symmetry is judged up to rounding, at scale %d', (scale) => {
  const isSymmetric = (rows) =>
    CsrMatrix.fromDense(fromRows(rows.map((row) => row.map((value) => scale * value)))).isSymmetric();
  expect(
    isSymmetric([
      [1, 0.1 + 0.2, 1e-17],
      [0.3, 1, 0],
      [0, 0, 1],
    ]),
  ).toBe(true);
  expect(
    isSymmetric([
      [1, 0.3],
      [0.3 + 1e-9, 1],
    ]),
  ).toBe(false);
  expect(
    isSymmetric([
      [1, 0],
      [1, 1],
    ]),
  ).toBe(false);
  expect(
    isSymmetric([
      [1, 1],
      [0, 1],
    ]),
  ).toBe(false);
  expect(
    isSymmetric([
      [1, 0, 0],
      [0, 1, 1],
      [1, 1, 1],
    ]),
  ).toBe(false);
  expect(isSymmetric([[1, 0]])).toBe(false);
});

test('a sum combines its terms on one pattern, also where a coefficient is 0', () => {
  const dense = [0.1, 0.3, 0, 0.2].map((density) => randomDense(8, 11, density));
  const sum = new CsrSum(dense.map((M) => CsrMatrix.fromDense(M)));
  const weights = [2, -1, 5, 3];
  const expected = dense[0].data.map((_, p) => dense.reduce((total, M, t) => total + weights[t] * M.data[p], 0));
  expect(sum.combine(weights).toDense().data).toEqual(expected);
  expect(sum.combine([0, 0, 0, 1]).columns).toBe(sum.combine(weights).columns);
});

const ints = (...values) => Int32Array.from(values);
test.each([
  ['Expected 3 row pointers', () => new CsrMatrix(2, 2, ints(0, 1), ints(0), new Float64Array(1))],
  ['row 0 ends at 5', () => new CsrMatrix(2, 2, ints(0, 5, 1), ints(0), new Float64Array(1))],
  ['column 0 out of place', () => new CsrMatrix(1, 2, ints(0, 2), ints(1, 0), new Float64Array(2))],
  ['column 2 out of place', () => new CsrMatrix(1, 2, ints(0, 1), ints(2), new Float64Array(1))],
  ['but got 3 values', () => CsrMatrix.identity(2).withValues(new Float64Array(3))],
  ['Entry (0, 2) is not in', () => CsrMatrix.fromTriplets(2, 2, [0], [2], [1])],
  ['Entry (0.5, 0) is not in', () => CsrMatrix.fromTriplets(2, 2, [0.5], [0], [1])],
  ['lengths 3 and 2', () => CsrMatrix.identity(2).multiply(new Float64Array(3))],
  ['its own input', (x = new Float64Array(2)) => CsrMatrix.identity(2).multiply(x, x)],
  ['Term 1 of the sum is 3 × 3', () => new CsrSum([CsrMatrix.identity(2), CsrMatrix.identity(3)])],
  ['got 2 coefficients', () => new CsrSum([CsrMatrix.identity(2)]).combine([1, 2])],
])('bad input is refused: %s', (message, action) => {
  expect(action).toThrow(InputError);
  expect(action).toThrow(message);
});
