import { describe, expect, test } from '@jest/globals';
import { fromRows, matrix } from '@mor/linalg';
import { ConstantMap, readSurrogate, SeparatedMap, Surrogate, writeSurrogate } from '../src/index.js';
import { withError } from '../src/internal.js';
import { factorsOf } from './models.js';

const outputs = [{ offset: 0, floor: 1e-3, singular: false }];
/** The output is twice the load. */
const model = (accuracy, more = {}) =>
  new Surrogate({
    parameters: [{ name: 'load', range: [1, 9] }],
    basis: matrix(1, 0),
    map: new SeparatedMap([factorsOf([1, 9], 1, (load) => load)]),
    outputs: [{ name: 'sag', weights: Float64Array.of(2) }],
    accuracy: accuracy && { outputs, ...accuracy },
    ...more,
  });
const table = (...pairs) => ({
  points: fromRows(pairs.map(([load]) => [load])),
  shares: fromRows(pairs.map(([, share]) => [share])),
});

describe('the errors of an output', () => {
  const known = { reduction: table([1, 1e-4], [9, 3e-4]), mesh: table([1, 0.02], [9, 0.02]), time: 'none' };

  test('grow with its value, add up, and survive the file', () => {
    const { sag } = readSurrogate(writeSurrogate(model(known))).outputErrors({ load: 4 });
    expect(sag).toEqual({
      reduction: expect.closeTo(24e-4, 12),
      mesh: expect.closeTo(0.16, 12),
      time: 0,
      total: expect.closeTo(0.1624, 12),
      singular: false,
    });
  });

  test('meet their samples, and lie between them elsewhere', () => {
    const varying = model({ ...known, mesh: table([1, 0.01], [5, 0.1], [9, 0.03]) });
    const share = (load) => varying.outputErrors({ load }).sag.mesh / (2 * load);
    expect([1, 5, 9].map(share)).toEqual([0.01, 0.1, 0.03].map((value) => expect.closeTo(value, 12)));
    expect([share(2) < share(4), share(4) < 0.1, share(8) > 0.03]).toEqual([true, true, true]);
  });

  test.each([
    ['for a model that holds none', model(undefined), { load: 4 }],
    ['outside the range', model(known), { load: 10 }],
    [
      'where the model is not trusted',
      model(known, { untrusted: [{ reason: 'it buckles.', points: [[9]], margin: 0.1 }] }),
      { load: 8.5 },
    ],
    [
      'after a change of outputs',
      model(known).with({ outputs: [{ name: 'sag', weights: Float64Array.of(3) }] }),
      { load: 4 },
    ],
  ])('are unknown %s', (_, surrogate, mu) => {
    expect(surrogate.outputErrors(mu, { extrapolate: true }).sag).toMatchObject({
      reduction: null,
      mesh: null,
      total: null,
    });
  });

  test('have no total where nothing was measured', () => {
    expect(model({ reduction: 'none', time: 'none' }).outputErrors({ load: 2 }).sag).toMatchObject({
      reduction: 0,
      mesh: null,
      total: null,
    });
  });

  test('follow the time', () => {
    const times = Float64Array.of(0, 1, 2);
    const time = { points: matrix(1, 0), times: Float64Array.of(0, 2), shares: fromRows([[0], [0.1]]) };
    const transient = model({ time }, { parameters: [], times, map: new ConstantMap(fromRows([[5], [5], [5]])) });
    expect(readSurrogate(writeSurrogate(transient)).outputErrors({}, { time: 0.5 }).sag.time).toBeCloseTo(0.25, 12);
  });

  test.each([table([1, -1]), table([1, NaN]), { ...table([1, 0]), points: matrix(2, 1) }])(
    'refuse a damaged table',
    (mesh) => {
      expect(() => model({ mesh })).toThrow(/table of errors/);
    },
  );
});

test.each([
  [-1.44321, 4.4, '-1 ± 5'],
  [32.3603, 2.31, '32.4 ± 2.4'],
  [0.0499996, 0.00042, '0.0500 ± 5e-4'],
  [123456, 3100, '123000 ± 4000'],
  [5.38e6, 2.1e4, '5.380e6 ± 2.1e4'],
  [104.003, 0.295, '104.00 ± 0.30'],
  [1e-7, 0.3, '0 ± 0.3'],
  [0.05, 1e-15, '0.05 ± 1e-15'],
])('%p with the error %p reads %s', (value, total, text) => {
  expect(withError(value, { reduction: 0, mesh: total, time: 0, total, singular: false })).toBe(text);
});

test('a value whose mesh error is unknown claims no error', () => {
  expect(withError(1.23456, { reduction: 1e-9, mesh: null, time: 0, total: 1e-9, singular: false })).toBe('1.235 ± ?');
});
