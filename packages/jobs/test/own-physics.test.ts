import { expect, test } from '@jest/globals';
import { definePhysics, diffusionForm, loadForm, massForm } from '@mor/discretizers';
import { intervalMesh, writeMsh } from '@mor/mesh';
import { readSurrogate } from '@mor/surrogate';
import { runInMemory } from './memory.js';

const positive = { low: 0, high: Infinity, advice: 'It must be positive' };

/** ∂u/∂t − div(diffusivity grad u) + decayRate u = 0. */
const reactionDiffusion = definePhysics({
  kind: 'reaction-diffusion',
  unknown: 'scalar',
  transient: true,
  keys: {
    material: {
      diffusivity: { type: 'value', about: 'Area per time.', required: true, range: positive },
      decayRate: { type: 'value', about: 'Per time.', default: 0 },
      porosity: { type: 'value', about: 'The share of the volume that holds the species.', default: 1 },
    },
    boundary: {
      concentration: { type: 'value', about: 'The imposed value.' },
      inflow: { type: 'value', about: 'Amount per area and time.' },
    },
  },
  weakForm({ dimension, materials, boundaries }) {
    for (const [cells, { diffusivity, decayRate, porosity }] of materials) {
      cells.bilinear(diffusionForm(dimension), diffusivity);
      cells.bilinear(massForm(), decayRate);
      cells.mass(massForm(), porosity);
    }
    for (const [facets, { concentration, inflow }] of boundaries) {
      if (concentration) facets.impose(concentration);
      if (inflow) facets.linear(loadForm(), inflow);
    }
  },
});

const JOB = `[mesh]
file = "slab.msh"
[physics]
kind = "reaction-diffusion"
[parameters]
D = [0.1, 1]
k = [1, 4]
[[material]]
diffusivity = "D"
decay_rate = "k"
[[boundary]]
group = "left"
concentration = 2
[outputs]
far = { value = "u", at = [1] }
[reduction]
tolerance = 1e-6
`;
const run = (job) =>
  runInMemory(
    { 'job.toml': job, 'slab.msh': writeMsh(intervalMesh([0, 1], 60, { order: 2 })) },
    { physics: [reactionDiffusion] },
  );

test.each(['greedy', 'pod'])('it is reduced by %s, and saved with its error bound', async (method) => {
  const { files, summary } = await run(`${JOB}method = "${method}"`);
  const model = readSurrogate(files['model.mor']);
  expect([summary.warnings, model.modes < 15]).toEqual([[], true]);
  for (const mu of [
    { D: 0.13, k: 3.7 },
    { D: 0.9, k: 1.2 },
  ]) {
    expect(model.outputs(mu).far).toBeCloseTo(2 / Math.cosh(Math.sqrt(mu.k / mu.D)), 5);
    expect(model.errorBound(mu)).toBeLessThan(1e-4);
  }
});

test('with [time], a uniform state decays as implicit Euler steps make it', async () => {
  const job = `${JOB.replace('concentration = 2', 'inflow = 0')}[time]\nend = 1\nsteps = 20\ninitial = 3`;
  const { surrogate } = await run(job);
  expect(surrogate.outputs({ D: 0.5, k: 2 }).far).toBeCloseTo(3 / (1 + 2 / 20) ** 20, 6);
});

test.each([
  ['decay_rate', 'decayrate', /job\.toml:10: unknown key "decayrate".*Did you mean "decay_rate"/],
  ['diffusivity = "D"', '', /job\.toml:8: material\.diffusivity is missing/],
  ['[0.1, 1]', '[-1, 1]', /job\.toml:9: diffusivity of the material.*It must be positive/],
  [
    'concentration',
    'temperature',
    /job\.toml:13: .*does not apply to reaction-diffusion\. Its keys are concentration, inflow/,
  ],
])('its keys give the errors of a job: %s as %s', async (from, to, message) => {
  await expect(run(JOB.replace(from, to))).rejects.toThrow(message);
});
