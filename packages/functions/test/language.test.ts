import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import fc from 'fast-check';
import { ExpressionError, ExpressionFunction, ExpressionParameterFunctional } from '../src/index.js';

const parameters = { mu: 1, v: 3, E: 1 };
const mu = { mu: 2, v: [1, -2, 3], E: 7 };
const parse = (text) => new ExpressionFunction(text, { dimDomain: 2, parameters });
const value = (text) => [...parse(text).evaluate([[3, 4]], mu).data];

describe("Python's rules", () => {
  test.each([
    ['2**3**2', [512]],
    ['-mu**2', [-4]],
    ['mu**-1 * 3', [1.5]],
    ['10 - 3 - mu', [5]],
    ['[-7 % x[0], 7 % -x[0], -7 // mu, 1 // 0.1]', [2, -2, -4, 9]],
    ['[1 < mu < 3, 3 > mu > 1, 1 < x[1] < 3, (3 > mu) > 1]', [1, 1, 0, 0]],
    ['[not mu == 3, mu and 5, 0 or mu, 1 or 0 and 0]', [1, 5, 2, 1]],
    ['(x[0] > 0) & ~(x[1] > 5) | (mu > 9)', [1]],
    ['1 if mu > 5 else 2 if mu > 1 else 3', [2]],
    ['sqrt(-x[0]) if x[0] < 0 else 6', [6]],
    ['[x[..., 0], x[-1], mu[0], v[-2]]', [3, 4, 2, -2]],
    ['v[::-1]', [3, -2, 1]],
    ['v[1:] * x', [-6, 12]],
    ['[[1, 2], [3, 4]] @ x', [11, 25]],
    ['x @ [[1, 2], [3, 4]]', [15, 22]],
    ['[[1, 2, 3], [4, 5, 6]].T[:, 1]', [4, 5, 6]],
    ['[[1], [10]] * x', [3, 4, 30, 40]],
    ['[np.linalg.norm(x), min(v), max(1, mu, 0), np.sum(v), prod(v), dot(x, x)]', [5, -2, 2, 2, -6, 25]],
    ['sum([[1, 2], [3, 4]], axis=0) + max([[1, 2], [3, 4]], axis=-1)', [6, 10]],
    ['cross([1, 0, 0], v)', [0, -3, -2]],
    ['trace(outer(x, x) + mu * eye(2) + diag(x))', [36]],
    ['round([0.5, 1.5, 2.5, -2.6, mu + 0.4])', [0, 2, 2, -3, 2]],
    ['clip(v, 0, 2)', [1, 0, 2]],
    ['1_000.5e1 + .5 + 2.', [10007.5]],
    ['angle([0, -mu]) / pi', [1.5]],
  ])('%s', (text, expected) => {
    expect(value(text).map((entry) => entry + 0)).toEqual(expected);
  });

  test("a user's name wins over a constant, and does not hide a function", () => {
    const f = new ExpressionParameterFunctional('e * lambda + max(max, 0) + log(np.e) + ν', {
      e: 1,
      lambda: 1,
      max: 1,
      ν: 1,
      unused: 1,
    });
    expect(f.evaluate({ e: 2, lambda: 3, max: 4, ν: 5 })).toBe(16);
    expect(f.parameters.names).toEqual(['e', 'lambda', 'max', 'ν']);
  });

  test('coordinates may have names, and those beyond the dimension are zero', () => {
    const f = new ExpressionFunction('c[1] * x + y + z', {
      dimDomain: 2,
      coordinates: ['x', 'y', 'z'],
      values: { c: [0, 10] },
    });
    expect(f.evaluate([[1, 2]]).get(0)).toBe(12);
    expect(() => new ExpressionFunction('x', { parameters: { x: 1 } })).toThrow(/"x" names two things/);
  });
});

describe('mistakes', () => {
  test.each([
    ['x[0]^2', 5, /"\*\*"/],
    ['1 + sine(mu)', 5, /Did you mean "sin"/],
    ['2 * muu', 5, /Did you mean "mu"/],
    ['2 * (1 + mu', 5, /never closed/],
    ['2mu', 2, /write "\*"/],
    ['0,5', 2, /decimals with a point/],
    ['x[2]', 3, /out of range/],
    ['v[mu]', 3, /fixed whole number/],
    ['x + v', 3, /length 2 with a vector of length 3/],
    ['[[1, 2], [3]]', 1, /one shape/],
    ['x[0] > 0 & x[1] > 0', 10, /in brackets/],
    ['sin(1, 2)', 1, /takes 1 argument/],
    ['max(x, 0)', 1, /use minimum or maximum/],
    ['constructor(1)', 1, /not a function/],
    ['1 if mu', 8, /"else"/],
    ['3 − 1', 3, /plain "-"/],
    ['', 1, /text ends/],
  ])('%s', (text, column, message) => {
    expect(() => parse(text)).toThrow(message);
    expect(() => parse(text)).toThrow(expect.objectContaining({ name: 'ExpressionError', column }));
  });

  test.each(['(', '[', '-', 'not ', 'sin(', '2**', 'v['])('deep nesting of %s is refused', (open) => {
    expect(() => parse(`${open.repeat(50_000)}1`)).toThrow(/nested more than/);
  });

  test('a short text cannot ask for a huge computation', () => {
    expect(() => parse('eye(100000)')).toThrow(ExpressionError);
    expect(() => parse('eye(400) @ eye(400)')).toThrow(ExpressionError);
  });

  test('a long flat sum evaluates, differentiates, separates and prints', () => {
    const f = parse(new Array(10_000).fill('mu*x[0]').join('+'));
    expect(f.evaluate([[3, 0]], mu).get(0)).toBe(60_000);
    expect(
      f
        .derivative(0)
        .evaluate([[3, 0]], mu)
        .get(0),
    ).toBe(20_000);
    expect(f.separate()).toHaveLength(1);
    expect(new ExpressionParameterFunctional(f.at([3, 0]).toExpression(), parameters).evaluate(mu)).toBe(60_000);
  });

  test('damaged text gives finite values or an InputError', () => {
    const valid =
      'np.sum([[1, mu], [v[-1], 2e3]] @ x[::-1], axis=0)**2 % 3 if 0 < x[..., 0] <= E and not mu else -max(v)';
    const edit = fc.tuple(
      fc.nat(valid.length),
      fc.nat(4),
      fc.constantFrom('', ...'()[],.:=*-@ex0_\0é', '...', ' if ', 'np.'),
    );
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 3 }), fc.nat(3 * valid.length), (edits, length) => {
        const text = edits.reduce((s, [at, cut, put]) => s.slice(0, at) + put + s.slice(at + cut), valid);
        try {
          return value(text.slice(0, length)).every(Number.isFinite);
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      { seed: 1, numRuns: 1500 },
    );
  });
});

test('UFL text has its own names and conditionals', () => {
  expect(parse('[log(x[0]) * (x[1] > mu), max(v[0], 1)**2]').toUfl()).toBe(
    'as_vector([ln(x[0]) * conditional(lt(mu, x[1]), 1, 0), max_value(v[0], 1)**2])',
  );
  expect(() => parse('floor(x[0])').toUfl()).toThrow(/UFL has nothing like/);
});
