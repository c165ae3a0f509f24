import { expect, test } from '@jest/globals';
import { intervalMesh, readMesh, readMsh, writeMsh, writeVtk, writeVtu } from '@mor/mesh';
import { bytes } from './helpers.js';

const bar = intervalMesh([0, 3], 4);
const files = { 'in/bar.msh': writeMsh(bar), 'in/bar.geo': 'Include "../lib/ends.geo";', 'lib/ends.geo': 'a = 1;' };
const read = async (path) => (path in files ? bytes(files[path]) : undefined);

test("a mesh comes through the caller's reader, and takes the options", async () => {
  const mesh = await readMesh('in/bar.msh', read, { order: 2 });
  expect([mesh.nodeCount, mesh.measure(), mesh.source]).toEqual([9, expect.closeTo(3, 12), 'in/bar.msh']);
});

test('a missing file and a missing Gmsh are named', async () => {
  await expect(readMesh('gone.msh', read)).rejects.toThrow('gone.msh: cannot read it: no such file');
  await expect(readMesh('a.msh', () => Promise.reject(new Error('404')))).rejects.toThrow('a.msh: cannot read it: 404');
  await expect(readMesh('in/bar.geo', read)).rejects.toThrow(/bar.geo: meshing it needs Gmsh. Pass runGmsh/);
});

test.each([
  ['in/bar.geo', 'lib/ends.geo'],
  ['bar.geo', '../lib/ends.geo'],
  ['/in/bar.geo', '/lib/ends.geo'],
  ['app://files/in/bar.geo', 'app://files/lib/ends.geo'],
])('an include of %s is asked for as %s', async (main, include) => {
  const asked: string[] = [];
  const spy = (path) => (asked.push(path), path === main ? bytes(files['in/bar.geo']) : undefined);
  await expect(readMesh(main, spy)).rejects.toThrow(/needs Gmsh/);
  expect(asked).toContain(include);
});

test.each([
  ['readMesh', (options) => readMesh('in/bar.msh', read, options)],
  ['readMsh', (options) => readMsh(bytes(files['in/bar.msh']), options)],
  ['writeVtu', (options) => writeVtu(bar, options)],
  ['writeVtk', (options) => writeVtk(bar, options)],
  ['Mesh.group', (options) => bar.group('left', options)],
])('%s refuses an unknown option', async (_, call) => {
  await expect((async () => call({ colour: 1 }))()).rejects.toThrow(/"colour"/);
});
