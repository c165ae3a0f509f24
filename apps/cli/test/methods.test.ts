import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { examples, project, rectangle } from './project.js';

/** Heat enters a wall of two layers at one side, and air carries it off at the other. */
const wall = (reduction) => ({
  'Wall.geo': `${rectangle(2, 0.5)}Transfinite Curve {1, 3} = 9; Transfinite Curve {2, 4} = 3; Transfinite Surface {1};\n`,
  'job.toml': `[mesh]
file = "Wall.geo"
[physics]
kind = "heat"
[parameters]
inner = [1, 4]
outer = { range = [0.2, 2], scale = "log" }
h = [2, 10]
[[material]]
conductivity = "inner if x < 1 else outer"
[[boundary]]
group = "wall"
flux = 3
[[boundary]]
group = "tip"
convection = { h = "h", ambient = 1 }
[outputs]
hot = { mean = "u", group = "wall" }
[reduction]
${reduction}`,
});

test.each([
  ['pgd', 1e-5],
  ['greedy', 1e-6],
  ['pod', 1e-6],
  ['pod-nn', 1e-3],
])('%s meets a tolerance of %f at unseen values', async (method, tolerance) => {
  const { summary, surrogate, toleranceMissed } = await project(
    wall(`method = "${method}"\ntolerance = ${tolerance}`),
  ).run();
  expect([summary.method, toleranceMissed]).toEqual([method, false]);
  expect(summary.error.max).toBeLessThan(tolerance);
  // Resistances in series add up.
  const [inner, outer, h] = [1.37, 0.61, 7.3];
  expect(
    Math.abs(surrogate.outputs({ inner, outer, h }).hot / (1 + 3 * (1 / inner + 1 / outer + 1 / h)) - 1),
  ).toBeLessThan(2 * tolerance);
});

test('a missed tolerance gives status 4, a warning and the results', () => {
  const { neurom, read } = project(wall('tolerance = 1e-8\nmax_modes = 1'));
  const { status, stderr } = neurom('-cf', 'job.toml', '--quiet');
  expect(status).toBe(4);
  expect(stderr).toMatch(/^warning: the tolerance 1e-8 was missed.*max_modes/);
  expect(JSON.parse(read('Results/job/summary.json')).error.max).toBeGreaterThan(1e-8);
});

test('a method that cannot work is refused with one that can', async () => {
  await expect(project(wall('method = "pgd"\n[time]\nend = 1')).run()).rejects.toThrow(
    /job\.toml:20: method "pgd".*transient.*Use "greedy"/,
  );
});

test.each(['greedy', 'pod', 'pgd'])('a model from disk is reduced by %s', async (method) => {
  const market = (entries) =>
    `%%MatrixMarket matrix coordinate real general\n2 2 ${entries.length}\n${entries.join('\n')}\n`;
  const { surrogate } = await project({
    'A.mtx': market(['1 1 1']),
    'B.mtx': market(['2 2 1']),
    'f.txt': '1\n1\n',
    'model.ini': '[system-matrices]\nA.mtx: k\nB.mtx: 2\n[rhs-vectors]\nf.txt: 1\n[parameter]\nk: 1,5\n',
    'job.toml': `[model]\nfile = "model.ini"\n[reduction]\nmethod = "${method}"\ntolerance = 1e-7`,
  }).run();
  expect([...surrogate.solve({ k: 3.3 })]).toEqual([expect.closeTo(1 / 3.3, 6), expect.closeTo(0.5, 6)]);
});

test.each(readdirSync(join(examples, 'Configurations')).map((file) => file.replace('.toml', '')))(
  'init writes the %s example, which runs with no warning',
  (example) => {
    const { neurom, read, write } = project();
    expect(neurom('init', 'new', '--example', example).status).toBe(0);
    // Each parameter of a 3D shape multiplies the work, so this one keeps its fillet and its thickness fixed.
    if (example === 'bracket-shape') {
      const job = read('new/job.toml').replace(/^(fillet|thickness) = \{.*\n/gm, '');
      write('new/job.toml', `${job}\n[constants]\nfillet = 12\nthickness = 10.5\n`);
    }
    const { status, stderr } = neurom('-cf', 'new/job.toml', '--quiet');
    expect([status, stderr]).toEqual([0, '']);
    const summary = JSON.parse(read('Results/job/summary.json'));
    expect(summary.error.max).toBeLessThan(summary.tolerance ?? 1e-5);
  },
);
