import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { BAR, CANTILEVER, neuromJob, STRIP } from './neurom-jobs.js';
import { examples, project } from './project.js';

const run = (...job) => neuromJob(...job).run();
const MOVING = { solver: { FrozenMesh: false } };

/** The first values of an array in a binary legacy VTK file. */
function vtkArray(file, name) {
  const bytes = readFileSync(file);
  const header = new RegExp(`\\n${name} (\\d+) \\d+ double\\n`).exec(bytes.toString('latin1'));
  return Array.from({ length: Number(header[1]) }, (_, i) =>
    bytes.readDoubleBE(header.index + header[0].length + 8 * i),
  );
}

describe('a bar', () => {
  // Linear elements are exact at their nodes, and g(7.5) = 2.
  const EXACT = 2 / 350 + 0.00375;

  test.each([
    ['newton', {}],
    ['lbfgs', { training: { optimizer: 'lbfgs' } }],
    ['adam + lbfgs', { training: { TwoStageTraining: true } }],
    ['weak form', { solver: { TrainingStrategy: 'Mixed' } }],
  ])('meets its formula by %s', async (method, changes) => {
    const { surrogate, summary } = await run(BAR, changes);
    expect(summary.method).toBe(method);
    expect(surrogate.sample(Float64Array.of(7.5))[0] / EXACT).toBeCloseTo(1, 7);
  });

  test('converges with Points_per_element under the trapezoidal rule', async () => {
    const error = async (Points_per_element) =>
      (await run(BAR, { solver: { IntegralMethod: 'Trapezoidal' }, training: { Points_per_element } })).summary.error
        .max;
    expect((await error(5)) / (await error(9))).toBeCloseTo(4, 0);
  });

  test('converges in the two-field form', async () => {
    const form = {
      solver: { TrainingStrategy: 'Mixed', IntegralMethod: 'None' },
      DirichletDictionryList_u: BAR.DirichletDictionryList,
    };
    const error = async (np) => (await run(BAR, form, { interpolation: { np, order_du: 2 } })).summary.analytic.du;
    expect(Math.log2((await error(101)) / (await error(201)))).toBeGreaterThan(2.7);
  });

  test('of the examples halves its error by moving nodes, and draws them', async () => {
    const { run: runExample, path, read } = project({}, { from: examples });
    const { summary } = await runExample('Configurations/bar.toml');
    expect(summary.analytic.u).toBeLessThan((await run(BAR, { geometry: { A: 1 } })).summary.analytic.u / 2);
    expect(summary.error.samples).toBe(0);
    const charts = ['Displacement', 'Gradient', 'Loss_Modes', 'Trajectories'].flatMap((name) => [
      `${name}.csv`,
      `${name}.svg`,
    ]);
    expect(readdirSync(path('out'))).toEqual(expect.arrayContaining(charts));
    expect(read('out/Displacement.csv')).toMatch(/^series,x,value\ncomputed,0,0\n/);
  });

  test('that is cut short says so', async () => {
    const { summary } = await run(BAR, { training: { TwoStageTraining: true, n_epochs_1: 3, n_epochs_2: 0 } });
    expect(summary.warnings).toEqual([expect.stringMatching(/was missed.*more epochs/)]);
  });
});

describe('a plate', () => {
  test.each([
    ['Linear', 0.01, 0.2],
    ['SaintVenntKirchhoff', 0.105 ** 2, 1.1 * 0.21],
    ['NeoHookean', 0.105 - Math.log(1.1), 1.1 - 1 / 1.1],
  ])('under the law %s has its energy and stress', async (Problem, density, stress) => {
    const { summary, path } = await run(STRIP, {
      solver: { Problem },
      postprocess: { exportVTK: true, Name_export: 'a' },
    });
    expect(summary.energy / (4 * density)).toBeCloseTo(1, 9);
    const file = path('out/Paraview/sol_u_end_training_a.vtk');
    const expected = [0.1, 0, 0, stress, 0, 0, stress].map((value) => expect.closeTo(value, 9));
    expect(['eps', 'sigma', 'sigma_vm'].flatMap((name) => vtkArray(file, name))).toEqual(expected);
  });

  test("has NeuROM's weight with volume_forces", async () => {
    // A column of height 1 and modulus 2 sinks by its weight over 4.
    const column = { DirichletDictionryList: STRIP.DirichletDictionryList.slice(0, 2), interpolation: { order: 2 } };
    const { surrogate, log } = await run(STRIP, column, { solver: { volume_forces: true } });
    expect(surrogate.sample(Float64Array.of(2, 1))[1] / (-9.81e-5 / 4)).toBeCloseTo(1, 9);
    expect(log).toMatch(/9\.81e-5/);
  });

  test('gains from levels, moving nodes and splitting', async () => {
    const splitting = {
      training: { h_adapt_MaxGeneration: 2, h_adapt_J_thrshld: 0.3 },
      postprocess: { exportVTK_history: true, ModularEpochsPrint: 2 },
    };
    const [coarse, fine, moved, split] = await Promise.all(
      [[], [{ training: { multiscl_max_refinment: 2 } }], [MOVING], [MOVING, splitting]].map((changes) =>
        run(CANTILEVER, ...changes),
      ),
    );
    expect(fine.summary.energy).toBeLessThan(coarse.summary.energy);
    expect(moved.summary.energy).toBeLessThan(coarse.summary.energy);
    expect(split.summary.energy).toBeLessThan(moved.summary.energy);
    const first = split.path('out/Paraview/TimeSeries/solution__0.vtk');
    expect(['Gen', 'D_detJ', 'detJ'].flatMap((name) => vtkArray(first, name))).toEqual([
      1,
      0,
      ...vtkArray(first, 'detJ_0'),
    ]);
  });

  test('ends its levels once the strain stays the same', async () => {
    const { log } = await run(STRIP, { training: { multiscl_max_refinment: 4, d_eps_max_threshold: 1e-6 } });
    expect(log.match(/Level \d/g)).toEqual(['Level 1', 'Level 2']);
  });

  test('is told which keys do not apply, and not which are obsolete', async () => {
    const { log } = await run(STRIP, {
      solver: { regul_term: true },
      training: { learning_rate: 0.1, r_adapt: true, h_adapt_MaxGeneration: 2 },
    });
    expect(log.match(/(?<=Not used: )\w+/g)).toEqual(['learning_rate', 'h_adapt_MaxGeneration', 'regul_term']);
  });
});

describe('devices', () => {
  const runOn = (device) => {
    const { neurom, read } = neuromJob(STRIP, { hardware: { device }, postprocess: { exportVTK: true } });
    const { status, stderr } = neurom('-cf', 'job.toml');
    expect([status, read('Results/Paraview/sol_u_end_training_.vtk').slice(0, 5)]).toEqual([0, '# vtk']);
    return { ...JSON.parse(read('Results/job/summary.json')), stderr };
  };

  test('tfjs trains on WebAssembly', () => {
    const { energy, warnings, stderr } = runOn('tfjs');
    expect([energy, warnings]).toEqual([expect.closeTo(0.04, 12), []]);
    expect(stderr).toMatch(/TensorFlow\.js on WebAssembly/);
  });

  test.each(['cuda', 'mps'])('%s, which is absent, gives a warning and the CPU', (device) => {
    const { energy, warnings } = runOn(device);
    expect([energy, warnings]).toEqual([
      expect.closeTo(0.04, 12),
      [expect.stringMatching(/job\.toml:\d+: device .* is absent/)],
    ]);
  });
});
