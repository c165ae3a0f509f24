import { expect, test } from '@jest/globals';
import { Parameters, ParameterSpace } from '../src/index.js';

const parameters = new Parameters({ E: 1, diffusion: 2 });

test('flat values follow the order of declaration', () => {
  expect([...parameters.flatten({ diffusion: [2, 3], E: [1], t: 9 })]).toEqual([1, 2, 3]);
  expect(parameters.unflatten([1, 2, 3])).toEqual({ E: 1, diffusion: [2, 3] });
  expect(Parameters.merge({ t: 1, E: 1 }, parameters).without('t').names).toEqual(['E', 'diffusion']);
  expect(() => Parameters.merge(parameters, { E: 2 })).toThrow(/"E" has size 1 in one place and 2/);
});

test.each([
  [{ E: 1 }, /"diffusion" has no value/],
  [{ E: 1, difusion: [1, 2] }, /Did you mean "diffusion"/],
  [{ E: 1, diffusion: 1 }, /takes 2 values, but got 1/],
  [{ E: 1, diffusion: [1, NaN] }, /"diffusion\[1\]" must be a finite number/],
  [{ E: '1', diffusion: [1, 2] }, /"E" must be a finite number, not "1"/],
  [[1, 2, 3], /by name/],
])('%j is refused', (mu, message) => {
  expect(() => parameters.check(mu)).toThrow(message);
});

test('grids hit the ends exactly and honour the scale', () => {
  const space = new ParameterSpace({ a: 1, b: 1 }, { a: [0.1, 0.7], b: [1, 100] }, { logarithmic: ['b'] });
  expect(space.sampleUniformly({ a: 2, b: 3 })).toEqual([0.1, 0.7].flatMap((a) => [1, 10, 100].map((b) => ({ a, b }))));
  expect(space.center().b).toBe(10);
  expect(space.contains({ a: 0.7, b: 101 })).toBe(false);
  expect(new ParameterSpace({ a: 1 }, [1, 16]).sampleLogarithmically(3)).toEqual([{ a: 1 }, { a: 4 }, { a: 16 }]);
});

test('a Latin hypercube has one sample in each slice of each axis', () => {
  const samples = parameters.space([0, 8]).sampleLatinHypercube(8, { seed: 3 });
  for (const axis of [0, 1, 2]) {
    expect(samples.map((mu) => Math.floor(parameters.flatten(mu)[axis])).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  }
});

test('random samples lie inside and follow their seed', () => {
  const space = parameters.space([-1, 1]);
  const samples = space.sampleRandomly(20, { seed: 1 });
  expect(samples.every((mu) => space.contains(mu))).toBe(true);
  expect(space.sampleRandomly(20, { seed: 1 })).toEqual(samples);
  expect(space.sampleRandomly(20, { seed: 2 })).not.toEqual(samples);
});

test('corners are distinct, however many axes there are', () => {
  expect(parameters.space({ E: [1, 1], diffusion: [0, 1] }).corners()).toHaveLength(4);
  const corners = new ParameterSpace({ a: 60 }, [0, 1]).corners({ limit: 10 }).map((mu) => mu.a.join(''));
  expect(new Set(corners).size).toBe(10);
  expect(corners.slice(0, 2)).toEqual(['0'.repeat(60), '1'.repeat(60)]);
});

test('bad spaces and huge grids are refused', () => {
  expect(() => parameters.space([2, 1])).toThrow(/lower one first/);
  expect(() => parameters.space({ E: [0, 1] })).toThrow(/"diffusion" has no range/);
  expect(() => parameters.space([0, 1], { logarithmic: ['E'] })).toThrow(/positive range/);
  expect(() => parameters.space([0, 1]).sampleUniformly(1000)).toThrow(/1000000000 samples/);
});
