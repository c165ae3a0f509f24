import { describe, expect, test } from '@jest/globals';
import { writeMsh } from '@mor/mesh';
import { loadMesh } from '@mor/mesh/node';
import { project, rectangle } from './project.js';

const NAMELESS = rectangle(4, 1).replace(/Physical.*/g, '');
const BOX = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 4, 1, 1};';

/** Two materials in series, between the temperatures 0 and 1. Their interface is at x = 2. */
const conduction = (groups, mesh = 'file = "part.geo"\nsize = 0.5') => `[mesh]
${mesh}
[physics]
kind = "heat"
[groups]
${groups}
[[material]]
conductivity = 1
[[boundary]]
group = "cold"
temperature = 0
[[boundary]]
group = "hot"
flux = 3
[outputs]
end = { mean = "u", group = "hot" }
`;
const BY_POSITION = 'cold = { boundary = "x == 0" }\nhot = { boundary = "x >= 4" }';
const BY_TAG = 'cold = { faces = [4] }\nhot = { faces = [2] }';
const run = async (job, files) => (await project({ 'job.toml': job, 'part.geo': NAMELESS, ...files }).run()).summary;

describe('a flux of 3 through a length of 4 gives a rise of 12', () => {
  test.each([
    ['by position', BY_POSITION, NAMELESS],
    ['by tag', BY_TAG, NAMELESS],
    ['by tags that are in no physical group', BY_TAG, `${NAMELESS}Physical Surface("body") = {1};`],
    ['in place of a group of the same name', BY_TAG, rectangle(4, 1).replace('"top"', '"hot"')],
    ['by nodes, which fill facets', BY_POSITION.replaceAll('boundary', 'nodes'), BOX],
    ['by tag in 3D', 'cold = { faces = [1] }\nhot = { faces = [2, 2] }', BOX],
    ['within rounding', 'cold = { boundary = "x == 1e-7" }\nhot = { boundary = "not x < 4.000001" }', NAMELESS],
  ])('%s', async (_, groups, geometry) => {
    const { outputs, warnings } = await run(conduction(groups), { 'part.geo': geometry });
    expect(outputs.end).toBeCloseTo(12, 8);
    expect(warnings).toEqual([]);
  });

  test('by the tags of the parts as they were before they were glued', async () => {
    const geometry = `${BOX.replace('4, 1, 1', '2, 1, 1')} Box(2) = {2, 0, 0, 2, 1, 1}; MeshSize{PointsOf{Volume{2};}} = 0.3;`;
    const job = conduction(
      'cold = { faces = [1] }\nhot = { faces = [8] }',
      'file = "part.geo"\nsize = 0.5\nglue = true',
    );
    expect((await run(job, { 'part.geo': geometry })).outputs.end).toBeCloseTo(12, 8);
  });

  test('by the tags of an MSH 2.2 file', async () => {
    const msh = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 4 0 0\n3 4 1 0\n4 0 1 0\n$EndNodes
$Elements\n3\n1 1 2 0 2 2 3\n2 1 2 0 4 4 1\n3 3 2 0 1 1 2 3 4\n$EndElements\n`;
    expect((await run(conduction(BY_TAG, 'file = "part.msh"'), { 'part.msh': msh })).outputs.end).toBeCloseTo(12, 8);
  });

  test.each(['geo', 'msh'])('a .%s file in millimetres, with a scale', async (kind) => {
    const { path, run, write } = project({ 'part.geo': rectangle(4000, 1000) });
    write('part.msh', writeMsh(await loadMesh(path('part.geo'), { size: 500 })));
    write(
      'job.toml',
      conduction(BY_POSITION, `file = "part.${kind}"\nscale = 0.001${kind === 'geo' ? '\nsize = 0.5' : ''}`),
    );
    const { outputs, cells } = (await run()).summary;
    expect(outputs.end).toBeCloseTo(12, 8);
    expect(cells).toBeGreaterThanOrEqual(32);
  });
});

test('cells take a material, and a point takes an output', async () => {
  const groups = `${BY_POSITION}\nright = { cells = "x > 2" }\nmiddle = { point = [2.01, 0] }`;
  const job = `${conduction(groups)}mid = { mean = "u", group = "middle" }\n[[material]]\ngroup = "right"\nconductivity = 6`;
  const geometry = `${NAMELESS}Transfinite Curve{1, 3} = 9; Transfinite Curve{2, 4} = 3; Transfinite Surface{1};`;
  const { outputs } = await run(job, { 'part.geo': geometry });
  expect([outputs.mid, outputs.end]).toEqual([expect.closeTo(6, 8), expect.closeTo(7, 8)]);
});

test('a set of nodes that fills no facets still holds the nodes between them on a richer mesh', async () => {
  // The stray node is given the exact temperature, so the mesh has no error.
  const groups = BY_POSITION.replace('boundary = "x == 0"', 'nodes = "x == 0 or (x == 2 and y == 0)"');
  const { outputs, accuracy } = await run(conduction(groups).replace('temperature = 0', 'temperature = "3 * x"'));
  expect(outputs.end).toBeCloseTo(12, 8);
  expect(accuracy.end.mesh).toBeLessThan(1e-3);
});

test.each([
  ['boundary = "x == 4.01"', /job\.toml:8: group "hot" is empty.*The nearest are at x = 4, y from 0 to 1\./],
  ['cells = "x > 100"', /group "hot" is empty.*The mesh fills x from 0 to 4, y from 0 to 1/],
  ['boundary = "x - 4"', /job\.toml:8: "x - 4" is no condition/],
  ['boundary = "x == L"', /job\.toml:8: .*"L"/],
  ['faces = [9]', /names face 9.*4 faces have tags from 1 to 4/],
  ['point = [400, 0]', /far from the mesh, whose nearest node is at \(4, 0\)/],
  ['point = [4]', /has 1 coordinates\. Give 2/],
  ['faces = [2], nodes = "x == 4"', /job\.toml:8: group "hot" must have just one of/],
])('{ %s } is refused', async (entry, message) => {
  await expect(run(conduction(`cold = { faces = [4] }\nhot = { ${entry} }`))).rejects.toThrow(message);
});
