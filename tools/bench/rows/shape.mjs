// S6: a model of the bracket in all its shapes, beside our own solve of one.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorAtMost, quickerThan, within } from '../harness/goals.mjs';
import { side } from '../harness/measure.mjs';

const GEOMETRY = new URL('../../../apps/cli/examples/Geometries/ShapedBracket.geo', import.meta.url);
const RANGES = {
  fillet: [8, 16],
  hole: [2.5, 4.5],
  stiffness: [70e3, 210e3],
  poisson: [0.25, 0.35],
  down: [1, 10],
  sideways: [-3, 3],
};
const MIDDLE = Object.fromEntries(Object.entries(RANGES).map(([name, [low, high]]) => [name, (low + high) / 2]));
/** How far the stresses on two meshes of the bracket may lie apart. */
const BETWEEN_MESHES = 0.03;
/** Shapes that training does not use. */
const SAMPLES = [
  { fillet: 8.4, hole: 4.3, stiffness: 81e3, poisson: 0.34, down: 9, sideways: -2 },
  { fillet: 15.3, hole: 2.7, stiffness: 190e3, poisson: 0.26, down: 3, sideways: 1 },
  { fillet: 10.9, hole: 3.9, stiffness: 123e3, poisson: 0.31, down: 6, sideways: 2.5 },
];

/** Runs the job with `values` in a table of that name. Nothing has been meshed before. */
async function runJob(session, table, values) {
  const folder = session.path('bracket');
  mkdirSync(folder);
  // The mesh cache goes by the content of the file.
  writeFileSync(join(folder, 'Bracket.geo'), `${readFileSync(GEOMETRY, 'utf8')}// ${folder}\n`);
  writeFileSync(
    join(folder, 'job.toml'),
    `mesh = { file = "Bracket.geo", size = 6, order = 2, estimate = false }
physics = { kind = "elasticity" }
shape = { fillet = "fillet", hole = "hole", divisions = 60, growth = 0.3 }
material = [{ E = "stiffness", nu = "poisson" }]
boundary = [{ group = "wall", displacement = [0, 0, 0] }, { group = "tip", traction = [0, "-down", "sideways"] }]
[outputs]
sag = { mean = "uy", group = "tip" }
stress_at_hole = { value = "von_mises", at = [32, "50.5 + hole", 15] }
[${table}]
${Object.entries(values)
  .map(([name, value]) => `${name} = ${JSON.stringify(value)}`)
  .join('\n')}
`,
  );
  return session.cli('job.toml', folder);
}

const shapes = side(
  'mor',
  async (session, expected) => {
    const { summary, model, ...usage } = await runJob(session, 'parameters', RANGES);
    const { outputs, seconds } = await session.node('evaluate', { kind: 'outputs', model, samples: SAMPLES });
    const errors = expected.flatMap((exact, k) => Object.keys(exact).map((name) => outputs[k][name] / exact[name] - 1));
    const error = Math.max(...errors.map(Math.abs));
    const note = `${summary.dofs.toLocaleString('en-US')} unknowns, ${summary.shape.shapes} shapes`;
    return {
      run: { ...usage, error, note, backend: summary.backend, stageSeconds: summary.seconds },
      outputs: { seconds, error, note },
    };
  },
  async (session) => {
    const expected = [];
    for (const sample of SAMPLES) expected.push((await runJob(session, 'constants', sample)).summary.outputs);
    return expected;
  },
);

const oneShape = side('mor, one solve', async (session) => {
  const { summary, model: _, ...usage } = await runJob(session, 'constants', MIDDLE);
  return { run: { ...usage, error: summary.error.max } };
})('run');

export const shapeRows = [
  {
    name: 'S6a',
    workload: 'Bracket in 6 parameters, 2 of its shape: mesh, train, check, write',
    ours: shapes('run'),
    peer: oneShape,
    wrongAbove: BETWEEN_MESHES,
    goals: [within(30), errorAtMost(0.01)],
  },
  {
    name: 'S6b',
    workload: 'Its outputs at new values',
    ours: shapes('outputs'),
    wrongAbove: BETWEEN_MESHES,
    goals: [quickerThan(100e-6)],
  },
];
