import { expect, test } from '@jest/globals';
import { factorBasis, factorNodes } from '../src/index.js';
import { relativeError } from './models.js';

test('the nodes are those of Gauss-Lobatto', () => {
  const [a, b] = [Math.sqrt(1 / 5), Math.sqrt(3 / 7)];
  expect(relativeError(factorNodes(Float64Array.of(-1, 1), 3), [-1, -a, a, 1])).toBeLessThan(1e-15);
  expect(relativeError(factorNodes(Float64Array.of(-1, 1), 4), [-1, -b, 0, b, 1])).toBeLessThan(1e-15);
  expect([...factorNodes(Float64Array.of(0, 1, 3), 2)]).toEqual([0, 0.5, 1, 2, 3]);
});

function interpolate(ends, order, f, x) {
  const values = factorNodes(ends, order).map(f);
  const shapes = new Float64Array(order + 1);
  const first = factorBasis(ends, order, x, shapes);
  return shapes.reduce((sum, shape, j) => sum + shape * values[first + j], 0);
}

test.each([1, 2, 5, 16, 64])('order %i reproduces a polynomial of that degree, at any scale', (order) => {
  for (const scale of [1e-9, 1, 1e9]) {
    const ends = Float64Array.of(-1, -0.2, 0.1, 1).map((x) => x * scale);
    const chebyshev = (x) => Math.cos(order * Math.acos(x / scale));
    for (const x of [-1, -0.73, -0.2, 0, 0.1, 0.555, 1]) {
      expect(interpolate(ends, order, chebyshev, x * scale)).toBeCloseTo(chebyshev(x * scale), 11);
    }
  }
});

test('each element interpolates on its own, and the end ones extrapolate', () => {
  const ends = Float64Array.of(-1, 0, 2);
  expect([-3, -0.5, 1, 5].map((x) => interpolate(ends, 1, Math.abs, x))).toEqual([3, 0.5, 1, 5]);
});

test.each([0, 1.5, 65])('order %d is refused', (order) => {
  expect(() => factorNodes(Float64Array.of(0, 1), order)).toThrow(/from 1 to 64/);
});
