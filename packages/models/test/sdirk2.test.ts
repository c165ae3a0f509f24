import { expect, test } from '@jest/globals';
import { ExpressionParameterFunctional } from '@mor/functions';
import { InstationaryModel, Sdirk2TimeStepper } from '@mor/models';
import { LincombOperator, VectorOperator } from '@mor/operators';
import { cube, sparse, vector } from './support.js';

const ofTime = (text) => new ExpressionParameterFunctional(text, { t: 1 });
const forcing = (text) => new LincombOperator([new VectorOperator(vector(1))], [ofTime(text)]);
const graded = (steps) => Array.from({ length: steps + 1 }, (_, k) => (k / steps) ** 2);
const last = (operator, rhs, times, initial = 1) =>
  new InstationaryModel(operator, rhs, {
    T: times.at(-1),
    initialData: vector(initial),
    timeStepper: new Sdirk2TimeStepper(times),
  })
    .solve()
    .toArray(-1)[0];

test.each([
  ['u′ + u = cos t', () => sparse([[1]]), 'cos(t)', (Math.cos(1) + Math.sin(1) + Math.exp(-1)) / 2],
  ['u′ + 2 t u = 0', () => new LincombOperator([sparse([[2]])], [ofTime('t')]), '0', Math.exp(-1)],
  ['u′ + u³ = 0', () => cube(1), '0', 1 / Math.sqrt(3)],
])('%s converges with second order on uneven steps', (_, operator, load, exact) => {
  const [coarse, fine] = [40, 80].map((steps) => Math.abs(last(operator(), forcing(load), graded(steps)) - exact));
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
});

test('one step damps what is far too fast for it', () => {
  expect(Math.abs(last(sparse([[1e9]]), undefined, [0, 1]))).toBeLessThan(1e-8);
});

test.each(['0.3 < t < 0.7', '0.3 <= t <= 0.7'])('the pulse %s is integrated exactly by steps that meet it', (pulse) => {
  expect(last(sparse([[0]]), forcing(`1 if ${pulse} else 0`), [0, 0.3, 0.7, 1], 0)).toBeCloseTo(0.4, 14);
});

test('times that do not increase from 0 to the end are refused', () => {
  for (const times of [[0], [1, 2], [0, 1, 1], [0, NaN]])
    expect(() => new Sdirk2TimeStepper(times)).toThrow(/increase from 0/);
  expect(() => new Sdirk2TimeStepper([0, 1]).times(2)).toThrow(/end at 1, but the final time is 2/);
});
