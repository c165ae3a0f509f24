import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { readZip, writeNpy, writeZip } from '@mor/linalg';
import { rectangleMesh } from '@mor/mesh';
import { readSurrogate, writeSurrogate } from '../src/index.js';
import { MAP_READERS } from '../src/maps/kinds.js';
import { loadSurrogate, saveSurrogate } from '../src/node.js';
import { FIXTURES } from './fixtures.js';
import { bar, MESHES, plate, relativeError, solid, withRegion } from './models.js';

const encode = (text) => new TextEncoder().encode(text);

describe('saved models', () => {
  test('there is one of each kind of map', () => {
    expect(new Set(FIXTURES.map(({ bytes }) => readSurrogate(bytes).data.map.kind))).toEqual(
      new Set([...MAP_READERS.keys(), 'shapes']),
    );
  });

  test.each(FIXTURES)(
    '$name gives its known values, and again once saved anew',
    ({ bytes, cases, tolerance = 1e-12 }) => {
      expect.hasAssertions();
      const close = (actual, expected) => expect(relativeError(actual, expected)).toBeLessThan(tolerance);
      for (const model of [readSurrogate(bytes), readSurrogate(writeSurrogate(readSurrogate(bytes)))]) {
        for (const { mu, time, solution, fields = {}, outputs = {}, errorBound } of cases) {
          if (solution) close(model.solve(mu, { time }), solution);
          for (const name in fields) close(model.field(name, mu, { time }), fields[name]);
          for (const name in outputs) close([model.outputs(mu, { time })[name]], [outputs[name]]);
          if (errorBound !== undefined) close([model.errorBound(mu, { time })], [errorBound]);
        }
      }
    },
  );
});

describe('writing and reading', () => {
  const periodic = () =>
    rectangleMesh(
      [
        [0, 0],
        [2, 1],
      ],
      [3, 3],
      { periodic: [true, false] },
    );
  test.each(Object.entries({ ...MESHES, periodic }))('keep a %s mesh and its groups', (_, make) => {
    const mesh = withRegion(make(), 'côté "</script>"', (x) => x > 1);
    const copy = readSurrogate(writeSurrogate(solid(mesh, (...x) => x))).data.mesh;
    for (const key of ['dimension', 'nodes', 'blocks', 'periodic']) expect(copy[key]).toEqual(mesh[key]);
    const plain = ({ groups }) =>
      groups.map((group) => ({ ...group, blocks: group.blocks.map((b) => [b.type, b.connectivity]) }));
    expect(plain(copy)).toEqual(plain(mesh));
  });

  test('keep the description, and give the same bytes each time', () => {
    const outputs = [
      { name: 'a', mean: 'u', group: 2, dimension: 0 },
      { name: '=b', value: 'u', at: [0.1] },
      { name: 'c', weights: Float64Array.of(1, 2), coefficient: 'k' },
    ];
    const model = bar({
      name: 'Träger',
      outputs,
      physics: { kind: 'heat' },
      error: { max: 1e-5, mean: 1e-6, samples: 9 },
    });
    const bytes = writeSurrogate(model);
    const copy = readSurrogate(bytes);
    for (const key of ['name', 'parameters', 'outputs', 'physics', 'error'])
      expect(copy.data[key]).toEqual(model.data[key]);
    expect(writeSurrogate(copy)).toEqual(bytes);
  });

  test('work on disk', () => {
    const folder = mkdtempSync(join(tmpdir(), 'mor-surrogate-'));
    try {
      const path = join(folder, 'new', 'model.mor');
      expect(() => loadSurrogate(path)).toThrow(/model\.mor: cannot read it/);
      saveSurrogate(path, bar());
      expect(loadSurrogate(path).coefficients({ k: 10, q: 3 })[1]).toBeCloseTo(30, 12);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  test('a map that no reader knows is not written', () => {
    expect(() => writeSurrogate(bar({ map: { kind: 'mine', size: 2 } }))).toThrow(/"mine" cannot be saved/);
  });
});

describe('the reader', () => {
  function read(edit, model = bar()) {
    const entries = readZip(writeSurrogate(model));
    const manifest = JSON.parse(new TextDecoder().decode(entries.get('manifest.json')));
    edit(manifest, (name, shape, data) => entries.set(`${name}.npy`, writeNpy({ shape, data })), entries);
    entries.set('manifest.json', encode(JSON.stringify(manifest)));
    return readSurrogate(writeZip(entries, { compress: true }), { file: 'm.mor' });
  }

  test('passes over what it does not know', () => {
    const model = read((manifest, put) => {
      manifest.author = 'someone';
      put('extra', [1], Float64Array.of(NaN));
    });
    expect(model.modes).toBe(2);
  });

  test.each([
    [
      (m) => Object.assign(m, { formatVersion: 3, map: 0 }),
      /^m\.mor: .*format version 3.*up to version 2\. Update mor/,
    ],
    [(m) => (m.map.kind = 'kriging'), /^m\.mor: .*kind "kriging".*Update mor/],
    [(m) => (m.map.kind = 'constructor'), /kind "constructor"/],
    [(m) => (m.parameters[1].range = [0]), /^m\.mor: .*parameters\[1\]\.range must be a list of 2, but is a list of 1/],
    [(m) => (m.dofs = 2e9), /basis\.npy must have shape \(2, 2000000000\), but has \(2, 9\)/],
    [(m) => (m.mesh.blocks = ['tet4']), /mesh\.blocks\[0\] must be one of "line2", "line3"/],
    [(_, put) => put('basis', [2, 9], new Float64Array(18).fill(Infinity)), /basis\.npy must hold finite numbers/],
    [(_, put) => put('mesh/block_0', [1, 3], Int32Array.of(0, 1, 9)), /block_0\.npy must hold indices below 9.*is 9/],
    [(_, put) => put('map/nodes_0', [3], Float64Array.of(1, 100, 10)), /must increase/],
    [(_, __, entries) => entries.delete('map/values_1.npy'), /map\/values_1\.npy is missing/],
  ])('names the fault (%#)', (edit, message) => {
    expect(() => read(edit)).toThrow(message);
  });

  test('runs no code from an expression', () => {
    const model = solid(plate(), (...x) => x);
    expect(() => read((m) => (m.physics.materials[0].E = 'globalThis.touched = 1'), model)).toThrow(InputError);
    expect(globalThis.touched).toBeUndefined();
  });

  test.each([
    ['an old PyTorch file', Uint8Array.of(0x80, 2, 0x8a, 0x0a, 0x6c, 0xfc, 0x9c, 0x46), /PyTorch/],
    ['a PyTorch archive', writeZip(new Map([['model/data.pkl', Uint8Array.of(0x80, 2)]])), /PyTorch/],
    ['another archive', writeZip(new Map([['a.npy', Uint8Array.of(0)]])), /no manifest\.json/],
    ['an empty file', new Uint8Array(0), /empty/],
    ['a job', encode('[mesh]'), /not a model\.mor/],
    ['half a model', writeSurrogate(bar()).subarray(0, 1000), /cut short/],
    ['a manifest that is not JSON', writeZip(new Map([['manifest.json', encode('{')]])), /not JSON/],
    ['deep nesting', writeZip(new Map([['manifest.json', encode('['.repeat(1e5) + ']'.repeat(1e5))]])), /top level/],
  ])('recognises %s', (_, bytes, message) => {
    expect(() => readSurrogate(bytes, { file: 'm.mor' })).toThrow(message);
  });
});
