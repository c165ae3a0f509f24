import { expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import ndarray from 'ndarray';
import { gemm, matmul, matrix, rowMajor, syrk } from '../../src/index.js';

const random = new Random(7);

/** Small whole numbers: every sum is exact, in any order. */
const integers = (length) => Float64Array.from({ length }, () => random.integer(19) - 9);

const layouts = {
  rows: (m, n) => ndarray(integers(m * n), [m, n]),
  columns: (m, n) => layouts.rows(n, m).transpose(1, 0),
  block: (m, n) =>
    layouts
      .rows(m + 3, 2 * n + 5)
      .lo(2, 3)
      .hi(m, n),
  smallGaps: (m, n) => layouts.rows(m + 1, n + 1).lo(1, 1),
  columnBlock: (m, n) => layouts.block(n, m).transpose(1, 0),
  stepped: (m, n) => layouts.rows(2 * m, 3 * n).step(2, 3),
  reversed: (m, n) => layouts.rows(m, n).step(-1, -1),
};
const names = Object.keys(layouts);

function definition(A, B) {
  const [[m, k], n, a, b] = [A.shape, B.shape[1], rowMajor(A), rowMajor(B)];
  const c = new Float64Array(m * n);
  for (let i = 0; i < m; i++)
    for (let p = 0; p < k; p++) for (let j = 0; j < n; j++) c[i * n + j] += a[i * k + p] * b[p * n + j];
  return c;
}

const firstDifference = (actual, expected) => expected.findIndex((value, i) => value !== actual[i]);

/** Tests that every backend must pass. */
export function testProducts() {
  test.each([
    [1, 1, 1],
    [3, 2, 5],
    [4, 0, 3],
    [0, 3, 4],
    [13, 11, 9],
    [100, 30, 30],
    [1, 300, 70],
    [70, 300, 1],
    [1, 20_000, 1],
    [130, 1, 131],
    [2, 9000, 3],
    [67, 515, 66],
    [515, 7, 1030],
    [5, 260, 1100],
  ])('gemm follows its definition for (%i × %i) times %i columns, in every layout', (m, k, n) => {
    for (let turn = 0; turn < 2 * names.length; turn++) {
      const pick = (shift) => layouts[names[(turn < names.length ? turn : turn + shift) % names.length]];
      const [A, B, C] = [pick(0)(m, k), pick(1)(k, n), pick(4)(m, n)];
      const [alpha, beta] = [
        [1, 0],
        [-2, 1],
        [0.5, -3],
        [3, 0],
      ][turn % 4];
      const expected = ndarray(C.data.slice(), C.shape, C.stride, C.offset);
      definition(A, B).forEach((value, p) => {
        const [i, j] = [Math.floor(p / n), p % n];
        expected.set(i, j, alpha * value + beta * C.get(i, j));
      });
      gemm(A, B, C, { alpha, beta });
      // The whole array is compared, so entries around a view must be left alone.
      expect(firstDifference(C.data, expected.data)).toBe(-1);
    }
  });

  test.each([
    [3, 3],
    [40, 1],
    [40, 40],
    [1, 600],
  ])('with beta = 0, NaN in a %i × %i result is overwritten', (m, n) => {
    const [A, B, C] = [layouts.rows(m, 300), layouts.rows(300, n), matrix(m, n, new Float64Array(m * n).fill(NaN))];
    gemm(A, B, C);
    expect(firstDifference(C.data, definition(A, B))).toBe(-1);
  });

  test.each([
    [1, 4],
    [3, 17],
    [16, 19],
  ])('%i long vectors meet %i, in inner products and in combinations', (few, many) => {
    const length = 4099;
    const [U, V] = [layouts.block(few, length), layouts.block(many, length)];
    for (const [A, B] of [
      [U, V.transpose(1, 0)],
      [V, U.transpose(1, 0)],
      [layouts.columns(few, many), V],
    ]) {
      const [m, n, product] = [A.shape[0], B.shape[1], definition(A, B)];
      const C = matrix(m, n, new Float64Array(m * n).fill(NaN));
      // What one product leaves in the kernels' memory must not reach the next.
      syrk(matrix(16, 5000, new Float64Array(80_000).fill(NaN)));
      gemm(A, B, C);
      expect(firstDifference(C.data, product)).toBe(-1);
      gemm(A, B, C, { alpha: 0.5, beta: -1.5 });
      expect(
        firstDifference(
          C.data,
          product.map((value) => -value),
        ),
      ).toBe(-1);
    }
  });

  test('NaN in a factor reaches its own row of the product only, and no later product', () => {
    const [A, B] = [layouts.rows(31, 31), layouts.rows(31, 31)];
    const poisoned = matrix(31, 31, A.data.slice());
    poisoned.set(30, 30, NaN);
    expect(matmul(poisoned, B).data.findIndex(Number.isNaN)).toBe(30 * 31);
    expect(firstDifference(matmul(A, B).data, definition(A, B))).toBe(-1);
  });

  test('one block of a matrix can be updated from two others', () => {
    const M = layouts.rows(600, 600);
    const [left, top, corner] = [M.lo(40, 0).hi(560, 40), M.lo(0, 40).hi(40, 560), M.lo(40, 40)];
    const before = rowMajor(corner);
    const expected = definition(left, top).map((value, p) => before[p] - value);
    gemm(left, top, corner, { alpha: -1, beta: 1 });
    expect(firstDifference(rowMajor(corner), expected)).toBe(-1);
  });

  test.each([
    [0, 3],
    [3, 0],
    [1, 5000],
    [3, 4],
    [10, 3000],
    [5, 4097],
    [70, 300],
    [530, 9],
  ])('syrk of %i × %i is A Aᵀ', (n, k) => {
    for (const name of names) {
      const A = layouts[name](n, k);
      const G = syrk(A);
      expect(G.shape).toEqual([n, n]);
      expect(firstDifference(G.data, definition(A, A.transpose(1, 0)))).toBe(-1);
    }
  });
}
