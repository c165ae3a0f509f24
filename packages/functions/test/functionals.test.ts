import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  bounds,
  ExpressionFunction,
  ExpressionParameterFunctional,
  GenericParameterFunctional,
  Parameters,
  ParameterSpace,
  ProjectionParameterFunctional,
  separateFunctional,
} from '../src/index.js';
import { UNARY } from '../src/symbolic/operations.js';

const parameters = new Parameters({ a: 1, b: 1, v: 2 });
const parse = (text) => new ExpressionParameterFunctional(text, parameters);
const mu = { a: 0.3, b: 0.7, v: [1.5, -2] };

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: 'xlarge' },
    fc.constantFrom('a', 'b', 'v[0]', 'v[1]', '2', '3', '-1', '0.1', 'pi'),
    fc.tuple(fc.constantFrom(...Object.keys(UNARY)), tie('formula')).map(([f, a]) => `${f}(${a})`),
    {
      weight: 3,
      arbitrary: fc
        .tuple(tie('formula'), fc.constantFrom(...'+ - * * / ** % // < >= == and or'.split(' ')), tie('formula'))
        .map((parts) => `(${parts.join(' ')})`),
    },
    fc
      .tuple(fc.constantFrom('min', 'max', 'arctan2'), tie('formula'), tie('formula'))
      .map(([f, a, b]) => `${f}(${a}, ${b})`),
    fc.tuple(tie('formula'), tie('formula'), tie('formula')).map(([a, c, b]) => `(${a} if ${c} else ${b})`),
  ),
}));

/** Runs a law over random formulas that are defined at `mu`. */
function forFormulas(law) {
  const property = fc.property(formula, (text) => {
    const f = parse(text);
    let value;
    try {
      value = f.evaluate(mu);
    } catch (error) {
      fc.pre(!/gives/.test(error.message));
      throw error;
    }
    law(f, value, text);
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
}

const sumOfTerms = (terms) =>
  terms.reduce(
    (sum, { scale, factors }) => sum + factors.reduce((p, { functional }) => p * functional.evaluate(mu), scale),
    0,
  );

test('toExpression parses back to the same bits', () => {
  forFormulas((f, value) => expect(parse(f.toExpression()).evaluate(mu)).toBe(value));
  const long = new ExpressionParameterFunctional('min(w)', { w: 1000 });
  expect(
    new ExpressionParameterFunctional(long.toExpression(), { w: 1000 }).evaluate({
      w: new Array(1000).fill(4).with(700, 3),
    }),
  ).toBe(3);
});

test('a formula has the same value as a function of points', () => {
  forFormulas((_, value, text) => {
    const f = new ExpressionFunction(text, { coordinates: ['a', 'b'], parameters: { v: 2 } });
    expect(Math.abs(f.evaluate([[mu.a, mu.b]], mu).get(0) - value)).toBeLessThanOrEqual(1e-12 * (1 + Math.abs(value)));
  });
});

test.each([
  ...Object.keys(UNARY).map((f) => (f === 'arccosh' ? 'arccosh(1 + a)' : `${f}(a * b)`)),
  ...[
    'a**b',
    'b**a',
    'a**a',
    '(-a)**3',
    'b / a',
    'b % a',
    'arctan2(a, a*a + b)',
    'min(a, b) * max(a*a, -b)',
    'a*a if a < b else b',
  ],
])('the derivative of %s agrees with differences', (text) => {
  const f = parse(text);
  const difference = (f.evaluate({ ...mu, a: 0.3 + 1e-6 }) - f.evaluate({ ...mu, a: 0.3 - 1e-6 })) / 2e-6;
  expect(f.dMu('a').evaluate(mu)).toBeCloseTo(difference, 7);
});

test('arithmetic joins formulas and callbacks', () => {
  const square = new GenericParameterFunctional(({ a }) => a * a, { a: 1 }, { derivatives: { a: [({ a }) => 2 * a] } });
  const f = square
    .mul(new ProjectionParameterFunctional('v', { size: 2, index: 1 }))
    .add(parse('b'))
    .sub(1)
    .neg();
  expect(f.evaluate(mu)).toBeCloseTo(0.48, 14);
  expect(f.compile(parameters)(parameters.flatten(mu))).toBeCloseTo(0.48, 14);
  expect(f.dMu('a').evaluate(mu)).toBeCloseTo(1.2, 14);
  expect(f.dMu('v', 1).evaluate(mu)).toBeCloseTo(-0.09, 14);
  expect(f.toExpression()).toBeUndefined();
  expect(sumOfTerms(separateFunctional(f))).toBeCloseTo(0.48, 14);
  expect(() => f.dMu('a').dMu('a')).toThrow(/no derivative by "a"/);
});

test('complex values pass through evaluateComplex only', () => {
  const at = { a: { re: 0, im: 1 }, b: 2 };
  expect(parse('(a**2 + b) / (1 + a)').evaluateComplex(at)).toEqual({
    re: expect.closeTo(0.5, 15),
    im: expect.closeTo(-0.5, 15),
  });
  expect(parse('exp(pi * a)').evaluateComplex(at).re).toBe(-1);
  expect(() => parse('a').evaluate(at)).toThrow(/"a" is complex/);
  expect(() => parse('b').mul({ re: 0, im: 1 }).evaluate(at)).toThrow(/is complex/);
});

test('a value that is not finite names the expression and the parameters', () => {
  expect(() => parse('1/a').evaluate({ a: 0, b: 1 })).toThrow('"1/a" gives Infinity for a = 0.');
  expect(() => parse('sqrt(b)').compile(parameters)(Float64Array.of(0, -1, 0, 0))).toThrow('gives NaN for b = -1.');
});

describe('separateFunctional', () => {
  test.each([
    ['a*b/((1+b)*(1-2*b))', 1],
    ['a*b + a*b**2 + a', 1],
    ['a*b - b*a', 0],
    ['(a + b)**3', 4],
    ['exp(a - 2*b + v[0]) * sqrt(a*b)', 1],
    ['cos(a - b)', 2],
    ['a if b > 0.5 else v[1]', 2],
  ])('%s has %i terms', (text, count) => {
    const terms = separateFunctional(parse(text));
    expect(terms).toHaveLength(count);
    expect(sumOfTerms(terms)).toBeCloseTo(parse(text).evaluate(mu), 13);
  });

  test.each(['1 / (a + b)', 'a**b', 'min(a, b)', 'exp(a * b)'])('%s does not separate', (text) => {
    expect(separateFunctional(parse(text))).toBeUndefined();
  });

  test('whatever separates keeps its value', () => {
    forFormulas((f, value) => {
      const terms = separateFunctional(f);
      fc.pre(terms !== undefined);
      expect(Math.abs(sumOfTerms(terms) - value)).toBeLessThanOrEqual(1e-10 * (1 + Math.abs(value)));
    });
  });

  test('gives up on exponentially many terms', () => {
    const text = Array.from({ length: 40 }, (_, i) => `(w[${2 * i}] + w[${2 * i + 1}])`).join('*');
    expect(separateFunctional(new ExpressionParameterFunctional(text, { w: 80 }))).toBeUndefined();
  });
});

describe('bounds', () => {
  const space = new ParameterSpace(parameters, { a: [0, 1], b: [0.5, 2], v: [-3, 2] });

  test.each([
    ['a * b', 0, 2],
    ['1 + a - a*a', 1, 1.25],
    ['b / (1 + b)', 1 / 3, 2 / 3],
    ['sin(v[0]) + v[1]**2', -1, 10],
    ['1 - 2 * exp(-((a - 0.123) * 1e4)**2)', -1, 1],
  ])('%s is enclosed tightly', (text, low, high) => {
    const found = bounds(parse(text), space);
    expect(found[0]).toBeLessThanOrEqual(low);
    expect(found[1]).toBeGreaterThanOrEqual(high);
    expect(found).toEqual([expect.closeTo(low, 2), expect.closeTo(high, 2)]);
  });

  test.each(['1 / v[0]', 'sqrt(v[0])'])('%s has no bounds', (text) => {
    expect(bounds(parse(text), space)).toEqual([-Infinity, Infinity]);
  });

  test('every value lies inside', () => {
    const near = new ParameterSpace(parameters, { a: [0.25, 0.5], b: [0.7, 0.7], v: [-2, 1.5] });
    const samples = [mu, ...near.sampleRandomly(5)];
    const smooth = formula.filter((text) => !/sqrt|log|arc[sc]|arctanh|\*\*|[/%]|exp|sinh|cosh/.test(text));
    const law = fc.property(smooth, (text) => {
      const [low, high] = bounds(parse(text), near);
      return samples.map((sample) => parse(text).evaluate(sample)).every((value) => low <= value && value <= high);
    });
    fc.assert(law, { seed: 1, numRuns: 100 });
  });

  test('a callback is sampled, corners included', () => {
    expect(bounds(new GenericParameterFunctional(({ b }) => b * b, { b: 1 }), space)).toEqual([0.25, 4]);
  });
});
