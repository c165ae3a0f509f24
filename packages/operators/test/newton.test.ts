import { expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { fromRows } from '@mor/linalg';
import { GenericOperator, newton, NewtonError } from '@mor/operators';
import { NdVectorSpace } from '@mor/vectorarrays';

const line = new NdVectorSpace(1);
const scalar = (f, df) => new GenericOperator(([x]) => [f(x)], { source: 1, jacobian: ([x]) => fromRows([[df(x)]]) });
const solve = (A, rhs, guess, options = {}) =>
  newton(A, line.full(rhs), { initialGuess: line.full(guess), ...options });
const root = (...args: Parameters<typeof solve>) => solve(...args).solution.toArray()[0];
const arctan = scalar(Math.atan, (x) => 1 / (1 + x * x));
const square = scalar(
  (x) => x * x,
  (x) => 2 * x,
);

test("full steps are Heron's: 1, 3/2, 17/12, …", () => {
  const { solution, residualNorms, iterations } = solve(square, 2, 1);
  expect([...residualNorms.slice(0, 3)]).toEqual([1, 0.25, expect.closeTo(1 / 144, 14)]);
  expect(solution.toArray()[0]).toBeCloseTo(Math.SQRT2, 14);
  expect(iterations).toBeLessThanOrEqual(5);
});

test('the line search converges where full steps diverge, also to a solution of zero', () => {
  expect(() => solve(arctan, 0, 3, { lineSearch: false })).toThrow(/singular|Newton/);
  expect(Math.abs(root(arctan, 0, 3))).toBeLessThan(1e-15);
});

test.each([
  ['is infinite', () => Infinity],
  ['is NaN', () => NaN],
  [
    'throws',
    () => {
      throw new InputError('log of a negative number');
    },
  ],
])('a step is shortened where the residual %s', (_, forbidden) => {
  const log = scalar(
    (x) => (x > 0 ? Math.log(x) : forbidden()),
    (x) => 1 / x,
  );
  expect(root(log, -20, 1) / Math.exp(-20)).toBeCloseTo(1, 10);
});

test('a first step that overshoots by many orders of magnitude is recovered from', () => {
  expect(root(scalar(Math.exp, Math.exp), 1e12, 0)).toBeCloseTo(12 * Math.LN10, 9);
});

test('a guess that is far too large does not loosen the tolerance', () => {
  expect(root(square, 2, 1e20)).toBeCloseTo(Math.SQRT2, 14);
});

test('a triple root at zero is found', () => {
  expect(
    root(
      scalar(
        (x) => x ** 3,
        (x) => 3 * x * x,
      ),
      0,
      1,
    ),
  ).toBe(0);
});

test('the steps do not depend on the units of the unknowns or of each equation', () => {
  const run = (unit, first, second) => {
    const A = new GenericOperator(
      ([x, y]) => [first * Math.atan(x / unit), second * ((y / unit) ** 3 + (x + y) / unit)],
      {
        source: 2,
        jacobian: ([x, y]) =>
          fromRows([
            [first / unit / (1 + (x / unit) ** 2), 0],
            [second / unit, (second / unit) * (3 * (y / unit) ** 2 + 1)],
          ]),
      },
    );
    const { solution, iterations } = newton(A, A.range.fromArrays([[(first * Math.PI) / 4, second * 11]]));
    expect([...solution.scal(1 / unit).toArray()]).toEqual([expect.closeTo(1, 10), expect.closeTo(2, 10)]);
    return iterations;
  };
  expect([run(1e-9, 1e12, 1), run(1e9, 1e-12, 1e-20)]).toEqual([run(1, 1, 1), run(1, 1, 1)]);
});

test('an equation with no solution is an error, never a stalled iterate', () => {
  expect(() => solve(square, -1, 0.7)).toThrow(NewtonError);
  expect(() => solve(square, 2, 1000, { maxIterations: 3 })).toThrow(/after 3 steps/);
  expect(() =>
    solve(
      scalar(Math.log, (x) => 1 / x),
      0,
      0,
    ),
  ).toThrow(/initial guess is not finite/);
});

test('Gauss-Newton finds the point of a circle nearest to a target', () => {
  const circle = new GenericOperator(([a]) => [Math.cos(a), Math.sin(a)], {
    source: 1,
    range: 2,
    jacobian: ([a]) => fromRows([[-Math.sin(a)], [Math.cos(a)]]),
  });
  const angle = circle.applyInverse(circle.range.fromArrays([[0.9, 0.9]]), {}, { leastSquares: true });
  expect(angle.toArray()[0]).toBeCloseTo(Math.PI / 4, 8);
});
