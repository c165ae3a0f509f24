import { expect, test } from '@jest/globals';
import { ComputationError, InputError } from '@mor/core';
import { fromRows, identity } from '@mor/linalg';
import { checkSurrogate, ConstantMap, Surrogate } from '../src/index.js';

/** A model whose solution is `answer(load)`. */
const model = (answer) =>
  new Surrogate({
    parameters: [{ name: 'load', range: [0, 10] }],
    basis: identity(2),
    map: { kind: 'given', size: 2, evaluate: ([load], out) => out.set(answer(load)) },
  });
const loads = (...values) => values.map((load) => ({ load }));

test.each([1e-170, 1e-9, 1, 1e100])('errors are relative, at scale %d', (scale) => {
  const truth = ({ load }) => Float64Array.of(3 * load * scale, 4 * load * scale);
  const check = checkSurrogate(
    model((load) => [(3 * load + 1) * scale, 4 * load * scale]),
    truth,
    loads(2, 1, 4),
  );
  expect([...check.errors]).toEqual([0.1, 0.2, 0.05].map((x) => expect.closeTo(x, 14)));
  expect(check).toMatchObject({
    max: expect.closeTo(0.2, 14),
    mean: expect.closeTo(0.35 / 3, 14),
    samples: 3,
    worst: { load: 1 },
  });
});

test.each([0, 1e-16])('where the solution is %d, the error is relative to the median of the others', (noise) => {
  const truth = ({ load }) => Float64Array.of(load + noise, 0);
  const samples = loads(0, 1, 2, 10);
  expect(
    checkSurrogate(
      model((load) => [load, 0]),
      truth,
      samples,
    ).max,
  ).toBeLessThan(1e-15);
  expect(
    checkSurrogate(
      model((load) => [load || 0.5, 0]),
      truth,
      samples,
    ).errors[0],
  ).toBeCloseTo(0.25, 14);
});

test('a small solution that is not noise is judged on its own scale', () => {
  const check = checkSurrogate(
    model((load) => [load + 1e-9, 0]),
    ({ load }) => Float64Array.of(load, 0),
    loads(1e-9, 1),
  );
  expect(check.max).toBeCloseTo(1, 12);
});

test('if every solution is zero, only zero is right', () => {
  const check = checkSurrogate(
    model((load) => [load * 1e-30, 0]),
    () => new Float64Array(2),
    loads(0, 1),
  );
  expect([...check.errors]).toEqual([0, 1]);
});

test('a transient model is compared at all times', () => {
  const map = new ConstantMap(fromRows([[4], [4]]));
  const transient = new Surrogate({ parameters: [], basis: identity(1), map, times: Float64Array.of(0, 1) });
  expect(checkSurrogate(transient, () => Float64Array.of(3, 4), [{}]).max).toBeCloseTo(0.2, 15);
});

test('a check that cannot be made is an error', () => {
  const zero = model(() => [0, 0]);
  expect(() => checkSurrogate(zero, () => new Float64Array(2), [])).toThrow(InputError);
  expect(() => checkSurrogate(zero, () => new Float64Array(3), loads(1))).toThrow(/3 values/);
  expect(() => checkSurrogate(zero, () => Float64Array.of(NaN, 0), loads(1))).toThrow(ComputationError);
});
