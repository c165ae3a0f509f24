// S1 to S5: a whole parametric model, beside the time that other solvers take for one solve.
import { mkdirSync, writeFileSync } from 'node:fs';
import { readValues } from '../harness/cache.mjs';
import { errorAtMost, faster, goal, memoryUnder, within } from '../harness/goals.mjs';
import { side } from '../harness/measure.mjs';
import { relativeError } from '../harness/statistics.mjs';
import { requireCalculix } from '../peers.mjs';
import { JOB, jobFolder, peerRequest, readProbes, referenceSolutions, runFenicsx } from './block-jobs.mjs';

const BLOCK = { size: '0.11', moduli: [1000], nu: 0.3, force: [0, 0, -1], estimate: false, samples: [{}] };

/** uz at the tip, on which FEniCSx, CalculiX and NGSolve agree to these digits with the mesh of Gmsh 4.8.4. */
const SAG = -0.3999948;
/** How far the answers on two meshes of the block may lie apart. */
const BETWEEN_MESHES = 5e-3;
/** The default of `reduction.tolerance`. */
const TOLERANCE = 1e-4;

const PARAMETRIC = {
  ...BLOCK,
  parameters: {
    E: { range: [500, 2000] },
    nu: { range: [0.2, 0.4] },
    gy: { range: [-1, 1] },
    gz: { range: [-2, -0.5] },
  },
  moduli: ['E'],
  nu: 'nu',
  force: [0, 'gy', 'gz'],
  samples: [
    { E: 500, nu: 0.4, gy: 1, gz: -0.5 },
    { E: 2000, nu: 0.2, gy: -1, gz: -2 },
    { E: 830, nu: 0.337, gy: 0.29, gz: -1.41 },
  ],
};

const TWO_DECADES = { range: [100, 10_000], scale: 'log' };
const THREE_MATERIALS = {
  ...BLOCK,
  parameters: { E1: TWO_DECADES, E2: TWO_DECADES, E3: TWO_DECADES },
  moduli: ['E1', 'E2', 'E3'],
  samples: [
    { E1: 10_000, E2: 100, E3: 10_000 },
    { E1: 100, E2: 10_000, E3: 100 },
    { E1: 4300, E2: 770, E3: 160 },
  ],
};

/** The largest distance of `values`, which holds one solution after another, from the reference's. */
function distance(values, { points, solutions }) {
  const size = points.length;
  return Math.max(...solutions.map((exact, k) => relativeError(values.subarray(k * size, (k + 1) * size), exact)));
}

/** The whole `neurom` process. Its saved model is judged by the direct solutions of `judgedBy`. */
function ours(job, { label = 'mor', judgedBy = job } = {}) {
  const run = async (session, reference) => {
    const { summary, model, ...usage } = await session.cli(JOB, await jobFolder(session, job));
    const [points, values] = [session.path('points.f64'), session.path('values.f64')];
    writeFileSync(points, reference.points);
    await session.node('evaluate', { kind: 'probes', model, points, samples: job.samples, values });
    const { dofs, modes, backend, seconds, error, accuracy } = summary;
    return {
      run: {
        ...usage,
        error: distance(readValues(values), reference),
        ownError: error?.max,
        meshError: accuracy?.sag?.mesh,
        modes: job.parameters && modes,
        note: `${dofs.toLocaleString('en-US')} unknowns`,
        backend,
        stageSeconds: seconds,
      },
    };
  };
  return side(label, run, (session) => referenceSolutions(session, judgedBy))('run');
}

const fenicsx = side(
  'FEniCSx, one solve',
  async (session, request) => {
    const values = session.path('values.f64');
    const { residual, ...report } = await runFenicsx(session, { ...request, values });
    return { run: { ...report, error: residual, sag: readProbes(values, 1).solutions[0][2] } };
  },
  async (session) => {
    const request = await peerRequest(session, BLOCK);
    // With no case, it compiles the forms and reads the libraries into the file cache.
    await runFenicsx(session, { ...request, cases: [] });
    return request;
  },
)('run');

const calculix = side(
  'CalculiX',
  async (session, { request, reference }) => {
    const [cwd, values] = [session.path('calculix'), session.path('values.f64')];
    mkdirSync(cwd);
    const report = await session.python('reference', 'calculix_block', { ...request, values }, { cwd });
    return { run: { ...report, error: distance(readValues(values), reference) } };
  },
  async (session) => {
    requireCalculix();
    return { request: await peerRequest(session, BLOCK), reference: await referenceSolutions(session, BLOCK) };
  },
)('run');

/** Ties the peer, and through it every other side, to the known answer. */
const check = ({ sag }) =>
  sag !== undefined && !(Math.abs(sag / SAG - 1) < BETWEEN_MESHES) && `its tip sinks by ${-sag}, not ${-SAG}`;

const oneSolve = { ours: ours(BLOCK), wrongAbove: 1e-6, check };
const trained = { peer: fenicsx, wrongAbove: 10 * TOLERANCE, check };
const parametric = ours(PARAMETRIC);

export const blockRows = [
  {
    name: 'S1a',
    workload: 'Block in tet10: one solve',
    ...oneSolve,
    peer: fenicsx,
    goals: [faster(2.5), memoryUnder(400)],
  },
  { name: 'S1b', workload: 'The same', ...oneSolve, peer: calculix, goals: [] },
  {
    name: 'S2',
    workload: 'The block in 4 parameters: train, check, write',
    ...trained,
    ours: parametric,
    goals: [faster(1), memoryUnder(700), errorAtMost(TOLERANCE)],
  },
  {
    name: 'S3',
    workload: 'S2 with the estimate of the mesh error',
    ...trained,
    ours: ours({ ...PARAMETRIC, estimate: true }),
    goals: [within(2.5), errorAtMost(TOLERANCE), goal('an estimate', ({ meshError }) => meshError > 0)],
  },
  {
    name: 'S4',
    workload: 'The block in 3 materials, each over 2 decades',
    ...trained,
    ours: ours(THREE_MATERIALS),
    goals: [within(4), errorAtMost(TOLERANCE)],
  },
  {
    name: 'S5',
    workload: 'S2 at 10× its size',
    // A direct solve of this size takes too long, so the reference is that of S2's mesh.
    ours: ours({ ...PARAMETRIC, size: '0.048' }, { judgedBy: PARAMETRIC }),
    peer: { ...parametric, label: 'mor, S2' },
    wrongAbove: BETWEEN_MESHES,
    goals: [within(15), memoryUnder(6000), goal('own check ≤ 1e-4', ({ ownError }) => ownError <= TOLERANCE)],
  },
];
