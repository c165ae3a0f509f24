import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { project, rowsOf } from './project.js';

const JOB = `mesh = { file = "part.step", unit = "m", size = 0.04, estimate = false }
groups = { base = { boundary = "z == -0.009525" }, pad = { boundary = "z == 0.066675" } }
physics = { kind = "elasticity" }
parameters = { E = [70e9, 210e9], push = [100, 5000] }
material = [{ E = "E", nu = 0.3 }]
boundary = [{ group = "base", displacement = [0, 0, 0] }, { group = "pad", force = [0, 0, "-push"] }]
[outputs]
volume = { integral = "1" }
support = { reaction = "uz", group = "base" }
sag = { mean = "uz", group = "pad" }
`;

test('a part from Onshape runs as a parametric job in SI units', () => {
  if (!process.env.MOR_CORPUS) throw new Error('Set MOR_CORPUS to the folder that holds cad.');
  const part = readFileSync(join(process.env.MOR_CORPUS, 'cad/onshape_part.step'));
  const { neurom } = project({ 'part.step': part, 'job.toml': JOB, 'in.csv': 'E,push\n70e9,1000\n210e9,4500\n' });
  expect(neurom('-cf', 'job.toml', '--out', 'out').status).toBe(0);
  const rows = rowsOf(neurom('eval', 'out/model.mor', '--sweep', 'in.csv').stdout);
  for (const [, push, volume, support] of rows) {
    expect(volume / 3.6094e-4).toBeCloseTo(1, 3);
    expect(support / push).toBeCloseTo(1, 6);
  }
  // The sag goes with push / E.
  const [soft, stiff] = rows.map((row) => row[4]);
  expect(soft).toBeLessThan(0);
  expect(stiff / soft).toBeCloseTo(4.5 / 3, 6);
}, 300_000);
