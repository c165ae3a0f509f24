import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { project } from './project.js';

// Norms and energies come from a separate linear finite element solver on SciPy, on the meshes of Gmsh 4.8.4.
// The two energies of config_2D are the exact one on its mesh, and the one that NeuROM reaches by moving nodes.

/** Runs one of the jobs that NeuROM ships, from a copy of their folder. */
async function run(name, edit) {
  if (!process.env.MOR_CORPUS) throw new Error('Set MOR_CORPUS to the folder that holds neurom-jobs.');
  const folder = project({}, { from: join(process.env.MOR_CORPUS, 'neurom-jobs') });
  for (const file of ['', ...readdirSync(folder.folder, { recursive: true })]) chmodSync(folder.path(file), 0o755);
  const job = `Configuration/${name}.toml`;
  if (edit) folder.write(job, edit(folder.read(job)));
  return { ...(await folder.run(job)), path: folder.path };
}

const normError = (surrogate, mu, expected) =>
  Math.abs(Math.sqrt(surrogate.solve(mu).reduce((sum, value) => sum + value * value, 0)) / expected - 1);

test.each([
  ['config', 69, 0.45738286935378153],
  ['config_2D_ROM', 2015, 3.180053496408543],
  ['config_3D_ROM', 17313, 368.8314101873919],
])(
  '%s has two modes, and is right to 1e-5',
  async (name, nodes, norm) => {
    const { summary, surrogate } = await run(name);
    expect(summary).toMatchObject({ nodes, modes: 2, warnings: [] });
    expect(summary.error.max).toBeLessThan(1e-5);
    expect(normError(surrogate, { E: 4e-3, theta: 1 }, norm)).toBeLessThan(1e-5);
  },
  600_000,
);

test('config_2D_ROM_NH says where its law loses stability, and is right elsewhere', async () => {
  const { summary, surrogate } = await run('config_2D_ROM_NH');
  expect(summary.warnings).toEqual([
    expect.stringMatching(/Default_E/),
    expect.stringMatching(/no stable equilibrium .* E is below 0\.000[1-4].* leaves out/),
  ]);
  expect(summary.error.max).toBeLessThan(5e-3);
  expect(normError(surrogate, { E: 5e-4, theta: 0 }, 2.70380177226537)).toBeLessThan(5e-3);
  expect(normError(surrogate, { E: 7e-4, theta: 2 }, 9.732323791022319)).toBeLessThan(5e-3);
});

test('config_1D has the error of its mesh', async () => {
  const { summary, surrogate } = await run('config_1D');
  const g = (x) => Math.exp(-Math.PI * (x - 2.5) ** 2) + 2 * Math.exp(-Math.PI * (x - 7.5) ** 2);
  const points = Float64Array.from({ length: 1000 }, (_, i) => (10 * i) / 999);
  const exact = points.map((x) => (g(x) - g(0) - ((g(10) - g(0)) * x) / 10) / 175 + 0.0005 * x);
  const error = Math.hypot(...surrogate.sample(points).map((u, i) => u - exact[i])) / Math.hypot(...exact);
  expect(summary.nodes).toBe(324);
  expect(error).toBeLessThan(3.1e-4);
  expect(summary.analytic.u / error).toBeCloseTo(1, 6);
});

test('config_1D_Mixed equals a dense least squares solution of its loss', async () => {
  const { surrogate } = await run('config_1D_Mixed');
  const [first, second] = surrogate.sample(Float64Array.of(2.5, 7.5));
  expect(first / 0.006954529324340568).toBeCloseTo(1, 8);
  expect(second / 0.015541212055815807).toBeCloseTo(1, 8);
});

test('config_2D runs as Linear, and its moving nodes lower the energy', async () => {
  const frozen = await run('config_2D', (text) => text.replace(/^\s*FrozenMesh\s*=\s*false/m, 'FrozenMesh = true'));
  expect(frozen.summary.energy).toBeCloseTo(0.94102355, 10);
  const { summary, surrogate, path } = await run('config_2D');
  expect(summary.warnings).toEqual([expect.stringMatching(/runs as Linear/)]);
  expect(summary.energy).toBeCloseTo(0.93012283, 6);
  expect(surrogate.data.mesh.measure()).toBeCloseTo(100 - 2 * Math.SQRT2 * 2.5 ** 2, 10);
  expect(readdirSync(path('out/Paraview'))).toEqual(['sol_u_end_training_detJ_ExportTest.vtk']);
});

test('config_3D, whose nodes all lie on the boundary, has the energy of its mesh', async () => {
  const { summary, surrogate, path } = await run('config_3D');
  expect(summary.energy).toBeCloseTo(0.9000079849797642, 10);
  expect(normError(surrogate, {}, 10.670920605471855)).toBeLessThan(1e-9);
  expect(readdirSync(path('out/Paraview/TimeSeries'))).toContain('solution_Cube_hole_free_0.vtk');
});
