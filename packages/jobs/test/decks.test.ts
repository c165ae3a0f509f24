import { expect, test } from '@jest/globals';
import { readZip } from '@mor/linalg';
import { BAR } from '../../mesh/test/files.js';
import { runInMemory } from './memory.js';

const SETS = `*NSET, NSET=End
20, 30, 60, 70
*NSET, NSET=Rollers
1, 2, 20, 5, 6, 60
*NSET, NSET=Cut
2, 3, 6, 7
*NSET, NSET=Held
Wall, Cut
`;

async function run(rest, mesh = '') {
  const notes = [];
  const job = `mesh = { file = "bar.inp"${mesh} }\n${rest}`;
  const files = { 'job.toml': job, 'bar.inp': BAR.replaceAll('C3D8', 'C3D8R') + SETS };
  const { summary, files: results } = await runInMemory(files, { onNote: (note) => notes.push(note) });
  return { summary, notes, results };
}

test.each([1, 2])(
  'a deck in plane strain follows Hooke at order %i, and the run says what was not read',
  async (order) => {
    const { summary, notes, results } = await run(
      `physics = { kind = "elasticity" }
material = [{ group = "Near", E = 100, nu = 0.25 }, { group = "Far", E = 100, nu = 0.25 }]
boundary = [
  { group = "Wall", ux = 0 }, { group = "Rollers", uy = 0 }, { group = "All", uz = 0 },
  { group = "End", force = [3, 0, 0] }, { group = "Tip", pressure = 1 },
]
outputs = { stretch = { mean = "ux", group = "End" }, across = { value = "szz", at = [0.3, 0.4, 0.5] } }`,
      `, order = ${order}`,
    );
    expect(summary.outputs.stretch).toBeCloseTo((2 * 2 * (1 - 0.25 ** 2)) / 100, 12);
    expect(summary.outputs.across).toBeCloseTo(0.5, 10);
    // The solution is linear, so cells of one order more give the same, if the node sets still hold all that they did.
    expect(summary.accuracy.stretch.mesh).toBeLessThan(1e-7);
    expect(summary.warnings).toEqual([]);
    expect(JSON.parse(new TextDecoder().decode(readZip(results['model.mor']).get('manifest.json'))).formatVersion).toBe(
      2,
    );
    expect(notes.join('\n')).toMatch(
      /Materials, supports, loads and steps come from the job[^]*C3D8R is solved as the plain/,
    );
  },
);

test('a support holds the nodes of its set that are on no facet of the boundary', async () => {
  const { summary } = await run(
    `physics = { kind = "heat" }
material = [{ conductivity = 2 }]
boundary = [{ group = "Held", temperature = 10 }, { group = "Tip", flux = 6 }]
outputs = { end = { mean = "u", group = "End" }, inside = { value = "u", at = [0.5, 0.5, 0.5] } }`,
    ', order = 2',
  );
  expect(summary.outputs.end).toBeCloseTo(13, 10);
  expect(summary.outputs.inside).toBeCloseTo(10, 10);
});

test('a total on a node set without facets is shared equally by its nodes', async () => {
  const { summary } = await run(
    `physics = { kind = "heat" }
material = [{ conductivity = 2 }]
boundary = [{ group = "Wall", temperature = 0 }, { group = "Cut", power = 8 }]
outputs = { end = { mean = "u", group = "End" } }`,
    ', estimate = false',
  );
  expect(summary.outputs.end).toBeCloseTo(4, 10);
});

test('a tolerance of the mesh is refused by the name of the cells', async () => {
  const job = `physics = { kind = "heat" }
material = [{ conductivity = 2, source = 1 }]
boundary = [{ group = "Wall", temperature = 0 }, { group = "Rollers", temperature = 0 }]
outputs = { end = { mean = "u", group = "End" } }`;
  await expect(run(job, ', tolerance = 1e-6')).rejects.toThrow(/hex27/);
});
