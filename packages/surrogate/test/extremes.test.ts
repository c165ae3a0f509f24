import { expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { readZip, writeZip } from '@mor/linalg';
import { boxMesh, raiseOrder } from '@mor/mesh';
import { ConstantMap, readSurrogate, Surrogate, writeSurrogate } from '../src/index.js';
import { bar, basisOf, plate, solid, withRegion } from './models.js';

const BOX = [
  [0, 0, 0],
  [2, 1, 1],
];

test.each([
  { plane: 'stress', materials: [{ E: '7', nu: '0.3' }] },
  { plane: 'strain', materials: [{ E: '7', nu: '0.49' }] },
  { plane: undefined, materials: [{ E: '7', nu: '-0.6' }] },
  { plane: undefined, materials: [{ conductivity: '7' }], kind: 'heat' },
])('the search that passes over clusters finds the extremes of all nodes, for %j', (physics) => {
  const components = physics.kind === 'heat' ? 1 : physics.plane ? 2 : 3;
  const mesh = physics.plane ? raiseOrder(plate([24, 12])) : boxMesh(BOX, [10, 6, 6]);
  const random = new Random(1);
  const wave = () => {
    const k = Array.from({ length: 12 }, () => random.uniform(-3, 3));
    return (...x) =>
      x.slice(0, components).map((_, i) => Math.sin(x.reduce((sum, xj, j) => sum + k[3 * i + j] * xj, k[9 + i])));
  };
  const base = new Surrogate({
    parameters: [],
    mesh,
    components,
    basis: basisOf(mesh, wave()),
    map: new ConstantMap([1]),
    physics: { kind: 'elasticity', law: 'linear', ...physics },
  });
  const outputs = base.fieldNames.flatMap((field) => [
    { name: `max ${field}`, max: field },
    { name: `min ${field}`, min: field },
  ]);
  const times = Float64Array.from({ length: 8 }, (_, k) => k);
  const rows = basisOf(
    { nodeCount: 8, dimension: 1, nodes: times },
    ...[1, 0.3, 0.1].map((size) => () => size * random.uniform(-1, 1)),
  );
  const model = base.with({
    basis: basisOf(mesh, wave(), wave(), wave()),
    map: new ConstantMap(rows.transpose(1, 0)),
    times,
    outputs,
  });
  for (const time of times) {
    const expected = base.fieldNames.flatMap((field) => {
      const values = model.field(field, {}, { time });
      return [Math.max(...values), Math.min(...values)].map((value) => expect.closeTo(value, 10));
    });
    expect(Object.values(model.outputs({}, { time }))).toEqual(expected);
  }
});

test('each side of a jump of the material has its own extremes', () => {
  const outputs = [
    { name: 'all', max: 'sxx' },
    { name: 'inside', min: 'sxx', group: 'region' },
  ];
  const materials = [
    { E: '10', nu: '0' },
    { group: 'region', E: '30', nu: '0' },
  ];
  const mesh = withRegion(plate(), 'region', (x) => x > 1);
  const model = solid(mesh, (x) => [x < 1 ? 2 * x : 1 + x, 0], { materials, outputs });
  expect(model.outputs()).toEqual({ all: expect.closeTo(30, 10), inside: expect.closeTo(30, 10) });
});

test('an output of an unknown kind is refused by name', () => {
  const entries = readZip(writeSurrogate(bar({ outputs: [{ name: 'a', max: 'u' }] })));
  const manifest = new TextDecoder().decode(entries.get('manifest.json')).replace('"max"', '"median"');
  entries.set('manifest.json', new TextEncoder().encode(manifest));
  expect(() => readSurrogate(writeZip(entries))).toThrow(/an output of kind "median".*Update mor/);
});
