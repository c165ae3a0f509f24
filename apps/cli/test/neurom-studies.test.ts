import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { BAR, neuromJob, STUDY } from './neurom-jobs.js';

const run = (...job) => neuromJob(...job).run();

test.each([
  ['n_modes_ini = 4', { solver: { n_modes_ini: 4 } }, 1e-5],
  ['Adam', { training: { optimizer: 'adam', n_epochs: 30, tolerance: 1e-3 } }, 1e-3],
])('with %s, turning gravity still has two modes', async (_, changes, tolerance) => {
  const { summary } = await run(STUDY, changes);
  expect(summary).toMatchObject({ modes: 2, warnings: [] });
  expect(summary.error.max).toBeLessThan(tolerance);
});

test('a free mesh lowers the loss, and free parameter nodes the error', async () => {
  const fixed = { training: { refine_parameters: false, loss_decrease_c: 1e-5 } };
  const [frozen, mesh, nodes] = await Promise.all(
    [{}, { FrozenMesh: false }, { FrozenParaMesh: false }].map(
      async (solver) => (await run(STUDY, fixed, { solver })).summary,
    ),
  );
  expect(mesh.loss).toBeLessThan(1.01 * frozen.loss);
  expect(nodes.error.max).toBeLessThan(frozen.error.max);
});

test.each(['AngleStiffnessKSV', 'AngleStiffnessNeoHookean'])('%s is checked against Newton', async (Problem) => {
  const { summary } = await run(STUDY, { solver: { Problem } });
  expect(summary).toMatchObject({ error: { samples: 20 }, warnings: [] });
  expect(summary.error.max).toBeLessThan(2e-3);
});

test('a bar with two moduli meets its formula, and draws its charts', async () => {
  const { surrogate, summary, path, read } = await run(BAR, {
    solver: { ParametricStudy: true, N_ExtraCoordinates: 2 },
    interpolation: { np: 201 },
    parameters: { para_1_min: 100, para_1_max: 200, para_2_min: 100, para_2_max: 200 },
    postprocess: {
      Plot_loss_mode: true,
      Plot_loss_decay_mode: true,
      Plot_error_mode: true,
      Plot_ROM_FOM: true,
      Plot_name: 'b',
      colormap: 'Blues',
    },
  });
  // g vanishes at 0, 5 and 10, so the halves share the stretch by their compliances.
  expect(surrogate.sample(Float64Array.of(5), { para_1: 180, para_2: 120 })[0] / (0.005 * 0.6)).toBeCloseTo(1, 4);
  expect(summary.analytic.u).toBeLessThan(1e-3);
  const charts = readdirSync(path('out')).filter((file) => file.endsWith('_b.svg'));
  expect(charts.sort()).toEqual([
    'L2_error_Modes_b.svg',
    'Loss_Modes_b.svg',
    'Loss_rate_Modes_b.svg',
    'Para_displacements_b.svg',
  ]);
  expect(read('out/Para_displacements_b.csv')).toMatch(/\nanalytic at E2 = 150,/);
  expect(read('out/index.html')).toMatch(/"colormap":"Blues"/);
});

describe('saved models', () => {
  const LOAD = { training: { LoadPreviousModel: true, PreviousModel: 'first' } };
  const UNTRAINED = { training: { TrainingRequired: false } };

  test('are shown without training, or trained further', async () => {
    const first = neuromJob(STUDY, {
      solver: { n_modes_max: 1 },
      postprocess: { SaveModel: true, Saved_model_name: 'first' },
    });
    expect(first.neurom('-cf', 'job.toml').status).toBe(0);
    const from = (...changes) => {
      const job = neuromJob(STUDY, LOAD, ...changes);
      job.write('Trained_models/first', readFileSync(first.path('Trained_models/first')));
      return job.run();
    };
    const { error } = JSON.parse(first.read('Results/job/summary.json'));
    expect((await from(UNTRAINED)).summary).toMatchObject({ modes: 1, error });
    expect((await from({ interpolation: { MaxElemSize2D: 0.25 } })).summary).toMatchObject({ modes: 2, warnings: [] });
    await expect(from(UNTRAINED, { parameters: { para_1_max: 1 } })).rejects.toThrow(/does not cover the job/);
  });

  test('are checked only where their law is stable', async () => {
    // The strip stands on its clamped end. At E = 1e-4 the stress there is 0.39 E, twice what the law can carry.
    const soft = {
      solver: { Problem: 'AngleStiffnessKSV' },
      interpolation: { MaxElemSize2D: 1 },
      parameters: { para_1_min: 1e-4, para_1_max: 4e-3, para_2_min: -1.6, para_2_max: -1.5, N_para_2: 2 },
    };
    const first = await run(STUDY, soft);
    expect(first.summary.warnings[0]).toMatch(/no stable equilibrium .* E is below/);
    const again = neuromJob(STUDY, soft, LOAD, UNTRAINED);
    again.write('Trained_models/first', readFileSync(first.path('out/model.mor')));
    const { summary } = await again.run();
    expect(summary.warnings[0]).toMatch(/no stable equilibrium was found at E = 0\.0001.* leaves out/);
    expect(summary.error.samples).toBeLessThan(20);
  });

  test.each([
    [[UNTRAINED], /job\.toml:\d+: without training there is no model/],
    [[{ training: { LoadPreviousModel: true } }], /PreviousModel is missing/],
    [[LOAD, { training: { PreviousModel: 'frist' } }], /cannot find.*Did you mean "first"/],
    [[LOAD], /first: this is a PyTorch file/],
  ])('are refused clearly: %#', async (changes, message) => {
    const job = neuromJob(STUDY, ...changes);
    job.write('Trained_models/first', Uint8Array.of(0x80, 2, 0x8a, 10, 0x6c, 0xfc));
    await expect(job.run()).rejects.toThrow(message);
  });
});
