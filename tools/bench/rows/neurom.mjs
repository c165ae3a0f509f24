// N1 to N6: whole runs of NeuROM's own jobs. K3 and the growth rows use these jobs too.
import { readValues } from '../harness/cache.mjs';
import { errorAtMost, faster, goal, memoryUnder } from '../harness/goals.mjs';
import { side } from '../harness/measure.mjs';
import { mean, relativeError, spread } from '../harness/statistics.mjs';
import { exactSolutions, JOB, jobFolder } from './neurom-jobs.mjs';

/** The four corners of two ranges, and 36 points inside. */
function samplesIn(first, second) {
  const corners = first.flatMap((a) => second.map((b) => [a, b]));
  return [...corners, ...Array.from({ length: 36 }, (_, k) => [spread(k, 2, first), spread(k, 3, second)])];
}

/** A parametric job. Its `error` is the `largest` or the `mean` over the samples. */
function study(job, statistic = 'largest') {
  const assessor = async (session) => {
    const exact = await exactSolutions(session, job);
    const size = exact.length / job.samples.length;
    return ({ values }) => {
      if (values.length !== exact.length) throw new Error('The model is not on the mesh that the job names.');
      const part = (all, i) => all.subarray(i * size, (i + 1) * size);
      const errors = job.samples.map((_, i) => relativeError(part(values, i), part(exact, i)));
      const statistics = { largest: Math.max(...errors), mean: mean(errors) };
      return { error: statistics[statistic], errors: statistics };
    };
  };
  return { ...job, request: { kind: 'study', dimension: job.dimension, samples: job.samples }, assessor };
}

export const HOLES = {
  config: 'config_2D_ROM.toml',
  geometry: 'Hole_3',
  dimension: 2,
  sizes: ['2', '1.0', '0.5', '0.25'],
  physics: { problem: 'AngleStiffness', nu: 0.3, clamped: [111, 113] },
  samples: samplesIn([1e-3, 1e-2], [0, 6.29]),
};

export const CUBE = {
  ...HOLES,
  config: 'config_3D_ROM.toml',
  geometry: 'Cube_hole',
  dimension: 3,
  physics: { ...HOLES.physics, clamped: [111] },
};

const COARSE_CUBE = { ...CUBE, sizes: ['2', '1.0'], edits: { 'training.multiscl_max_refinment': 2 } };

const LARGE_STRAIN = {
  ...HOLES,
  config: 'config_2D_ROM_NH.toml',
  sizes: ['2', '1.0', '0.5'],
  physics: { ...HOLES.physics, problem: 'AngleStiffnessKSV', nu: 0.48 },
  // The job starts at E = 1e-4, where the law loses its stability and there is no solution to trust.
  samples: samplesIn([5e-4, 1e-3], [0, 6.29]),
};

/** Edits for one mesh level of the given size. */
export const oneLevel = (size) => ({ 'training.multiscl_max_refinment': 1, 'interpolation.MaxElemSize2D': size });

const INTERFACE = {
  ...HOLES,
  sizes: ['0.5'],
  edits: {
    ...oneLevel('0.5'),
    'solver.Problem': '"BiStiffness"',
    'parameters.para_2_max': 10,
    'parameters.N_para_2': 30,
  },
  physics: { ...HOLES.physics, problem: 'BiStiffness', base: 1e-3 },
  samples: samplesIn([1e-3, 1e-2], [0, 10]),
};

const BAR_POINTS = Array.from({ length: 1000 }, (_, i) => (10 * i) / 999);

/** The bar of length 10 with EA = 175, under the load -g″, with its right end moved by 0.005. */
function barFormula(x) {
  const g = (s) => Math.exp(-Math.PI * (s - 2.5) ** 2) + 2 * Math.exp(-Math.PI * (s - 7.5) ** 2);
  return (g(x) - g(0) - ((g(10) - g(0)) * x) / 10) / 175 + (0.005 * x) / 10;
}

const BAR = {
  config: 'config_1D.toml',
  geometry: 'Beam',
  dimension: 1,
  sizes: ['0.031'],
  // NeuROM does not start without these keys.
  edits: { 'hardware.FloatPrecision': '"double"', 'hardware.device': '"cpu"', 'training.n_epochs': 10000 },
  request: { kind: 'bar', points: BAR_POINTS },
  assessor:
    () =>
    ({ values }) => ({ error: relativeError(values, BAR_POINTS.map(barFormula)) }),
};

/** The energy of the exact solution on the plate's first mesh, and the least that NeuROM reaches by moving its nodes. */
const [FROZEN_ENERGY, MOVED_ENERGY] = [0.94102355, 0.93013];

/** The strain energy for λ = 1.25 and μ = 1, from each triangle's area and displacement gradient. */
function plateEnergy({ areas, gradients }) {
  const density = ([xx, xy, yx, yy]) => 0.625 * (xx + yy) ** 2 + xx ** 2 + yy ** 2 + (xy + yx) ** 2 / 2;
  return areas.reduce((sum, area, cell) => sum + area * density(gradients[cell]), 0);
}

const plate = (frozen) => ({
  config: 'config_2D.toml',
  geometry: 'Square',
  dimension: 2,
  sizes: ['2.0'],
  // As shipped, the job names a problem that NeuROM can only run as a parametric study.
  edits: { 'solver.Problem': '"Linear"', 'solver.FrozenMesh': frozen },
  request: { kind: 'plate' },
  assessor: () => (triangles) => {
    const energy = plateEnergy(triangles);
    const error = frozen ? Math.abs(energy / FROZEN_ENERGY - 1) : Math.max(0, energy / MOVED_ENERGY - 1);
    return { energy, error, note: `energy ${energy.toFixed(8)}`, area: triangles.areas.reduce((a, b) => a + b) };
  },
});

/** Runs `evaluate` with the job's request, and judges what it wrote or reported. */
async function assess(session, job, assessor, evaluate) {
  const file = session.path('values.f64');
  const { areas, gradients, ...report } = await evaluate({ ...job.request, values: file });
  return { ...report, ...assessor(areas ? { areas, gradients } : { values: readValues(file) }) };
}

/** Runs a job with our command. Returns its measurement, and the path of its model. */
export async function runOurs(session, job, assessor) {
  const { summary, model, ...usage } = await session.cli(JOB, await jobFolder(session, job));
  const quality = await assess(session, job, assessor, (request) => session.node('evaluate', { ...request, model }));
  const modes = job.request.kind === 'study' ? summary.modes : undefined;
  return { model, run: { ...usage, ...quality, modes, backend: summary.backend, stageSeconds: summary.seconds } };
}

const ours = (job) => side('mor', (session, assessor) => runOurs(session, job, assessor), job.assessor)('run');

function neurom(job, label = 'NeuROM') {
  const prepare = async (session) => {
    // Reads the libraries into the file cache, so that a single run does not pay for the disk.
    await session.once('warm PyTorch', () =>
      session.execute(session.interpreter('torch'), ['-c', 'import torch, pyvista']),
    );
    return job.assessor(session);
  };
  const run = async (session, assessor) => {
    const cwd = await jobFolder(session, job);
    const evaluate = (request) => session.python('torch', 'neurom_job', { ...request, job: JOB }, { cwd });
    return { run: await assess(session, job, assessor, evaluate) };
  };
  return side(label, run, prepare)('run');
}

const both = (job) => ({ ours: ours(job), peer: neurom(job), wrongAbove: 0.5, needsCorpus: true });

export const N1 = study(HOLES);

/** A square of side 10, less its hole of radius 2.5, which the mesh makes an octagon. */
const PLATE_AREA = 100 - 2 * Math.SQRT2 * 2.5 ** 2;

/** Inverted or lost triangles would lower the energy. */
const plateRow = (frozen) => ({
  ...both(plate(frozen)),
  wrongAbove: 0.05,
  check: ({ area }) => !(Math.abs(area - PLATE_AREA) < 1e-9 * area) && `its triangles cover ${area}, not ${PLATE_AREA}`,
});

export const neuromRows = [
  {
    name: 'N1',
    workload: 'Plate with holes, 4 levels, 2015 nodes',
    ...both(N1),
    goals: [faster(60), memoryUnder(200), goal('2 modes', ({ modes }) => modes === 2), errorAtMost(1e-5)],
  },
  {
    name: 'N2',
    workload: 'Hollow cube, 4 levels, 17,313 nodes',
    ...both(study(CUBE)),
    peer: neurom(study(COARSE_CUBE), 'NeuROM, 2 levels'),
    goals: [faster(40), memoryUnder(1000), errorAtMost(1e-5)],
  },
  {
    name: 'N3',
    workload: 'Saint Venant-Kirchhoff plate, 3 levels',
    ...both(study(LARGE_STRAIN)),
    goals: [faster(10), errorAtMost(5e-3)],
  },
  {
    name: 'N4',
    workload: 'Moving interface (mean error)',
    ...both(study(INTERFACE, 'mean')),
    goals: [faster(15), errorAtMost(2e-2), goal('≤ 50 modes', ({ modes }) => modes <= 50)],
  },
  {
    name: 'N5',
    workload: 'Bar, 324 nodes',
    ...both(BAR),
    // The error of the mesh is known to two digits.
    goals: [faster(30), goal('error 3.1e-4', ({ error }) => Number(error.toPrecision(2)) <= 3.1e-4)],
  },
  {
    name: 'N6a',
    workload: 'Stretched plate, frozen nodes',
    ...plateRow(true),
    goals: [goal('energy 0.9410235500', ({ energy }) => energy.toFixed(10) === FROZEN_ENERGY.toFixed(10))],
  },
  {
    name: 'N6b',
    workload: 'Stretched plate, moving nodes',
    ...plateRow(false),
    goals: [goal(`energy ≤ ${MOVED_ENERGY}`, ({ energy }) => energy <= MOVED_ENERGY)],
  },
];
