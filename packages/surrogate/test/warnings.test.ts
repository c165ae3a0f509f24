import { expect, test } from '@jest/globals';
import { GalerkinMap, NetworkMap, readSurrogate, writeSurrogate } from '../src/index.js';
import { bar } from './models.js';

const stored = (changes) => readSurrogate(writeSurrogate(bar(changes)));
const error = { max: 0.62, mean: 0.1, samples: 20 };
const at = { k: 10, q: 0 };

test('a model that met its tolerance has no warnings', () => {
  expect(stored({ error, tolerance: 0.62 }).warningsAt(at)).toEqual([]);
});

test('a stored model tells of its missed tolerance once, and repeats the warnings of its run', () => {
  expect(stored({ error, tolerance: 1e-3, warnings: ['a load acts on fixed nodes.'] }).warningsAt(at)).toEqual([
    "the tolerance 1e-3 was missed: the model's error reaches 6.2e-1.",
    'a load acts on fixed nodes.',
  ]);
  const warnings = ['the tolerance 1e-3 was missed: the error reaches 6.2e-1 at k = 1. Allow more modes.'];
  expect(stored({ error, tolerance: 1e-3, warnings }).warningsAt(at)).toEqual(warnings);
});

test('an untrusted region reaches its margin from each point, on the scale of each parameter', () => {
  const points = [
    [10, 1],
    [100, 3],
  ];
  const model = stored({ untrusted: [{ reason: 'it buckles.', points, margin: 0.1 }] });
  const warned = (k, q) => model.warningsAt({ k, q }, { extrapolate: true }).length > 0;
  expect(model.warningsAt({ k: 10, q: 1 })).toEqual([expect.stringMatching(/^do not trust .*, since it buckles\.$/)]);
  // A tenth of two decades is a factor of 1.585, and a tenth of [-1, 3] is 0.4.
  expect([warned(15.8, 1.39), warned(6.32, 0.61), warned(64, 2.7), warned(1000, 9)]).toEqual([true, true, true, true]);
  expect([warned(15.9, 1), warned(6.3, 1), warned(10, 1.41), warned(100, 1)]).toEqual([false, false, false, false]);
});

test('a new map or a wider range drops the checked error, and a new name does not', () => {
  const model = bar({ error });
  const [k, q] = model.parameters;
  expect(model.with({ name: 'bar' }).data.error).toEqual(error);
  expect(model.with({ map: bar().data.map }).data.error).toBeUndefined();
  expect(model.with({ parameters: [k, { ...q, range: [-1, 4] }] }).data.error).toBeUndefined();
});

test.each([
  [() => readSurrogate(writeSurrogate(bar()), { fiel: 'a' }), /no option "fiel"/],
  [() => bar().warningsAt(at, { extrapolat: true }), /no option "extrapolat"/],
  [() => new GalerkinMap({ coercivty: 1 }), /no part "coercivty"/],
  [() => new NetworkMap(undefined, { lift: [] }), /no part "lift"/],
  [() => writeSurrogate({ solve() {} }), /toSurrogate/],
])('a mistaken call is refused (%#)', (call, message) => {
  expect(call).toThrow(message);
});

test.each([
  [{ tolerance: NaN }, /tolerance must be finite/],
  [{ untrusted: [{ reason: '', points: [[1]], margin: 0.1 }] }, /needs 2 finite parameter values/],
  [{ untrusted: [{ reason: '', points: [[1, 0]], margin: 8 }] }, /from 0 to 1, not 8/],
])('%j is refused', (changes, message) => {
  expect(() => bar(changes)).toThrow(message);
});
