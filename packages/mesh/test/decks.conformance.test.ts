import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { loadMesh } from '@mor/mesh/node';
import { integrate } from './helpers.js';

const corpus = process.env.MOR_CORPUS;
if (!corpus) throw new Error('Set MOR_CORPUS to the folder of the corpus.');
const folder = join(corpus, 'decks');
const expected = Object.entries(JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')));

// prettier-ignore
const MESHIO_NAMES = {
  tri3: 'triangle', quad4: 'quad', tet4: 'tetra', tet10: 'tetra10',
  hex8: 'hexahedron', hex20: 'hexahedron20', prism6: 'wedge', prism15: 'wedge15',
};

test.each(expected)('%s has the cells that are expected, and they close', async (name, facts) => {
  const warnings = [];
  const mesh = await loadMesh(join(folder, name), { glue: false, onWarning: (text) => warnings.push(text) });
  const types = mesh.blocks.map(({ type }) => MESHIO_NAMES[type]).sort();
  expect({ dimension: mesh.dimension, nodes: mesh.nodeCount, cells: mesh.cellCount, types }).toEqual(facts);
  expect(integrate(mesh, mesh.boundary(), (x, normal) => x[0] * normal[0]) / mesh.measure()).toBeCloseTo(1, 10);
  expect(warnings).toEqual([]);
});

test('the surfaces of the two halves of a unit cube are its flat sides', async () => {
  const mesh = await loadMesh(join(folder, 'abaqusreader_tet4.inp'));
  const sides = { UPPER_TOP: 1, LOWER_BOTTOM: 1, UPPER_TO_LOWER: 1, UPPER_SYM13: 0.5, LOWER_SYM23: 0.5 };
  for (const [name, area] of Object.entries(sides)) {
    const vector = [0, 1, 2].map((k) => integrate(mesh, mesh.orientOutward(name), (_, normal) => normal[k]));
    expect(Math.hypot(...vector)).toBeCloseTo(area, 9);
  }
});
