import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { at, box, filesOf, heat, mean, mirrors, PROBLEMS, quarterRing, rectangle, solid } from './exact-cases.mjs';
import { runFiles } from './run.js';

const GEOMETRIES = new URL('../../../../apps/cli/examples/Geometries/', import.meta.url);

const run = (problem, order, size, more) => runFiles(filesOf(problem, order, size, more));

/** Each output is off by no more than three times what the model states, which is no more than five times the error. */
function expectHonest({ surrogate }, exact, mu = surrogate.defaults()) {
  const values = surrogate.outputs(mu);
  const errors = surrogate.outputErrors(mu);
  for (const [name, value] of Object.entries(exact)) {
    const ratio = errors[name].mesh / Math.abs(values[name] - value);
    expect({ name, ratio, isHonest: ratio > 1 / 3 && ratio < 5 }).toEqual({ name, ratio, isHonest: true });
  }
}

const coarseWarning = ({ summary }) => summary.warnings.find((warning) => warning.includes('mesh is too coarse'));

describe('a mesh that is too coarse', () => {
  const bar = {
    geo: box([200, 4, 20]),
    job: `parameters = { E = { range = [70e3, 210e3], default = 210e3 }, F = { range = [10, 100], default = 50 } }
${solid('', 'E = "E", nu = 0.3', '{ group = "x0", displacement = [0, 0, 0] }, { group = "x1", traction = [0, "-F / 80", 0] }')}`,
    outputs: { sag: mean('uy', 'x1'), stress: at('sxx', 100, 4, 10) },
  };

  test('one linear cell through a flat bar', async () => {
    const result = await run(bar, 1, 5);
    // The sag is that of CalculiX at order 2, and the stress M / W.
    expectHonest(result, { sag: -5.89, stress: 93.75 });
    expectHonest(result, { sag: -5.89 * 6, stress: 187.5 }, { E: 70e3, F: 100 });
    expect(coarseWarning(result)).toMatch(/"sag" is off by about .*"stress" is off by about .*mesh\.order = 2/);
  });

  test.each([
    ['triangles', ''],
    [
      'quadrangles',
      'Transfinite Curve{1, 3} = 8; Transfinite Curve{2, 4} = 16; Transfinite Surface{1}; Recombine Surface{1};',
    ],
  ])('%s that lock, all over the range of ν', async (_, more) => {
    const result = await run(
      {
        geo: quarterRing([10, 10], [20, 20], more),
        job: `parameters = { nu = { range = [0.45, 0.4999], default = 0.499 } }
${solid('strain', 'E = 5, nu = "nu"', `${mirrors('xy')}, { group = "inner", pressure = 0.1 }`)}`,
        outputs: { widening: at('ux', 10, 0), radial: at('sxx', 10, 0), hoop: at('syy', 10, 0) },
      },
      1,
      1.5,
    );
    for (const nu of [0.45, 0.499, 0.4999])
      expectHonest(result, { widening: ((1 + nu) * (5 - 2 * nu)) / 15, radial: -0.1, hoop: 1 / 6 }, { nu });
    expect(coarseWarning(result)).toMatch(/"radial" is off by many times its size/);
  });

  test('the mean shear on a wall, which equilibrium gives', async () => {
    const beam = {
      geo: rectangle(100, 10),
      job: solid(
        'stress',
        'E = 210e3, nu = 0.3',
        '{ group = "side4", displacement = [0, 0] }, { group = "side2", traction = [0, -5.5] }',
      ),
      outputs: { shear: mean('sxy', 'side4') },
    };
    const result = await run(beam, 2, 5);
    expectHonest(result, { shear: -5.5 });
    expect(coarseWarning(result)).toMatch(/"shear" is off by about/);
    expect(result.summary.accuracy.shear.singular).toBe(false);
  });

  test('the stress at the hole of the bracket, without the small cells of the example', async () => {
    const [geo] = readFileSync(new URL('Bracket.geo', GEOMETRIES), 'utf8').split('// The stress at the top');
    const job = solid(
      '',
      'E = 140e3, nu = 0.3',
      '{ group = "wall", displacement = [0, 0, 0] }, { group = "tip", traction = [0, -5.5, 0] }',
    );
    const result = await run({ geo, job, outputs: { hole: at('von_mises', 32, 55.2, 15) } }, 2, 6);
    // CalculiX gives 36.20 and 36.45 with cells of 0.35 and 0.15 at that point.
    expectHonest(result, { hole: 36.5 });
    expect(coarseWarning(result)).toMatch(/"hole" is off by about/);
  });

  test('a job with no outputs is judged by its largest displacement and its energy', async () => {
    const job = solid(
      'stress',
      'E = 1e6, nu = 0',
      '{ group = "side4", displacement = [0, 0] }, { group = "side2", traction = ["y - 0.5", 0] }',
    );
    const { summary, surrogate } = await run({ geo: rectangle(10, 1), job }, 1, 0.5);
    // In pure bending the curvature is 1 / E.
    const error = Math.hypot(50e-6, 5e-6) - Math.max(...surrogate.field('u'));
    expect(summary.accuracy.largest_displacement.mesh / error).toBeCloseTo(1.25, 1);
    expect(coarseWarning({ summary })).toMatch(/the largest displacement is off .* the energy is off/);
  });
});

describe('the estimate is the same', () => {
  const { tube } = PROBLEMS;
  const exact = { widening: tube.outputs.widening[1], hoop: tube.outputs.hoop[1] };
  const varied = (more) =>
    `parameters = { nu = { range = [0.2, 0.4], default = 0.3 } }\n${more}\n${tube.job.replace('0.3', '"nu"')}`;

  test.each(['pgd', 'greedy', 'pod', 'pod-nn', 'preconditioned'])('for the method %s', async (method) => {
    expectHonest(await run({ ...tube, job: varied(`reduction = { method = "${method}" }`) }, 1, 0.25), exact);
  });

  test('where the richer model starts from the basis of the job', async () => {
    const { sphere } = PROBLEMS;
    const job = `parameters = { nu = [0.2, 0.45] }\n${sphere.job.replace('0.3', '"nu"')}`;
    const result = await run({ ...sphere, job }, 1, 0.3);
    for (const nu of [0.2, 0.45]) expectHonest(result, { widening: (1 - 2 * nu + 4 * (1 + nu)) / 7000 }, { nu });
  });

  test('for a nonlinear law under a small load', async () => {
    const job = tube.job.replace('"elasticity"', '"elasticity", law = "neo-hookean"');
    expectHonest(await run({ ...tube, job }, 1, 0.4), exact);
  });

  test('in kelvin as in degrees Celsius', async () => {
    const errorAt = async (level) => {
      const job = `parameters = { h = [1, 100] }
${heat('conductivity = 5, source = 1', `{ group = "side4", temperature = ${level} }, { group = "side1", convection = { h = "h", ambient = ${level} } }`)}`;
      const { summary } = await run({ geo: rectangle(1, 1), job, outputs: { u: at('u', 0.5, 0.5) } }, 2, 0.3);
      return summary.accuracy.u.mesh;
    };
    expect((await errorAt(293.15)) / (await errorAt(0))).toBeCloseTo(1, 1);
  });
});

describe('what is not known', () => {
  const files = filesOf(PROBLEMS.tube, 1, 0.4);

  test('is null when the estimate is turned off', async () => {
    const { summary, page } = await run(PROBLEMS.tube, 1, 0.4, ', estimate = false');
    expect([summary.accuracy.hoop.mesh, page.verdict, summary.warnings]).toEqual([null, undefined, []]);
  });

  test('a job that has too little memory for the estimate keeps its model', async () => {
    const { summary, files: written } = await runFiles(files, { host: { memory: 1e5 } });
    expect(summary.accuracy.hoop.mesh).toBeNull();
    expect(summary.warnings).toEqual([expect.stringMatching(/error of the mesh is unknown.*too much memory/)]);
    expect(written['model.mor'].length).toBeGreaterThan(0);
  });

  test('a mesh file is taken for the geometry, and the run says so', async () => {
    const mesh = readFileSync(new URL('Plate_order_1_0.5.msh', GEOMETRIES));
    const job = `mesh = { file = "part.msh" }\n${heat('conductivity = 1, source = 1', '{ group = 111, temperature = 0 }')}`;
    const notes = [];
    const { summary } = await runFiles({ 'part.msh': mesh, 'job.toml': job }, { onNote: (note) => notes.push(note) });
    expect(summary.accuracy.largest_difference.mesh).toBeGreaterThan(0);
    expect(notes).toContainEqual(expect.stringMatching(/^part\.msh holds no geometry/));
  });

  test('a column that buckles only on the richer mesh is reported', async () => {
    // Euler's load is 0.56.
    const job = `parameters = { f = [0, 0.8] }
${solid('strain', 'E = 1000, nu = 0.3', '{ group = "side4", displacement = [0, 0] }, { group = "side2", traction = ["-f", 0] }')}`;
    const column = { geo: rectangle(20, 1), job: job.replace('"elasticity"', '"elasticity", law = "neo-hookean"') };
    const { summary } = await run({ ...column, outputs: { u: at('ux', 20, 0.5) } }, 1, 1);
    expect(summary.warnings).toContainEqual(expect.stringMatching(/no stable equilibrium .* can hide buckling/));
  });
});
