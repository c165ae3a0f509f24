import { expect, test } from '@jest/globals';
import { ExpressionParameterFunctional, GenericParameterFunctional } from '@mor/functions';
import { landmarksOf } from '../src/internal.js';

const of = (text) => landmarksOf([new ExpressionParameterFunctional(text, { t: 1, a: 1 })], { a: 3 }, 10);

test.each([
  ['2 * t + a', []],
  ['1 if t < a else 0', [3]],
  ['1 if 5 <= t <= 5.000000001 else 0', [5, 5.000000001]],
  ['1 if t > 0 else 0', [0]],
  ['1 if t < 10 else 0', []],
  ['floor(t / 4)', [4, 8]],
  ['1 if t % 4 < 1 else 0', [1, 4, 5, 8, 9]],
  ['sign(t**2 - 2)', [Math.SQRT2]],
  ['floor(1e9 * t) if a < 0 or t > 20 else 1', []],
])('%s jumps at %j', (text, jumps) => {
  expect(of(text).jumps).toEqual(jumps.map((time) => expect.closeTo(time, 13)));
});

test.each(['exp(-((t - a) / 1e-7)**2)', '1e6 + 1 / (1 + (1e7 * (t - a))**2)', 'max(0, 1 - 1e7 * abs(t - a))'])(
  'a few knots lead to the peak of %s',
  (text) => {
    const { knots } = of(text);
    expect(knots.filter((time) => Math.abs(time - 3) < 1e-7).length).toBeGreaterThan(2);
    expect(knots.length).toBeLessThan(100);
  },
);

test('there are none for a callback, or where they would be too many', () => {
  expect(landmarksOf([new GenericParameterFunctional(() => 1, { t: 1 })], {}, 1)).toBeUndefined();
  expect(of('floor(1e9 * t)')).toBeUndefined();
});
