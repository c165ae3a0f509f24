import { describe, expect, test } from '@jest/globals';
import { MorError } from '@mor/core';
import { readNpy, readZip, writeNpy, writeZip } from '@mor/linalg';
import fc from 'fast-check';
import { readSurrogate } from '../src/index.js';
import { FIXTURES } from './fixtures.js';

/** Reads a file and uses it. Each step must give finite numbers or one of our errors. */
function use(bytes) {
  const attempt = (step) => {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof MorError)) throw error;
    }
  };
  const model = attempt(() => readSurrogate(bytes));
  if (!model) return;
  const mu = model.defaults();
  const { mesh } = model.data;
  const results = [
    () => model.solve(mu),
    () => Object.values(model.outputs(mu)),
    () => [model.errorBound(mu) ?? 0],
    () => model.sample(mesh?.nodes ?? new Float64Array(0), mu),
    ...model.fieldNames.map((name) => () => model.field(name, mu)),
  ].flatMap((step) => [...(attempt(step) ?? [])]);
  expect(results.filter((value) => !Number.isFinite(value))).toEqual([]);
}

/** The path of every value in a JSON document. */
const pathsIn = (value) =>
  typeof value === 'object' && value
    ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])])
    : [];

const NUMBERS = [0, -1, 1, 2, 3, 0.5, 1e5, 2 ** 31 - 1, 1e308, -1e308, 5e-324];
const VALUES = [...NUMBERS, undefined, null, true, '', 'x', 't', '__proto__', 'tri6', 'von_mises', [], [[]], {}];
const settings = { seed: 1, numRuns: 300 };

describe.each(FIXTURES)('$name gives a result or a typed error', ({ bytes }) => {
  const entries = readZip(bytes);
  const replaced = (name, content) => writeZip(new Map([...entries, [name, content]]));
  const damage = fc.tuple(fc.nat(), fc.nat(255), fc.boolean());
  const damaged = (content, [at, byte, cut]) =>
    cut ? content.slice(0, at % content.length) : content.with(at % content.length, byte);

  test('with bytes changed or cut off, in the archive or in one of its entries', () => {
    fc.assert(
      fc.property(damage, (how) => use(damaged(bytes, how))),
      { ...settings, numRuns: 100 },
    );
    const names = fc.constantFrom(...entries.keys());
    fc.assert(
      fc.property(names, damage, (name, how) => use(replaced(name, damaged(entries.get(name), how)))),
      settings,
    );
  });

  test('with values of its manifest replaced', () => {
    const text = new TextDecoder().decode(entries.get('manifest.json'));
    const property = fc.property(
      fc.constantFrom(...pathsIn(JSON.parse(text))),
      fc.constantFrom(...VALUES),
      (path, value) => {
        const manifest = JSON.parse(text);
        path.slice(0, -1).reduce((parent, key) => parent[key], manifest)[path.at(-1)] = value;
        use(replaced('manifest.json', new TextEncoder().encode(JSON.stringify(manifest))));
      },
    );
    fc.assert(property, settings);
  });

  test('with entries or shapes of its arrays replaced', () => {
    const names = fc.constantFrom(...[...entries.keys()].filter((name) => name.endsWith('.npy')));
    const numbers = fc.constantFrom(...NUMBERS, NaN, Infinity);
    const shapes = fc.option(fc.array(fc.nat(4), { maxLength: 3 }), { freq: 2 });
    const property = fc.property(names, fc.nat(), numbers, shapes, (name, at, value, newShape) => {
      const array = readNpy(entries.get(name));
      const shape = newShape ?? array.shape;
      const data = new Float64Array(shape.reduce((a, b) => a * b, 1)).map((_, i) => array.data[i] ?? 0);
      data[at % data.length] = value;
      use(replaced(name, writeNpy({ shape, data })));
    });
    fc.assert(property, settings);
  });
});
