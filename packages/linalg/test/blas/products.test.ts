import { expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import ndarray from 'ndarray';
import { gemm, matmul, matrix } from '../../src/index.js';
import { arenaFor } from '../../src/kernels/arena.js';
import { testProducts } from './product-suite.js';

testProducts();

test('operands stream through a few megabytes, whatever their size', () => {
  // Zero strides stand in for 64 MB of ones.
  const ones = (rows, cols) => ndarray(Float64Array.of(1), [rows, cols], [0, 0], 0);
  expect([...matmul(ones(4, 2e6), ones(2e6, 4)).data]).toEqual(Array(16).fill(2e6));
  for (const flops of [0, 1e10]) expect(arenaFor(flops).f64.byteLength).toBeLessThan(16e6);
});

test.each([
  ['inner sizes differ', () => matmul(matrix(2, 3), matrix(2, 3))],
  ['The product is 2 × 4', () => gemm(matrix(2, 3), matrix(3, 4), matrix(4, 2))],
  ['shape (3)', () => matmul(matrix(2, 3), ndarray(new Float64Array(3)))],
  ['entries 0 to 8 of an array of 4', () => matmul(ndarray(new Float64Array(4), [3, 3]), matrix(3, 3))],
  ['cannot overwrite', (A = matrix(2, 2)) => gemm(A, matrix(2, 2), A)],
])('a bad product is refused: %s', (message, multiply) => {
  expect(multiply).toThrow(InputError);
  expect(multiply).toThrow(message);
});
