import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { loadMesh } from '@mor/mesh/node';
import { integrate, useFolder } from './helpers.js';

const corpus = process.env.MOR_CORPUS;
if (!corpus) throw new Error('Set MOR_CORPUS to the folder of the corpus.');
const expected: [string, { order: number; measure: number }][] = Object.entries(
  JSON.parse(readFileSync(join(corpus, 'meshes', 'expected.json'), 'utf8')),
);
useFolder('native');

test.each(expected.filter(([, { order }]) => order <= 2))(
  '%s is read as Gmsh reads it',
  async (name, { measure, ...facts }) => {
    const mesh = await loadMesh(join(corpus, 'meshes', name));
    const groups = mesh.groups
      .filter((group) => group.name !== '')
      .map(({ dimension, tag, name }) => ({ dimension, tag, name }));
    expect({
      dimension: mesh.dimension,
      order: mesh.order,
      nodes: mesh.nodeCount,
      cells: mesh.cellCount,
      groups,
    }).toEqual(facts);
    expect(mesh.measure() / measure).toBeCloseTo(1, 10);
    expect(integrate(mesh, mesh.boundary(), (x, normal) => x[0] * normal[0]) / measure).toBeCloseTo(1, 10);
  },
);

test.each(expected.filter(([, { order }]) => order > 2))('%s is refused by name', async (name) => {
  await expect(loadMesh(join(corpus, 'meshes', name))).rejects.toThrow(/:\d+: \w+ of order 3 .* not supported/);
});

// The counts are those of Gmsh 4.8.4 on its own command line.
test.each([
  ['Hole_3', 2, 0.25, 2015],
  ['Square', 2, 2, 44],
  ['Cube_hole', 3, 0.25, 17313],
])('%s.geo in %iD at size %d has %i nodes', async (name, dimension, size, nodes) => {
  const path = join(corpus, 'neurom-jobs', 'Geometries', `${name}.geo`);
  expect((await loadMesh(path, { size, order: 1, dimension })).nodeCount).toBe(nodes);
});
