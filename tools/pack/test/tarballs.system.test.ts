import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { expectWorkingNeurom, root, useConsumers } from './consumer.js';

const consumer = useConsumers();
let packed;
const tarball = (name) => packed.path(readdirSync(packed.path()).find((file) => file.startsWith(`mor-${name}-`)));
const lint = (project, ...files) => project.attempt('node', [join(root, 'tools/pack/lint.mjs'), ...files]);

beforeAll(async () => {
  packed = consumer('packed');
  await packed.run('npm', ['--prefix', root, 'run', 'pack', '--', '.']);
});

test('every tarball passes publint and Are the Types Wrong, and has its README and licence', async () => {
  const built = (name) => name !== 'gmsh-wasm' || existsSync(join(root, 'packages/gmsh-wasm/binary'));
  const names = ['cli', ...readdirSync(join(root, 'packages')).filter(built)];
  expect(await lint(packed, ...names.map(tarball))).toEqual({ status: 0, stdout: '', stderr: '' });
}, 300_000);

test('those checks find the faults of a bad package', async () => {
  const bad = consumer('bad');
  const exports = { '.': { types: './index.d.ts', default: './missing.js' } };
  bad.write('package.json', JSON.stringify({ name: 'bad', version: '1.0.0', type: 'module', exports }));
  bad.write('index.d.ts', "export * from './absent.js';");
  await bad.run('npm', ['pack']);
  const { status, stderr } = await lint(bad, 'bad-1.0.0.tgz');
  expect(status).toBe(1);
  for (const fault of ['missing.js', 'InternalResolutionError', 'README', 'LICENSE']) expect(stderr).toContain(fault);
});

test('the CLI installs alone from its tarball, runs a job from meshing to the page, and has types', async () => {
  const project = consumer('cli');
  await project.run('npm', ['install', tarball('cli')]);
  expect(readdirSync(project.path('node_modules/@mor'))).toEqual(['cli']);
  expect(project.requests).toEqual([]);
  expect(project.read('node_modules/@mor/cli/dist/bundle/NOTICES.txt')).toMatch(/=== commander [^]*=== zod /);
  await expectWorkingNeurom(project);

  const printed = await project.compileAndRun(`
    import { runJob } from '@mor/cli';

    const { surrogate, summary } = await runJob('job/job.toml', { out: 'again' });
    const u: Float64Array = surrogate.solve(surrogate.defaults());
    // @ts-expect-error: a type that had decayed to any would allow this.
    const shape: string = surrogate.data.basis.shape;
    console.log(u.length === summary.nodes);
  `);
  expect(printed).toBe('true\n');
}, 300_000);

test("a library's tarball alone does ask for the @mor scope, which is why `npm run add` exists", async () => {
  const project = consumer('alone');
  expect((await project.attempt('npm', ['install', tarball('optim')])).status).toBe(1);
  expect(project.requests).toContain('@mor/core');
});
