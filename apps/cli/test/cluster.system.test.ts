import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { IMPLEMENTATIONS, launch } from '../../../packages/mpi/test/support/launch.js';
import { bin, project, rectangle, TENSION } from './project.js';

const wall = (reduction, mesh = 'size = 0.15') => ({
  'Wall.geo': rectangle(2, 1),
  'job.toml': `[mesh]
file = "Wall.geo"
${mesh}

[physics]
kind = "heat"

[parameters]
k = [0.1, 10]
h = [0.5, 5]

[[material]]
conductivity = "1 + k * x * y"
source = 1

[[boundary]]
group = "wall"
temperature = 0

[[boundary]]
group = "top"
convection = { h = "h", ambient = 1 }

[outputs]
tip = { mean = "u", group = "tip" }

[reduction]
${reduction}
`,
});
const summaryIn = (job, folder) => JSON.parse(job.read(`${folder}/summary.json`));
const occurrences = (text, part) => text.split(part).length - 1;

describe.each(IMPLEMENTATIONS)('under %s', (implementation) => {
  const run = (job, ranks, ...more) =>
    launch(implementation, ranks, [bin, '-cf', 'job.toml', ...more], { cwd: job.folder });

  test.each([
    ['greedy', 2, undefined],
    ['pod', 3, undefined],
    ['preconditioned', 2, 'size = 0.05\norder = 2\nestimate = false'],
  ])('%s on %i ranks gives the serial model, and only rank 0 prints and writes', async (method, ranks, mesh) => {
    const job = project(wall(`method = "${method}"\ntolerance = 1e-4`, mesh));
    expect(job.neurom('-cf', 'job.toml', '--out', 'serial').status).toBe(0);
    // The other ranks are told to write elsewhere, where that would show.
    const others = [':', '-n', String(ranks - 1), process.execPath, bin, '-cf', 'job.toml', '--out', 'stray'];
    const { status, stdout, stderr } = await run(job, 1, '--out', 'shared', ...others);
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect(
      [`Running on ${ranks} MPI ranks`, 'Error against', 'Wrote'].map((line) => occurrences(stderr, line)),
    ).toEqual([1, 1, 1]);
    expect(readdirSync(job.path('shared'))).toEqual(readdirSync(job.path('serial')));
    expect(existsSync(job.path('stray'))).toBe(false);

    const [shared, serial] = [summaryIn(job, 'shared'), summaryIn(job, 'serial')];
    expect([shared.modes, shared.error.samples]).toEqual([serial.modes, serial.error.samples]);
    expect(shared.method).toBe(method);
    expect(shared.error.max).toBeLessThan(1e-4);
    // Ranks cut their partial PODs, so the two bases agree to a small share of the tolerance, and not to rounding.
    expect(Math.abs(shared.outputs.tip / serial.outputs.tip - 1)).toBeLessThan(1e-6);
  });

  test('rank 0 meshes for all, so the others need no Gmsh', async () => {
    const job = project(TENSION);
    const without = ['env', 'MOR_MESHER=native', 'MOR_GMSH=absent', `MOR_CACHE=${job.path('cache')}`];
    const second = [':', '-n', '1', ...without, process.execPath, bin, '-cf', 'job.toml'];
    expect((await run(job, 1, ...second)).status).toBe(0);
    expect(summaryIn(job, 'Results/job').error.max).toBeLessThan(1e-8);
  });

  test('shapes that are meshed together reach every rank in order', async () => {
    const job = project({
      'Bar.geo': `L = 4;\n${rectangle('L', 1)}`,
      'job.toml': `mesh = { file = "Bar.geo", size = 0.5, estimate = false }
physics = { kind = "heat" }
parameters = { length = { range = [3, 6], default = 4 }, k = { range = [1, 5], default = 2 } }
shape = { L = "length" }
material = [{ conductivity = "k" }]
boundary = [{ group = "wall", temperature = 0 }, { group = "tip", power = 3 }]
outputs = { rise = { mean = "u", group = "tip" } }`,
    });
    expect((await run(job, 2)).status).toBe(0);
    const { outputs, error } = summaryIn(job, 'Results/job');
    expect(outputs.rise).toBeCloseTo((3 * 4) / 2, 8);
    expect(error.max).toBeLessThan(1e-8);
  });

  test('a geometry that cannot be meshed is status 2, with its error printed once', async () => {
    const job = project({ ...TENSION, 'Bar.geo': `${rectangle(4, 1)}Line(9) = {1, 77;\n` });
    const { status, stderr } = await run(job, 2);
    expect([status, stderr.match(/^error: .*Bar\.geo/gm)?.length]).toEqual([2, 1]);
  });

  test('a missed tolerance is status 4, with the results written', async () => {
    const job = project(wall('method = "greedy"\ntolerance = 1e-9\nmax_modes = 2'));
    const { status, stderr } = await run(job, 2);
    expect([status, occurrences(stderr, 'the tolerance 1e-9 was missed')]).toEqual([4, 1]);
    expect(summaryIn(job, 'Results/job').modes).toBe(2);
  });

  test('a bad job is status 2 with its place printed once, and earlier results stay', async () => {
    const job = project({
      ...TENSION,
      'job.toml': TENSION['job.toml'].replace('"wall"', '"Wall"'),
      'Results/job/summary.json': 'earlier',
    });
    const { status, stderr } = await run(job, 3);
    expect(status).toBe(2);
    expect(stderr.match(/error: job\.toml:\d+.*"Wall"/g)).toHaveLength(1);
    expect(job.read('Results/job/summary.json')).toBe('earlier');
  });

  test('a job file that only one rank cannot read ends the job, and names the rank', async () => {
    const job = project(TENSION);
    const { status, stderr } = await run(job, 1, ':', '-n', '1', process.execPath, bin, '-cf', 'missing.toml');
    expect([status, occurrences(stderr, 'missing.toml: cannot read it'), occurrences(stderr, 'MPI rank 1.')]).toEqual([
      2, 1, 1,
    ]);
    expect(existsSync(job.path('Results'))).toBe(false);
  });
});

test('with no launcher, a job loads neither koffi nor MPI', () => {
  const probe = `process.on('exit', () => console.log(process.report.getReport().sharedObjects.join()));`;
  const job = project({ ...TENSION, 'probe.cjs': `process.report.excludeNetwork = true; ${probe}` });
  const options = { cwd: job.folder, encoding: 'utf8', env: { ...process.env, MOR_BLAS: 'off' } };
  const { status, stdout } = spawnSync(process.execPath, ['-r', './probe.cjs', bin, '-cf', 'job.toml'], options);
  expect(status).toBe(0);
  expect(stdout).toMatch(/libc\.so/);
  expect(stdout).not.toMatch(/koffi|libmpi/);
});
