import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { readMsh } from '@mor/mesh';
import { findMeshers, loadMesh } from '@mor/mesh/node';
import { environmentFor } from '../src/gmsh/node/find-native.js';
import { testGeometries } from './geometry-suite.js';
import { BLOCK, GMSH, plate, useFolder } from './helpers.js';
import { msh, SQUARE } from './square.js';

const space = useFolder('native');
const { write, path } = space;
const hideGmsh = () => Object.assign(process.env, { PATH: '', MOR_GMSH: '' });
const gmsh = (geo, ...args) => {
  execFileSync(GMSH!, [geo, ...args, '-o', path('direct.msh')], { env: environmentFor(GMSH!) });
  return readMsh(readFileSync(path('direct.msh')));
};

testGeometries(space);

test("the mesh equals that of Gmsh's own command line, also from the cache and with no Gmsh", async () => {
  const geo = write('block.geo', BLOCK);
  const { nodes, blocks, groups } = gmsh(geo, '-3', '-order', '2', '-clmax', '0.7');
  for (let run = 0; run < 2; run++) {
    const mesh = await loadMesh(geo, { size: 0.7, order: 2, dimension: 3 });
    expect([mesh.nodes, mesh.blocks, mesh.groups, mesh.source]).toEqual([nodes, blocks, groups, geo]);
    hideGmsh();
  }
  await expect(loadMesh(geo, { size: 0.8, order: 2, dimension: 3 })).rejects.toThrow(/needs Gmsh.* Install it: \w+/);
});

test.each([
  ['-format msh22 -bin -save_parametric', 'Recombine Surface{1};', 'quad9'],
  ['-format msh41 -bin -save_parametric', 'Recombine Surface{1}; Mesh.SecondOrderIncomplete = 1;', 'quad8'],
  ['-format msh41 -part 3', '', 'tri6'],
])('what Gmsh writes with %s is read', (flags, extra, type) => {
  const mesh = gmsh(write('a.geo', `${plate()}${extra}\n`), '-2', '-order', '2', ...flags.split(' '));
  expect(mesh.blocks.map((block) => block.type)).toContain(type);
  expect(mesh.restrictTo('body').measure()).toBeCloseTo(2, 12);
  const side = mesh.groupNodes('côté gauche');
  expect(Array.from(side, (node) => mesh.nodes[2 * node])).toEqual(Array(side.length).fill(0));
});

test('two runs at once share the cache, and a damaged entry is made again', async () => {
  const geo = write('a.geo', plate());
  const [first] = await Promise.all([loadMesh(geo), loadMesh(geo)]);
  const entries = readdirSync(path('cache/meshes'));
  expect(entries).toHaveLength(1);
  const entry = path(`cache/meshes/${entries[0]}`);
  const whole = readFileSync(entry);
  writeFileSync(entry, Buffer.from(whole).fill(1, 200, 208));
  expect((await loadMesh(geo)).nodes).toEqual(first.nodes);
  expect(readFileSync(entry).equals(whole)).toBe(true);
});

test('a cache that cannot be written is passed over', async () => {
  process.env.MOR_CACHE = write('a file', '');
  expect((await loadMesh(write('a.geo', plate()))).measure()).toBeCloseTo(2, 12);
});

test('a geometry that overrides the size says so, on a cache hit too', async () => {
  const geo = write('a.geo', `${plate()}Mesh.MeshSizeMax = 1; Mesh.MshFileVersion = 1;`);
  const warnings: string[] = [];
  for (let run = 0; run < 2; run++) await loadMesh(geo, { size: 0.1, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual(
    Array(2).fill(expect.stringContaining(`${geo}: it sets Mesh.MeshSizeMax = 1, which overrides`)),
  );
});

test('files that include each other are named', async () => {
  write('b.geo', 'Include "a.geo";');
  await expect(loadMesh(write('a.geo', 'Include "b.geo";'))).rejects.toThrow(/a.geo: .* includes itself/);
});

test('sizes set at points are held to the limit too', async () => {
  const geo = write('a.geo', `${plate()}MeshSize{1:4} = 2e-5;`);
  await expect(loadMesh(geo)).rejects.toThrow(/its element sizes would give .* billion/);
});

test('a .msh file is read, raised in order if asked, and checked for its dimension', async () => {
  const file = write('a.MSH', msh(SQUARE));
  expect((await loadMesh(file, { order: 2 })).nodeCount).toBe(13);
  await expect(loadMesh(file, { dimension: 3 })).rejects.toThrow(/is 2D, where 3D was asked for/);
});

test('wrong paths and settings are named', async () => {
  const geo = write('a.geo', plate());
  await expect(loadMesh(path('b.geo'))).rejects.toThrow(/b.geo: cannot read it: no such file/);
  await expect(loadMesh('part.txt')).rejects.toThrow(/expected a Gmsh geometry/);
  await expect(loadMesh('part.BDF')).rejects.toThrow(/a Nastran deck \(.bdf\) is not supported. Convert it with: gmsh/);
  await expect(loadMesh(geo, { size: 0 })).rejects.toThrow(/positive number, not 0/);
  await expect(loadMesh(geo, { order: 3 })).rejects.toThrow(/1 or 2, not 3/);
  process.env.MOR_GMSH = path('nothing');
  await expect(loadMesh(geo)).rejects.toThrow(/MOR_GMSH is .* not a program/);
  process.env.MOR_MESHER = 'nativ';
  await expect(loadMesh(geo)).rejects.toThrow(/MOR_MESHER .* Did you mean "native"/);
});

test('the wheel in the cache folder is found, and runs with the Python beside it', async () => {
  hideGmsh();
  chmodSync(write('cache/gmsh/bin/gmsh', '#!/usr/bin/env python\n'), 0o755);
  chmodSync(write('cache/gmsh/bin/python', '#!/bin/sh\necho 4.15.2\n'), 0o755);
  expect((await findMeshers()).native).toEqual({ path: path('cache/gmsh/bin/gmsh'), version: '4.15.2' });
});

test('findMeshers reports native Gmsh only where it is', async () => {
  expect((await findMeshers()).native).toEqual({ path: GMSH, version: expect.stringMatching(/^\d+\.\d+/) });
  hideGmsh();
  expect((await findMeshers()).native).toBeUndefined();
});
