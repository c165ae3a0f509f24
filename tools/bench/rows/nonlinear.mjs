// S7: a hyper-reduced model of a Neo-Hookean block, beside our own full solves.
import { errorAtMost, faster, within } from '../harness/goals.mjs';
import { side } from '../harness/measure.mjs';
import { JOB, jobFolder } from './block-jobs.mjs';

/** The largest relative error of an output, the stress among them. */
const ACCURACY = 1e-2;

const BLOCK = {
  size: '0.18',
  law: 'neo-hookean',
  estimate: false,
  more: 'stress = { value = "von_mises", at = [1, 0.5, 1] }\n',
};
const PARAMETERS = { E1: [700, 1400], E2: [700, 1400], nu: [0.3, 0.45], gz: [-3, 0] };
const SAMPLES = [
  { E1: 700, E2: 1400, nu: 0.45, gz: -3 },
  { E1: 1210, E2: 830, nu: 0.337, gz: -1.41 },
  { E1: 1400, E2: 700, nu: 0.3, gz: -0.4 },
];

/** Each sample as a job without parameters. Their mean time is that of one full solve, from rest. */
async function fullSolves(session, size) {
  const runs = [];
  for (const { E1, E2, nu, gz } of SAMPLES) {
    const job = { ...BLOCK, size, moduli: [E1, E2], nu, force: [0, 0, gz] };
    runs.push(await session.cli(JOB, await jobFolder(session, job)));
  }
  const seconds = runs.reduce((sum, { summary }) => sum + summary.seconds.solve, 0) / runs.length;
  const { megabytes, summary } = runs[0];
  return { seconds, megabytes, backend: summary.backend, outputs: runs.map(({ summary }) => summary.outputs) };
}

/** Trains and evaluates a model, and judges it by full solves on its own mesh. */
function reduced(size) {
  const job = {
    ...BLOCK,
    size,
    parameters: Object.fromEntries(Object.entries(PARAMETERS).map(([name, range]) => [name, { range }])),
    moduli: ['E1', 'E2'],
    nu: 'nu',
    force: [0, 0, 'gz'],
    more: `${BLOCK.more}[reduction]\ntolerance = ${ACCURACY / 10}\n`,
  };
  return side('mor', async (session) => {
    const full = await fullSolves(session, size);
    const { summary, model, ...usage } = await session.cli(JOB, await jobFolder(session, job));
    const { outputs, ...evaluation } = await session.node('nonlinear-model', { model, samples: SAMPLES });
    const errors = outputs.flatMap((values, k) =>
      Object.entries(values).map(([name, value]) => Math.abs(value / full.outputs[k][name] - 1)),
    );
    const { dofs, modes, backend, seconds } = summary;
    const common = { error: Math.max(...errors), modes, note: `${dofs.toLocaleString('en-US')} unknowns` };
    return {
      training: { ...usage, ...common, backend, seconds: seconds.train, stageSeconds: seconds },
      evaluation: { ...evaluation, ...common },
      // The full solves are the reference of that error.
      solve: { ...full, error: 0 },
    };
  });
}

const fine = reduced(BLOCK.size);
const oneSolve = { ...fine('solve'), label: 'mor, one full solve' };

export const nonlinearRows = [
  {
    name: 'S7a',
    workload: 'Neo-Hookean block in 4 parameters: one evaluation',
    ours: fine('evaluation'),
    peer: oneSolve,
    wrongAbove: ACCURACY,
    goals: [faster(1000), errorAtMost(ACCURACY)],
  },
  {
    name: 'S7b',
    workload: 'Its training',
    ours: fine('training'),
    peer: oneSolve,
    wrongAbove: ACCURACY,
    goals: [within(40)],
  },
  {
    name: 'S7c',
    workload: 'S7a, beside a mesh with a third of its unknowns',
    ours: fine('evaluation'),
    peer: { ...reduced('0.33')('evaluation'), label: 'mor, coarse mesh' },
    wrongAbove: ACCURACY,
    goals: [within(1.5)],
  },
];
