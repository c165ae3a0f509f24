import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { project, TENSION } from './project.js';

const inCase = (name) => project({}, { from: fileURLToPath(new URL(`cases/${name}`, import.meta.url)) });
const having = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);

test('a pressure on a circle that was drawn both ways is refused, and drawn one way it moves nothing', async () => {
  const { run, read, write } = inCase('inner-pressure');
  await expect(run('inc.toml')).rejects.toThrow(/inc\.toml:20: .*ambiguous/);
  write('inc.geo', read('inc.geo').replace('{9,5,8}', '{8,5,9}').replace('{6,5,9}', '{9,5,6}').replace('-7,-8', '7,8'));
  const { outputs, warnings } = (await run('inc.toml')).summary;
  expect(warnings).toEqual(having(/pushes along .* into group "core"/));
  expect(outputs.top).toBeLessThan(-0.3);
  expect(outputs.drift).toBeCloseTo(0, 3);
});

test.each([
  ['cap-steady', /cap-steady\.toml:10: capacity .* has no effect/],
  ['flux-on-fixed', /flux-on-fixed\.toml:13: flux .* has no effect/],
  ['load-on-wall', /load-on-wall\.toml:26: traction .* has no effect/],
  ['units-small', /times its own length.*units/],
])('%s is warned of', async (name, message) => {
  expect((await inCase('no-effect').run(`${name}.toml`)).summary.warnings).toEqual(having(message));
});

test('wrong units under a nonlinear law are not taken for buckling', () => {
  const { status, stderr } = inCase('no-effect').neurom('-cf', 'units-nl.toml');
  expect(status).toBe(3);
  expect(stderr).toMatch(/warning: .*times its stiffness[^]*error: .*system of units/);
  expect(stderr).not.toMatch(/buckl/);
});

test('a linear beam that sags by its length is warned of, and the nonlinear one sags 60.9', async () => {
  const { run } = inCase('large-deflection');
  const { surrogate } = await run();
  expect(surrogate.warningsAt({ F: 5 })).toEqual(having(/too large for the linear law: the body rotates/));
  expect((await run('svk.toml')).summary.outputs.sag).toBeCloseTo(-60.9, 1);
});

test('the pressure that inflates a rubber tube is said to be a dead load', async () => {
  const { summary } = await inCase('inflation').run();
  // The bore's length grows by 3.58 in 10.
  expect(summary.warnings).toEqual(having(/dead load.* 36 % at p = 0\.8/));
});

test('an insulated body with no capacity is warned of, and keeps the energy of its steps', async () => {
  const { summary } = await inCase('no-capacity').run();
  expect(summary.warnings).toEqual(having(/capacity of the material is not given/));
  // One step of 6 ends within the pulse. Its flux of 1e6 heats a length of 0.1.
  expect(summary.outputs.Tmean / (20 + (6 * 1e6) / 0.1)).toBeCloseTo(1, 3);
});

test('a second job of the same name keeps the results of the first, and the same job replaces its own', () => {
  const softer = TENSION['job.toml'].replace('[100, 300]', '[50, 150]');
  const { neurom, path } = project({
    'Bar.geo': TENSION['Bar.geo'],
    'steel/job.toml': TENSION['job.toml'],
    'brass/job.toml': softer,
  });
  const stretch = (folder) => JSON.parse(readFileSync(path('Results', folder, 'summary.json'), 'utf8')).outputs.stretch;
  expect(neurom('-cf', 'steel/job.toml').stderr).toMatch(/extent 4 × 1/);
  expect(neurom('-cf', 'brass/job.toml').stderr).toMatch(
    /held the results of steel.job\.toml\. They are now in Results.job-steel/,
  );
  expect([stretch('job-steel'), stretch('job')]).toEqual([expect.closeTo(0.05, 9), expect.closeTo(0.1, 9)]);
  expect(neurom('-cf', 'brass/job.toml').status).toBe(0);
  expect(existsSync(path('Results/job-brass'))).toBe(false);
});
