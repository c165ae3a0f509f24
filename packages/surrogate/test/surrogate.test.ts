import { describe, expect, test } from '@jest/globals';
import { ComputationError, InputError, Random } from '@mor/core';
import { fromRows, identity, matrix } from '@mor/linalg';
import { ConstantMap, SeparatedMap, Surrogate } from '../src/index.js';
import { bar, factorsOf, plate, pointsOf, relativeError, solid } from './models.js';

const exact = (k, q) => (x) => k * k * x + k * q * x * (1 - x);

describe('evaluation', () => {
  test('the solution is the sum of the modes, at nodes and between them', () => {
    const model = bar();
    const mu = { k: 7, q: 2.5 };
    expect(relativeError(model.coefficients(mu), [49, 17.5])).toBeLessThan(1e-14);
    expect(relativeError(model.solve(mu), model.data.mesh.nodes.map(exact(7, 2.5)))).toBeLessThan(1e-14);
    const points = Float64Array.of(0, 0.31, 1);
    expect(relativeError(model.sample(points, mu), points.map(exact(7, 2.5)))).toBeLessThan(1e-14);
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8, 11])('%i modes add up, whatever `out` held', (modes) => {
    const random = new Random(modes);
    const rows = Array.from({ length: modes }, () => Array.from({ length: 5 }, () => random.integer(100)));
    const weights = rows.map(() => random.integer(100));
    const model = new Surrogate({ parameters: [], basis: fromRows(rows), map: new ConstantMap(weights) });
    const out = new Float64Array(5).fill(NaN);
    expect(model.solve({}, { out })).toBe(out);
    expect([...out]).toEqual(rows[0].map((_, i) => rows.reduce((sum, row, m) => sum + weights[m] * row[i], 0)));
  });

  test('with no modes the solution is zero', () => {
    const model = bar({ basis: matrix(0, 9), map: new ConstantMap([]) });
    expect([...model.solve({ k: 1, q: 0 }, { out: new Float64Array(9).fill(1) })]).toEqual(Array(9).fill(0));
  });

  test('a basis may be a transposed view', () => {
    const basis = fromRows([
      [1, 10],
      [2, 20],
      [3, 30],
    ]).transpose(1, 0);
    expect([...new Surrogate({ parameters: [], basis, map: new ConstantMap([1, 2]) }).solve()]).toEqual([21, 42, 63]);
  });

  test('a vector has components and a magnitude', () => {
    const model = solid(plate(), (x) => [3 * x, -4 * x]);
    const x = pointsOf(plate()).map(([x]) => x);
    expect(
      relativeError(
        model.field('uy'),
        x.map((x) => -4 * x),
      ),
    ).toBeLessThan(1e-15);
    expect(
      relativeError(
        model.field('u'),
        x.map((x) => 5 * x),
      ),
    ).toBeLessThan(1e-15);
    expect(relativeError(model.sample(Float64Array.of(0.3, 0.7, 2, 1)), [0.9, -1.2, 6, -8])).toBeLessThan(1e-14);
    expect(() => model.field('Ux')).toThrow(/no field "Ux".*Did you mean "ux"/);
    expect(() => model.field('uz')).toThrow(InputError);
  });

  test('results are the caller’s own, and follow the parameters', () => {
    const model = bar();
    const first = { k: 2, q: 1 };
    for (const call of [(mu) => model.coefficients(mu), (mu) => model.solve(mu), (mu) => model.field('u', mu)]) {
      const expected = [...call(first)];
      call(first).fill(0);
      const kept = call(first);
      expect([...call({ k: 3, q: 1 })]).not.toEqual(expected);
      expect([...kept]).toEqual(expected);
    }
  });

  test('a point outside the mesh is an error that gives the point', () => {
    expect(() => bar().sample(Float64Array.of(0.5, 1.25), { k: 1, q: 0 })).toThrow(/\(1\.25\) is outside.*\[0, 1\]/);
    expect(() => bar().sample(Float64Array.of(NaN), { k: 1, q: 0 })).toThrow(InputError);
    expect(() => bar({ mesh: undefined }).sample(Float64Array.of(0), { k: 1, q: 0 })).toThrow(/no mesh/);
  });

  test('an overflow is an error, not a result', () => {
    expect(() => bar().solve({ k: 1e200, q: 0 }, { extrapolate: true })).toThrow(ComputationError);
  });
});

describe('parameters', () => {
  test('they answer to aliases, in any order', () => {
    expect(bar().solve({ q: 2, para_1: 5 })).toEqual(bar().solve({ k: 5, q: 2 }));
  });

  test('defaults lie in the middle of their scale, unless given', () => {
    expect(bar().defaults()).toEqual({ k: 10, q: 1 });
    const parameters = [{ name: 'd', size: 2, range: [0, 1], default: 0.25 }];
    expect(bar({ parameters }).defaults()).toEqual({ d: [0.25, 0.25] });
  });

  test.each([
    [{ k: 2 }, /"q" is missing.*\[-1, 3\]/],
    [{ k: 2, q: 0, Q: 1 }, /Unknown parameter "Q".*"k" \(or "para_1"\), "q".*Did you mean "q"/],
    [{ k: 2, para_1: 2, q: 0 }, /"k" is given twice, as "k" and as "para_1"/],
    [{ k: 101, q: 0 }, /k = 101 is outside the trained range \[1, 100\]/],
    [{ k: NaN, q: 0 }, /"k" must be a finite real number, not NaN/],
    [{ k: '2', q: 0 }, /"k" must be a finite real number, not "2"/],
    [{ k: { re: 2, im: 1 }, q: 0 }, /"k" must be a finite real number/],
    [{ k: [2, 3], q: 0 }, /"k" takes one value, not 2/],
  ])('%j is refused by every call', (mu, message) => {
    const model = bar();
    for (const call of ['coefficients', 'solve', 'outputs', 'errorBound'])
      expect(() => model[call](mu)).toThrow(message);
    expect(() => model.field('u', mu)).toThrow(InputError);
    expect(model.solve({ k: 1, q: 0 })).toHaveLength(9);
  });

  test('the range allows for rounding and nothing more, at any scale', () => {
    for (const scale of [1e-12, 1, 1e12]) {
      const model = new Surrogate({
        parameters: [{ name: 'p', range: [0, scale] }],
        basis: identity(1),
        map: new ConstantMap([1]),
      });
      expect(model.solve({ p: scale * (1 + Number.EPSILON) })).toHaveLength(1);
      for (const p of [scale * (1 + 1e-12), -1e-12 * scale]) expect(() => model.solve({ p })).toThrow(/outside/);
    }
  });

  test('extrapolation continues the end elements', () => {
    expect(relativeError(bar().coefficients({ k: 200, q: -5 }, { extrapolate: true }), [40000, -1000])).toBeLessThan(
      1e-13,
    );
  });

  test('a vector is checked entry by entry', () => {
    const linear = factorsOf([0, 2], 1, (x) => x);
    const model = new Surrogate({
      parameters: [{ name: 'd', size: 2, range: [0, 2] }],
      basis: identity(1),
      map: new SeparatedMap([linear, linear]),
    });
    expect(model.solve({ d: Float64Array.of(0.5, 1.5) })[0]).toBeCloseTo(0.75, 15);
    expect(() => model.solve({ d: [1, 3] })).toThrow(/d\[1\] = 3 is outside/);
    expect(() => model.solve({ d: 1 })).toThrow(/takes 2 values, not 1/);
  });
});

describe('time', () => {
  // c = p t² at t = 0, 1 and 3, with the bound p t.
  const map = {
    kind: 'quadratic',
    size: 1,
    evaluate: ([p], out) => out.set([0, p, 9 * p]),
    errorBound: ([p], out) => out.set([0, p, 3 * p]),
  };
  const model = () =>
    new Surrogate({
      parameters: [{ name: 'p', range: [0, 5] }],
      basis: identity(1),
      map,
      times: Float64Array.of(0, 1, 3),
    });

  test('is the last by default, and is interpolated linearly', () => {
    const transient = model();
    expect([undefined, 0, 1, 2].map((time) => transient.solve({ p: 2 }, { time })[0])).toEqual([18, 0, 2, 10]);
    expect(transient.solve({ p: 1 }, { time: 2 })[0]).toBe(5);
    expect([undefined, 2].map((time) => transient.errorBound({ p: 2 }, { time }))).toEqual([6, 4]);
    expect(bar().errorBound({ k: 1, q: 0 })).toBeUndefined();
  });

  test('is refused outside its range, and by a stationary model', () => {
    expect(() => model().solve({ p: 1 }, { time: 3.5 })).toThrow(/3\.5 is outside.*\[0, 3\]/);
    expect(() => model().solve({ p: 1 }, { time: NaN })).toThrow(InputError);
    expect(() => bar().solve({ k: 1, q: 0 }, { time: 0 })).toThrow(/stationary/);
  });
});

test.each([
  [{ map: new ConstantMap([1]) }, /1 coefficients.*2 rows/],
  [{ components: 2 }, /9 columns.*9 nodes of 2 components/],
  [{ basis: matrix(2, 9, new Float64Array(18).fill(NaN)) }, /basis must hold finite numbers/],
  [{ parameters: [{ name: 'k', range: [1, 2] }] }, /factors for 2 parameter values, not for 1/],
  [{ parameters: [{ name: 'k', range: [2, 1] }] }, /range of parameter "k"/],
  [{ parameters: [{ name: 'k', range: [0, 1], logarithmic: true }] }, /must be positive/],
  [{ parameters: [{ name: 'k', range: [0, 1], default: 2 }] }, /default of parameter "k"/],
  [
    {
      parameters: [
        { name: 'k', range: [0, 1] },
        { name: 'q', range: [0, 1], aliases: ['k'] },
      ],
    },
    /answer to "k"/,
  ],
  [{ times: Float64Array.of(1, 1) }, /times must increase/],
  [{ times: Float64Array.of(0, 1), map: new ConstantMap([1, 2]) }, /one per time/],
  [{ error: { max: NaN, mean: 0, samples: 1 } }, /checked error/],
])('data that do not fit together are refused (%#)', (changes, message) => {
  expect(() => bar().with(changes)).toThrow(message);
});
