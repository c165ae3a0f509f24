import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from '@jest/globals';
import { runStudy } from '@mor/jobs';
import { nodeHost } from '@mor/jobs/node';
import { runInMemory } from '../memory.js';
import { grid } from '../physics/jobs.js';
import { at, filesOf, heat, mean, PROBLEMS, solid } from './exact-cases.mjs';

const folder = mkdtempSync(join(tmpdir(), 'mor-refine-'));
process.env.MOR_CACHE = join(folder, 'cache');
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs a job on a geometry. An order that is undefined is left out. */
function runOnGeometry(problem, order, size, more) {
  for (const [name, text] of Object.entries(filesOf(problem, order, size, more)))
    writeFileSync(join(folder, name), text.replace(' order = undefined,', ''));
  return runStudy(join(folder, 'job.toml'), nodeHost);
}

/** Runs a job on a mesh file, in a host like a browser's. */
const runOnMesh = (mesh, keys, job, outputs = '') =>
  runInMemory({ 'part.msh': mesh, 'job.toml': `mesh = { file = "part.msh", ${keys} }\n${job}\n[outputs]\n${outputs}` });

const strip = (cells, corner = [1, 0.25]) =>
  grid(
    corner.map(() => 0),
    corner,
    cells,
    { gridType: 'tria', order: 1 },
  );
const errorOf = (value, exact) => Math.abs(value / exact - 1);

describe('a geometry', () => {
  test.each([
    ['NAFEMS LE1', 0.15],
    ['NAFEMS LE10', 0.125],
  ])(
    '%s comes within 1 %%, and meets a tolerance that three times the unknowns of one size miss',
    async (name, size) => {
      const [, exact] = PROBLEMS[name].outputs.stress;
      const { summary, surrogate, toleranceMissed } = await runOnGeometry(
        PROBLEMS[name],
        undefined,
        1,
        ', tolerance = 0.005',
      );
      expect([toleranceMissed, surrogate.data.mesh.order, summary.warnings]).toEqual([false, 2, []]);
      expect(errorOf(summary.outputs.stress, exact)).toBeLessThan(0.01);
      expect(summary.accuracy.stress.mesh).toBeLessThan(0.005 * Math.abs(summary.outputs.stress));

      // Some uniform meshes are right by luck. The manual gives the whole series.
      const uniform = (await runOnGeometry(PROBLEMS[name], 2, size, ', estimate = false')).summary;
      expect(uniform.dofs).toBeGreaterThan(3 * summary.dofs);
      expect(errorOf(uniform.outputs.stress, exact)).toBeGreaterThan(0.005);
    },
  );

  test("Lamé's tube, from structured quadrangles, gets new nodes on its circles", async () => {
    const { tube } = PROBLEMS;
    const geo = `${tube.geo} Transfinite Curve{1:4} = 4; Transfinite Surface{1}; Recombine Surface{1};`;
    const { summary, surrogate } = await runOnGeometry({ ...tube, geo }, 2, 1, ', tolerance = 0.003');
    for (const [name, [, exact]] of Object.entries(tube.outputs))
      expect(errorOf(summary.outputs[name], exact)).toBeLessThan(0.003);
    const { mesh } = surrogate.data;
    const radii = [...mesh.groupNodes('inner')].map((node) =>
      Math.hypot(...mesh.nodes.subarray(2 * node, 2 * node + 2)),
    );
    expect(radii.length).toBeGreaterThan(7);
    for (const radius of radii) expect(radius).toBeCloseTo(1, 9);
  });
});

describe('a mesh file', () => {
  /** A source in a layer of width 1 / m at the insulated end, and the temperature of that end. */
  const layer = heat('conductivity = 1, source = "m ** 2 * exp(-m * x)"', '{ group = "right", temperature = 0 }');
  const exact = (m) => m - 1 + Math.exp(-m);

  test.each([
    ['triangles', strip([2, 1]), [0, 0.1]],
    ['tetrahedra', strip([4, 1, 1], [1, 0.25, 0.25]), [0, 0.1, 0.1]],
  ])('of %s meets the tolerance all over the range', async (_, mesh, point) => {
    const job = `${layer}\nparameters = { m = { range = [2, 30], default = 2 } }`;
    const { surrogate, summary } = await runOnMesh(mesh, 'tolerance = 0.001', job, `end = ${at('u', ...point)}`);
    expect(summary.refinement.met).toBe(true);
    expect(summary.refinement.levels.length).toBeGreaterThan(1);
    for (const m of [2, 11, 30]) expect(errorOf(surrogate.outputs({ m }).end, exact(m))).toBeLessThan(0.001);
  });

  test('is refined for the skin of a transient', async () => {
    const job = `${heat('conductivity = 1, capacity = 1', '{ group = "left", flux = 1 }')}\ntime = { end = 0.001, steps = 10 }`;
    const { summary } = await runOnMesh(strip([4, 1]), 'tolerance = 0.005', job, `skin = ${mean('u', 'left')}`);
    // On a half-space, n implicit Euler steps give 2 n √Δt C(2n, n) / 4ⁿ.
    expect(errorOf(summary.outputs.skin, (20 * 0.01 * 184756) / 4 ** 10)).toBeLessThan(0.005);
  });

  test('is refined for a nonlinear law', async () => {
    // With ν = 0, St Venant and Kirchhoff's law gives P = E λ (λ² - 1) / 2. The load is that of λ = 1 + 0.2 exp(-10 x).
    const stretch = '(1 + 0.2 * exp(-10 * x))';
    const material = `E = 1, nu = 0, body_force = ["(3 * ${stretch} ** 2 - 1) * exp(-10 * x)", 0]`;
    const job = solid('strain', material, '{ group = "left", displacement = [0, 0] }').replace(
      ' }',
      ', law = "saint-venant-kirchhoff" }',
    );
    const { summary } = await runOnMesh(strip([2, 1]), 'tolerance = 0.002', job, `stress = ${at('sxx', 0.1, 0.1)}`);
    const force = (x) => ((1 + 0.2 * Math.exp(-10 * x)) * ((1 + 0.2 * Math.exp(-10 * x)) ** 2 - 1)) / 2;
    expect(errorOf(summary.outputs.stress, force(0.1) - force(1))).toBeLessThan(0.002);
  });

  test('without outputs is judged by its largest difference and its energy', async () => {
    const { summary } = await runOnMesh(strip([2, 1]), 'tolerance = 0.0001', layer.replaceAll(/\bm\b/g, '20'));
    expect(errorOf(summary.accuracy.largest_difference.value, exact(20))).toBeLessThan(1e-4);
    // -½ ∫ u'² with u' = -m (1 - exp(-m x)), over a width of ¼.
    expect(errorOf(summary.energy, -(400 - 40 + 10) / 8)).toBeLessThan(1e-4);
  });

  test('gives up at max_unknowns, with results', async () => {
    const job = layer.replaceAll(/\bm\b/g, '20');
    const result = await runOnMesh(
      strip([2, 1]),
      'tolerance = 1e-8, max_unknowns = 150',
      job,
      `end = ${at('u', 0, 0.1)}`,
    );
    expect(result.toleranceMissed).toBe(true);
    expect(result.summary.dofs).toBeLessThanOrEqual(150);
    expect(result.summary.warnings).toEqual([
      expect.stringMatching(/job.toml:1: .*not met.*"end".*max_unknowns = 150/),
    ]);
    expect(errorOf(result.surrogate.outputs().end, exact(20))).toBeLessThan(0.01);
  });

  test('is not refined for a singular stress, and says so', async () => {
    const job = solid(
      'stress',
      'E = 1e5, nu = 0.3',
      '{ group = "left", displacement = [0, 0] }, { group = "right", traction = [0, -1] }',
    );
    const result = await runOnMesh(strip([8, 2]), 'tolerance = 0.01', job, `root = ${at('sxx', 0, 0.25)}`);
    expect([result.toleranceMissed, result.summary.refinement.levels.length]).toEqual([true, 1]);
    expect(result.summary.warnings[0]).toMatch('no mesh settles "root"');
  });

  test.each([
    ['tolerance = 1e-6', /job.toml:1: .*cannot refine the quad9 cells/],
    ['tolerance = 0.01, estimate = false', /job.toml:1: .*Remove one of the two/],
    ['max_unknowns = 100', /job.toml:1: .*limits mesh.tolerance/],
  ])('of quadrangles refuses %s', async (keys, message) => {
    const mesh = grid([0, 0], [1, 0.25], [2, 1]);
    await expect(runOnMesh(mesh, keys, layer.replaceAll(/\bm\b/g, '20'))).rejects.toThrow(message);
  });
});
