import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { findMeshers, loadMesh } from '@mor/mesh/node';
import { testGeometries } from './geometry-suite.js';
import { BLOCK, integrate, plate, useFolder } from './helpers.js';

const space = useFolder('wasm');
const { write, path } = space;
const hideNative = () => Object.assign(process.env, { PATH: '', MOR_GMSH: '' });

const DISK = `Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Physical Curve("rim") = {1:4};
`;
const FIELD = `Field[1] = Distance; Field[1].CurvesList = {4};
Field[2] = MathEval; Field[2].F = "0.05 + F1 / 4"; Background Field = 2;
`;

const geometriesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.geo'))
    .map((name) => join(folder, name));
const files = [
  fileURLToPath(new URL('../../../apps/cli/examples/Geometries', import.meta.url)),
  ...(process.env.MOR_CORPUS ? [process.env.MOR_CORPUS] : []),
].flatMap(geometriesIn);
const needsOpenCascade = (file) => /^\s*SetFactory\("OpenCASCADE"\)/m.test(readFileSync(file, 'latin1'));
const named = (list) => list.map((file) => [basename(file), file]);

/** Both engines divide curves alike, so every measure agrees although interior nodes may not. */
async function compareEngines(file, options = {}) {
  const [wasm, native] = await Promise.all(
    (['wasm', 'native'] as const).map((engine) => loadMesh(file, { ...options, engine })),
  );
  const facts = (mesh) => [
    mesh.dimension,
    mesh.order,
    mesh.groups.map(({ dimension, tag, name }) => [dimension, tag, name]),
  ];
  expect(facts(wasm)).toEqual(facts(native));
  const measures = (mesh) => [mesh, ...mesh.groups].map(({ blocks }) => integrate(mesh, blocks, () => 1, 2));
  const expected = measures(native);
  measures(wasm).forEach((measure, i) => expect(measure / expected[i]).toBeCloseTo(1, 6));
  expect(wasm.nodeCount / native.nodeCount).toBeCloseTo(1, 1);
  return wasm;
}

testGeometries(space);

test.each([
  ['curved triangles', DISK, { size: 0.1, order: 2 }, Math.PI],
  ['quadrangles', `${plate()}Recombine Surface{1};`, { size: 0.1 }, 2],
  ['a size field', plate() + FIELD, {}, 2],
  ['tetrahedra', BLOCK, { size: 0.25, order: 2 }, 6],
])('the engines agree on %s', async (_, script, options, measure) => {
  expect((await compareEngines(write('a.geo', script), options)).measure()).toBeCloseTo(measure, 5);
});

test.each(named(files.filter((file) => !needsOpenCascade(file))))('the engines agree on %s', async (_, file) => {
  await compareEngines(file);
});

test.each([['a box', undefined], ...named(files.filter(needsOpenCascade))])(
  '%s needs OpenCASCADE, and goes to native Gmsh or gets the message',
  async (_, given) => {
    const file = given ?? write('box.geo', 'SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 2, 3};\n');
    await expect(loadMesh(file)).rejects.toThrow(/has no OpenCASCADE.* Install it/);
    await loadMesh(file, { engine: 'auto' });
    expect(readdirSync(path('cache/meshes'))).toEqual([expect.stringContaining('native')]);
  },
);

test("'auto' turns to native Gmsh for what only a run shows to be missing", async () => {
  const file = write('a.geo', `${BLOCK}Mesh.HighOrderOptimize = 1;\n`);
  expect((await loadMesh(file, { engine: 'auto', size: 1, order: 2 })).measure()).toBeCloseTo(6, 12);
  expect(readdirSync(path('cache/meshes'))).toEqual([expect.stringContaining('native')]);
});

test("'auto' meshes with no native Gmsh, and a script cannot reach the machine", async () => {
  hideNative();
  expect(await findMeshers()).toEqual({ wasm: { version: '4.8.4' } });
  const writer = write('a.geo', `${plate()}Printf("x") > "${path('written')}";\n`);
  expect((await loadMesh(writer, { engine: 'auto' })).measure()).toBeCloseTo(2, 12);
  const starter = write('b.geo', `${plate()}SystemCall "/bin/touch '${path('touched')}'";\n`);
  await expect(loadMesh(starter, { engine: 'auto' })).rejects.toThrow(/system call.* needs native Gmsh/);
  expect(['written', 'touched'].filter((name) => existsSync(path(name)))).toEqual([]);
});
