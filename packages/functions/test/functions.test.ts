import { describe, expect, test } from '@jest/globals';
import { ComputationError, Random } from '@mor/core';
import ndarray from 'ndarray';
import {
  ConstantFunction,
  EmpiricalInterpolatedFunction,
  ExpressionFunction,
  ExpressionParameterFunctional,
  GenericFunction,
  parseExpression,
  ProjectionParameterFunctional,
  SymbolicExpressionFunction,
} from '../src/index.js';

const parameters = { a: 1, b: 1, w: 20 };
const parse = (text) => new ExpressionFunction(text, { coordinates: ['x', 'y'], parameters });
const random = new Random(1);
const points = new Float64Array(2 * 700).map(() => random.uniform(-1, 1));
const mu = { a: 0.6, b: 1.7, w: Array.from({ length: 20 }, (_, i) => 2 + i / 20) };
const pointwise = (f) => Array.from({ length: 700 }, (_, i) => f(points[2 * i], points[2 * i + 1])).flat();

function expectClose(actual, expected) {
  expect(actual).toHaveLength(expected.length);
  const error = Math.max(...Array.from(expected, (value, i) => Math.abs(actual[i] - value)));
  expect(error).toBeLessThanOrEqual(1e-13 * Math.max(...Array.from(expected, Math.abs)));
}

function expectSeparated(f, count) {
  const terms = f.separate();
  expect(terms).toHaveLength(count);
  const parts = terms.map((term) =>
    term.function.evaluateFlat(points).map((value) => value * term.coefficient.evaluate(mu)),
  );
  expectClose(
    parts.reduce((sum, part) => sum.map((value, i) => value + part[i])),
    f.evaluateFlat(points, mu),
  );
}

test('values are right across chunks, with shared and uniform parts', () => {
  const f = parse('[sin(a*x) * sin(a*x) + y, exp(b), x, b**y if x > 0 else x % a]');
  const expected = (x, y) => [
    Math.sin(0.6 * x) ** 2 + y,
    Math.exp(1.7),
    x,
    x > 0 ? 1.7 ** y : x - 0.6 * Math.floor(x / 0.6),
  ];
  expectClose(f.evaluateFlat(points, mu), pointwise(expected));
});

test('powers agree with Math.pow to rounding, as the exponent changes', () => {
  const f = new ExpressionFunction('x**p', { parameters: { p: 1 } });
  const x = new Float64Array(5000).map(() => 10 ** random.uniform(-25, 25));
  for (const p of [0, 1, 2, 3, -2, 0.5, 1.5, -2.5, 1 / 3, 1.1, 5.9, -5.9, 7.3]) {
    const errors = f.evaluateFlat(x, { p }).map((value, i) => Math.abs(value / x[i] ** p - 1));
    expect(Math.max(...errors)).toBeLessThan(4 * Number.EPSILON);
  }
  expect([...f.evaluateFlat(Float64Array.of(0, 1), { p: 1.1 })]).toEqual([0, 1]);
  expect([...f.evaluateFlat(Float64Array.of(-2), { p: 3 })]).toEqual([-8]);
  expect(() => f.evaluateFlat(Float64Array.of(-2), { p: 1.1 })).toThrow(/NaN/);
});

test('a value that is not finite names the expression, the point and the parameters', () => {
  expect(() =>
    parse('[1, a / y]').evaluate(
      [
        [1, 1],
        [2, 0],
      ],
      mu,
    ),
  ).toThrow('"[1, a / y]" gives Infinity at the point (2, 0) for a = 0.6.');
  expect(() => parse('x * x').evaluate([[1e200, 0]])).toThrow(ComputationError);
});

test.each([0, 1, 2, 3, 4, 255, 256, 699])('a bad value at point %i is found', (at) => {
  const x = new Float64Array(700).fill(1e-300).with(at, 0);
  expect(() => new ExpressionFunction('1 / x').evaluateFlat(x)).toThrow('at the point (0)');
});

test('points may be a strided view, and their shape is checked', () => {
  const f = new SymbolicExpressionFunction(parseExpression('outer(x, [1, 10])', { dimDomain: 2 }), { dimDomain: 2 });
  const values = f.evaluate(ndarray(Float64Array.of(1, 2, 3, 4, 5, 6), [2, 3]).transpose(1, 0));
  expect(values.shape).toEqual([3, 2, 2]);
  expect(values.get(2, 1, 1)).toBe(60);
  expect(() => f.evaluate([[1, 2, 3]])).toThrow(/shape \(n, 2\)/);
});

test('derivatives along a coordinate', () => {
  expectClose(
    parse('abs(x)**b * [1, y]').derivative(0).evaluateFlat(points, mu),
    pointwise((x, y) => [1, y].map((c) => c * 1.7 * Math.abs(x) ** 0.7 * Math.sign(x))),
  );
});

describe.each([
  ['formulas', parse('x')],
  ['callbacks', new GenericFunction(([x]) => x, { dimDomain: 2 })],
])('arithmetic on %s', (_, x) => {
  const f = x
    .mul(new ProjectionParameterFunctional('a'))
    .add(x)
    .sub(2)
    .mul(new ConstantFunction([1, 3], { dimDomain: 2 }))
    .neg();

  test('broadcasts', () =>
    expectClose(
      f.evaluateFlat(points, mu),
      pointwise((x) => [2 - 1.6 * x, 6 - 4.8 * x]),
    ));
  test('separates', () => expectSeparated(f, 2));
  test('gives the value at a point', () => expect(f.at([1, 0], 1).evaluate(mu)).toBeCloseTo(1.2, 14));
  test('refuses other shapes', () => expect(() => f.add(x)).toThrow(/Cannot add a vector of length 2 and a number/));
});

test('a callback of the wrong shape is refused', () => {
  expect(() => new GenericFunction(() => [1, 2]).evaluate([[0]])).toThrow(/must return a number/);
});

describe('separate', () => {
  test.each([
    ['a*x + 2*y*a - a', 1],
    ['a*x + b*x', 1],
    ['1 + x + a*x*y + y*x*b', 2],
    ['a * (2 + x) / (b * (3 + y))', 1],
    ['(x + a)**4', 5],
    ['sqrt(-a * (x - 2)) * abs(b * y) * (a * (2 + x))**-1.5', 1],
    ['exp(x - a) * 2**(y + b)', 1],
    ['log(a * (2 + x))', 2],
    ['sin(pi * x + a)', 2],
    ['a * sqrt(x) if x > 0 else b', 2],
    ['a if x < 0 else b if y < 0 else a', 2],
    ['x if a > 1 else y', 2],
    ['3 if x > 0 and b > 1 else 1', 2],
    ['[[a, a * x], [b * y, 1]]', 3],
    ['[cos(a), sin(a)] * x', 2],
    ['prod(x + w)', 21],
  ])('%s has %i terms', (text, count) => expectSeparated(parse(text), count));

  test.each(['x < a', 'sin(a * x)', '1 / (a + x)', 'exp(-(x - a)**2)', 'abs(x)**a'])('%s does not separate', (text) => {
    expect(parse(text).separate()).toBeUndefined();
  });
});

describe('empirical interpolation', () => {
  // The snapshots at a = 0 and a = 1 are 1 and 1 + x, which span the whole family.
  const original = new ExpressionFunction('1 + a**2 * x', { parameters });
  const data = {
    interpolationPoints: [[-1], [2]],
    interpolationMatrix: [
      [0, -1],
      [3, 2],
    ],
    snapshotMus: [{ a: 0 }, { a: 1 }],
    snapshotCoefficients: [
      [0, 1],
      [-1, 1],
    ],
  };

  test('is exact in the span of its basis, and its coefficients keep their formulas', () => {
    const f = new EmpiricalInterpolatedFunction(original, data);
    for (const a of [3, 0.5])
      expectClose(
        f.evaluateFlat(points, { a }),
        points.map((x) => 1 + a * a * x),
      );
    const reread = f
      .separate()
      .map(({ coefficient }) => new ExpressionParameterFunctional(coefficient.toExpression(), parameters));
    expectClose(
      reread.map((coefficient) => coefficient.evaluate({ a: 3 })),
      [1, 8],
    );
    expect(f.coefficients[1].dMu('a').evaluate({ a: 3 })).toBeCloseTo(6, 13);
  });

  test('uses given basis values at their points only', () => {
    const f = new EmpiricalInterpolatedFunction(original, {
      ...data,
      evaluationPoints: [[5]],
      basisEvaluations: [[60], [50]],
    });
    expect([5, 4].map((x) => f.functions[1].evaluate([[x]]).get(0))).toEqual([50, 4]);
  });

  test('refuses a singular matrix', () => {
    expect(
      () =>
        new EmpiricalInterpolatedFunction(original, {
          ...data,
          interpolationMatrix: [
            [1, 2],
            [2, 4],
          ],
        }),
    ).toThrow(/singular/);
  });
});

describe('the degree of a homogeneous function', () => {
  test.each([
    ['a', 0],
    ['0', 0],
    ['b * abs(x)**(b - 1) * sign(x) * [1, 0, -2]', 0.7],
    ['[x * y - a * x**2, maximum(x, 0) * y]', 2],
    ['-sqrt(x**2 + y**2) / abs(x)**a', 0.4],
    ['where(x < y, x, 0) * (y > 0)', 1],
  ])('%s is %d', (text, degree) => {
    const f = parse(text);
    expect(f.homogeneousDegree().evaluate(mu)).toBeCloseTo(degree, 14);
    const scaled = f.evaluateFlat(Float64Array.of(0.9, 2.1), mu);
    f.evaluateFlat(Float64Array.of(0.3, 0.7), mu).forEach((value, i) =>
      expect(scaled[i]).toBeCloseTo(3 ** degree * value, 13),
    );
  });

  test.each(['x + 1', 'x + a', '[x, x**2]', 'sin(x)', 'x * (x > 0.5)', 'b**x', 'where(x < 1, x, y)', 'floor(x) * y'])(
    '%s has none',
    (text) => expect(parse(text).homogeneousDegree()).toBeUndefined(),
  );
});
