import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { intervalMesh } from '@mor/mesh';
import { NdVectorSpace } from '@mor/vectorarrays';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { discretizeInstationaryFv, discretizeStationaryFv } from '../../src/fv/index.js';
import { InstationaryProblem, LineDomain, StationaryProblem } from '../../src/problems/index.js';
import { MeshVisualizer } from '../../src/visualizer/mesh-visualizer.js';
import { writeFiles } from '../../src/visualizer/no-files.js';

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'mor-visualizer-'))));
afterEach(() => rmSync(folder, { recursive: true }));

const read = (name) => readFileSync(join(folder, name), 'utf8');

/** The arrays in one part of a `.vtu` file. Each is Base64 of its length in four bytes, then its values. */
function fields(name, part) {
  const arrays = read(name)
    .split(`<${part}>`)[1]
    .split(`</${part}>`)[0]
    .matchAll(/Name="(.*?)".*?>(.*?)</g);
  const decode = (text) => [...new Float64Array(Uint8Array.from(Buffer.from(text, 'base64').subarray(4)).buffer)];
  return Object.fromEntries([...arrays].map(([, field, text]) => [field, decode(text)]));
}

const stationaryPart = new StationaryProblem({ domain: new LineDomain(), rhs: 4 });
const mesh = intervalMesh([0, 1], 2);
const U = new NdVectorSpace(3).fromArrays([[1, 2, 3]]);

test('a finite volume solution is cell data', () => {
  const { model } = discretizeStationaryFv(stationaryPart.with({ reaction: 1 }), { cells: 2 });
  model.visualize(model.solve(), { file: join(folder, 'new', 'u') });
  expect(fields('new/u.vtu', 'CellData')).toEqual({ u: [4, 4] });
});

test('a trajectory is a series with its times', () => {
  const problem = new InstationaryProblem({ stationaryPart, initialData: 1, T: 0.5 });
  const { model } = discretizeInstationaryFv(problem, { cells: 1, nt: 2 });
  model.visualize(model.solve(), { file: join(folder, 'run.pvd'), names: ['heat'] });
  const frames = [...read('run.pvd').matchAll(/timestep="(.*?)".*file="(.*?)"/g)];
  expect(frames.map(([, time, file]) => [+time, ...fields(file, 'CellData').heat])).toEqual([
    [0, 1],
    [0.25, 2],
    [0.5, 3],
  ]);
  expect(readdirSync(folder)).toHaveLength(4);
});

test('several arrays are several fields, and a complex one is two', () => {
  const arrays = [U, U.mul({ re: 2, im: -1 })];
  new MeshVisualizer(mesh, { location: 'nodes' }).visualize(arrays, { file: join(folder, 'u.vtu'), names: ['a', 'b'] });
  expect(fields('u.vtu', 'PointData')).toEqual({ a: [1, 2, 3], b_re: [2, 4, 6], b_im: [-1, -2, -3] });
});

test('glued nodes repeat their unknown, in every component', () => {
  const visualizer = new MeshVisualizer(mesh, { location: 'nodes', components: 2, nodeDofs: Int32Array.of(0, 1, 0) });
  visualizer.visualize(new NdVectorSpace(4).fromArrays([[1, 2, 3, 4]]), { file: join(folder, 'u.vtu') });
  expect(fields('u.vtu', 'PointData').u).toEqual([1, 2, 0, 3, 4, 0, 1, 2, 0]);
});

test.each([
  [U, undefined, {}, /Name it/],
  [U, 'u.png', {}, /must end in \.vtu/],
  [U.space.ones(2), 'u.vtu', {}, /End the name in \.pvd/],
  [U.space.ones(2), 'u.pvd', { times: [0] }, /2 vectors, but 1 times/],
  [U.space.empty(), 'u.vtu', {}, /no vector/],
  [[U, U], 'u.vtu', { names: ['a', 'a'] }, /2 different names/],
  [new NdVectorSpace(2).ones(), 'u.vtu', {}, /dimension 3, not 2/],
])('a mistake is named, and nothing is written (%#)', (vectors, name, options, message) => {
  const visualizer = new MeshVisualizer(mesh, { location: 'nodes' });
  const action = () => visualizer.visualize(vectors, { file: name && join(folder, name), ...options });
  expect(action).toThrow(InputError);
  expect(action).toThrow(message);
  expect(readdirSync(folder)).toEqual([]);
});

test('outside Node, writing says what to do instead', () => {
  expect(() => writeFiles({ 'u.vtu': '' })).toThrow(/u\.vtu: .*only in Node.*writeVtu/);
});
