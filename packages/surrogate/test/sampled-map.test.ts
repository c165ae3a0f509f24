import { expect, test } from '@jest/globals';
import { ComputationError } from '@mor/core';
import { readSurrogate } from '../src/index.js';
import { FIXTURES } from './fixtures.js';

/** Its load is s³ - s / 2 - 1 / 2 at the stretch s, and so has its least value at s = 1 / √6. */
const bar = () => readSurrogate(FIXTURES.find(({ name }) => /^v1-galerkin-sampled(\.|$)/.test(name)).bytes);
const pullAt = (s) => s ** 3 - s / 2 - 0.5;

test('close to the limit load, the stable one of two solutions is found', () => {
  expect(bar().solve({ shift: 0, pull: pullAt(0.45) })[1]).toBeCloseTo(-0.55, 6);
});

test('beyond the limit load there is an error and no number, and the model goes on working', () => {
  const model = bar();
  const beyond = { shift: 0, pull: 1.01 * pullAt(1 / Math.sqrt(6)) };
  for (let call = 0; call < 2; call++) expect(() => model.solve(beyond)).toThrow(ComputationError);
  expect(() => model.solve(beyond)).toThrow(/no solution at shift = 0, pull = -0\.642/);
  expect(model.solve({ shift: 0, pull: pullAt(1.5) })[1]).toBeCloseTo(0.5, 7);
});

test('no load gives exactly no displacement', () => {
  expect([...bar().solve({ shift: 0, pull: 0 })].map(Math.abs)).toEqual([0, 0]);
});
