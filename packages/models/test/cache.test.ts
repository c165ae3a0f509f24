import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { ImplicitMidpointTimeStepper, InstationaryModel, MemoryCache, StationaryModel } from '@mor/models';
import { DiskCache } from '@mor/models/node';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { close, counting, load, sparse, vector } from './support.js';

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'mor-test-'))));
afterEach(() => rmSync(folder, { recursive: true }));

/** 2 u = a. */
function halving(options) {
  const { count, solver } = counting();
  const model = new StationaryModel(sparse([[2]], { solver }), load('a', 1), options);
  return { count, model, solve: (a) => model.solve({ a }).toArray()[0] };
}

describe.each([
  ['in memory', () => new MemoryCache()],
  ['on disk', () => new DiskCache({ folder })],
])('%s', (_, makeCache) => {
  test('solve, zero the result, solve again: the right solution from one solve', () => {
    const { count, model, solve } = halving({ cache: makeCache() });
    model.solve({ a: 6 }).scal(0);
    model.solve({ a: [6] }).scal(0);
    expect([solve(6), count.solves]).toEqual([3, 1]);
    model.cache.clear();
    expect([solve(6), solve(8), count.solves]).toEqual([3, 4, 3]);
  });

  test('a changed model does not see the solutions of the original', () => {
    const { model, solve } = halving({ cache: makeCache(), cacheId: 'halving' });
    expect([
      solve(6),
      model
        .with({ operator: sparse([[3]]) })
        .solve({ a: 6 })
        .toArray()[0],
    ]).toEqual([3, 2]);
  });

  test('complex solutions are kept whole', () => {
    const { model } = halving({ cache: makeCache() });
    const parts = (im) => Object.values(model.solve({ a: { re: 2, im } }).toArrayComplex()).map((part) => part[0]);
    expect([parts(4), parts(4), parts(6)]).toEqual([
      [1, 2],
      [1, 2],
      [1, 3],
    ]);
  });

  test('inputs that agree at t = 0 are told apart', () => {
    const options = {
      T: 1,
      initialData: vector(0),
      timeStepper: new ImplicitMidpointTimeStepper(2),
      cache: makeCache(),
    };
    const model = new InstationaryModel(sparse([[0]]), load('input', 1), options);
    const ends = [0, '2 * t', '4 * t', (t) => 6 * t, (t) => 8 * t].map(
      (input) => model.solve({}, { input }).toArray(-1)[0],
    );
    expect(ends).toEqual(close([0, 1, 2, 3, 4]));
  });
});

test('a full memory cache drops the solution that was used longest ago', () => {
  const { count, solve } = halving({ cache: new MemoryCache({ maxEntries: 2 }) });
  expect([1, 2, 1, 3, 1, 2].map((a) => (solve(a), count.solves))).toEqual([1, 2, 2, 3, 3, 4]);
});

test('a disk cache serves a new model of the same cacheId, and replaces a damaged file', () => {
  const fresh = () => halving({ cache: new DiskCache({ folder }), cacheId: 'halving' });
  fresh().solve(6);
  const { count, solve } = fresh();
  expect([solve(6), count.solves]).toEqual([3, 0]);
  const file = join(folder, readdirSync(folder)[0]);
  const bytes = readFileSync(file);
  bytes[bytes.indexOf(new Uint8Array(Float64Array.of(3).buffer))] ^= 1;
  writeFileSync(file, bytes);
  expect([solve(6), solve(6), count.solves]).toEqual([3, 3, 1]);
});

test('a disk cache keeps its limit, and removes only its own files', () => {
  writeFileSync(join(folder, 'mine.npz'), '');
  const { model, solve } = halving({ cache: new DiskCache({ folder, maxBytes: 1000 }) });
  for (let a = 0; a < 10; a++) solve(a);
  const total = readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  expect(total).toBeGreaterThan(500);
  expect(total).toBeLessThanOrEqual(1000);
  model.cache.clear();
  expect(readdirSync(folder)).toEqual(['mine.npz']);
});
