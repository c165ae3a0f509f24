import { describe, expect, test } from '@jest/globals';
import { ParameterSpace } from '@mor/functions';
import { CsrMatrix, fromRows } from '@mor/linalg';
import { StationaryModel } from '@mor/models';
import { GenericOperator } from '@mor/operators';
import { checkSurrogate, readSurrogate, writeSurrogate } from '@mor/surrogate';
import { reduceByNetwork, serialSweep } from '../../src/index.js';
import { box, diagonal, nodal, space, stationary, steadyState, trajectory, transient, vector } from './models.js';

const one = () => 1;
const sizesOf = (ranges) => Object.fromEntries(Object.keys(ranges).map((name) => [name, 1]));
const spaceOf = (ranges, logarithmic) => new ParameterSpace(sizesOf(ranges), ranges, { logarithmic });

/** Reduces, saves and reads a model, and compares it with `exact` at corners, inside, and at `extra` values. */
function reduced(model, ranges, exact, options, extra = []) {
  let solves = 0;
  const onProgress = ({ stage, done }) => stage === 'snapshots' && (solves = done);
  const reduction = reduceByNetwork({ model }, ranges, { maxModes: 50, onProgress, ...options });
  const saved = readSurrogate(writeSurrogate(reduction.toSurrogate()));
  const values = [...ranges.corners(), ...ranges.sampleRandomly(100, { seed: 11 }), ...extra];
  const error = checkSurrogate(saved, (mu) => fromRows(exact(mu)).data, values).max;
  return { saved, error, solves, history: reduction.history };
}

describe('reduceByNetwork meets the tolerance', () => {
  test.each([1e-2, 1e-4])('%d, with the outputs of the model', (tolerance) => {
    const { saved, error, history } = reduced(stationary, box, steadyState, { tolerance });
    expect(error).toBeLessThan(tolerance);
    expect(history.at(-1).modes).toBe(saved.modes);
    expect(history.at(-1).error).toBeLessThan(tolerance);
    expect(Math.abs(saved.outputs({ a: 1.5, b: 1.25 }).output_2 * 4 - 1)).toBeLessThan(10 * tolerance);
  });

  test.each([1e-12, 1e12])(
    'over decades, from zero, and under loads that pass through zero, in units of %d',
    (unit) => {
      const ranges = { k: [unit, 100 * unit], h: [0, 30 * unit], p: [-5, 5], angle: [0, 6] };
      const sizes = sizesOf(ranges);
      const model = new StationaryModel(
        diagonal({ k: one, h: (x) => x * x }, sizes),
        vector({ 'p * cos(angle)': one, 'p * sin(angle)': (x) => Math.cos(9 * x) }, sizes),
      );
      const exact = ({ k, h, p, angle }) => [
        nodal((x) => (p * (Math.cos(angle) + Math.sin(angle) * Math.cos(9 * x))) / (k + h * x * x)),
      ];
      const small = [0, 1e-9].map((p) => ({ k: 2 * unit, h: 0.1 * unit, p, angle: 1 }));
      const { saved, error } = reduced(model, spaceOf(ranges, ['k']), exact, { tolerance: 1e-3 }, small);
      expect(error).toBeLessThan(1e-3);
      expect(saved.data.map.parts.inputs).toHaveLength(2);
    },
  );

  test('on a trajectory', () => {
    expect(reduced(transient, box, trajectory, { tolerance: 1e-3 }).error).toBeLessThan(1e-3);
  });

  test('where a load is no product of a function of time and one of the parameters', () => {
    const ranges = { p: [-1, 1], omega: [1, 4] };
    const rhs = vector({ 'p * sin(omega * t)': (x) => x }, sizesOf(ranges));
    const model = transient.with({ operator: diagonal({ 5: one }), rhs });
    const exact = ({ p, omega }) => {
      let u = 0;
      return [...model.times].map((t) => ((u = (u + 0.2 * p * Math.sin(omega * t)) / 2), nodal((x) => u * x)));
    };
    expect(reduced(model, spaceOf(ranges), exact, { tolerance: 1e-3 }, [{ p: 1e-8, omega: 2 }]).error).toBeLessThan(
      1e-3,
    );
  });

  test('on a nonlinear problem, even under small loads', () => {
    const ranges = { p: [-1, 1], q: [0, 1] };
    const jacobian = (u) => CsrMatrix.diagonal(u.map(Math.cosh));
    const operator = new GenericOperator((u) => u.map(Math.sinh), { source: space, jacobian });
    const model = new StationaryModel(operator, vector({ p: one, q: (x) => Math.cos(9 * x) }, sizesOf(ranges)));
    const exact = ({ p, q }) => [nodal((x) => Math.asinh(p + q * Math.cos(9 * x)))];
    const small = [
      { p: 0, q: 0 },
      { p: 1e-7, q: 2e-7 },
    ];
    expect(reduced(model, spaceOf(ranges), exact, { tolerance: 1e-3 }, small).error).toBeLessThan(1e-3);
  });

  test('with exact boundary values, and a vector parameter', () => {
    const sizes = { k: 2, g: 1 };
    const [inside, end] = [(x) => Number(x < 1), (x) => Number(x === 1)];
    const operator = diagonal({ 'k[0]': inside, 'k[1]': (x) => x * inside(x), 1: end }, sizes);
    const model = new StationaryModel(operator, vector({ 1: inside, 'g**2': end }, sizes), {
      lifting: vector({ 'g**2': end }, sizes),
    });
    const exact = ({ k, g }) => [nodal((x) => (x < 1 ? 1 / (k[0] + k[1] * x) : g * g))];
    const { saved, error } = reduced(model, new ParameterSpace(sizes, [1, 2]), exact, { tolerance: 1e-2 });
    expect(error).toBeLessThan(1e-2);
    expect(saved.solve({ k: [1.1, 1.7], g: 1.5 }).at(-1)).toBeCloseTo(2.25, 12);
  });
});

describe('reduceByNetwork', () => {
  test('needs one sample where only loads vary, even if they can cancel', () => {
    const ranges = { p: [0, 1], q: [0, 1] };
    const model = new StationaryModel(diagonal({ 1: (x) => x }), vector({ p: one, '-q': one }, sizesOf(ranges)));
    const { error, solves } = reduced(model, spaceOf(ranges), ({ p, q }) => [nodal((x) => (p - q) / x)], {
      tolerance: 1e-6,
    });
    expect(error).toBeLessThan(1e-6);
    expect(solves).toBe(1);
  });

  test.each([stationary, transient])('gives zero where every solution is zero (%#)', (model) => {
    const zeros = () => Array.from(model.times ?? [0], () => nodal(() => 0));
    expect(reduced(model.with({ rhs: space.zeros(1) }), box, zeros, { tolerance: 1e-3 }).error).toBe(0);
  });

  test('ends early, and tells the truth, when the modes are too few', () => {
    const { saved, error, solves, history } = reduced(stationary, box, steadyState, { tolerance: 1e-6, maxModes: 1 });
    expect(saved.modes).toBe(1);
    expect(history.at(-1).error).toBeGreaterThan(0.9 * error);
    expect(solves).toBeLessThan(200);
  });

  test('gives the same model whatever the order of its tasks', () => {
    const sweep = {
      ...serialSweep,
      map: (count, task) => serialSweep.map(count, (i) => task(count - 1 - i)).reverse(),
    };
    const [serial, reversed] = [undefined, sweep].map((choice) =>
      reduced(stationary, box, steadyState, { tolerance: 1e-2, sweep: choice }),
    );
    expect(writeSurrogate(reversed.saved)).toEqual(writeSurrogate(serial.saved));
  });

  test('refuses a tolerance or ranges that do not fit', () => {
    expect(() => reduceByNetwork({ model: stationary }, box, { tolerance: 0, maxModes: 5 })).toThrow(/positive number/);
    expect(() => reduceByNetwork({ model: stationary }, spaceOf({ a: [1, 2] }), { tolerance: 1, maxModes: 5 })).toThrow(
      /one range for each/,
    );
  });
});
