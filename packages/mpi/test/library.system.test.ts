import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { bundle, launch, RANK_ENVIRONMENT } from './support/launch.js';

const program = await bundle('library');
const shell = (command) => execFileSync('sh', ['-c', command], { encoding: 'utf8' }).trim();

// A second MPICH, laid out as conda and Homebrew do it.
const prefix = realpathSync(mkdtempSync(join(tmpdir(), 'mor-mpich-')));
afterAll(() => rmSync(prefix, { recursive: true }));
const [mpirun, library] = [join(prefix, 'bin', 'mpirun'), join(prefix, 'lib', 'libmpi.so.12')];
for (const file of [mpirun, library]) mkdirSync(dirname(file));
copyFileSync(shell('command -v mpirun.mpich'), mpirun);
copyFileSync(shell('command -v hydra_pmi_proxy'), join(prefix, 'bin', 'hydra_pmi_proxy'));
symlinkSync(shell('ls /usr/lib/*/libmpich.so.12'), library);

test('the library beside the launcher is taken before that of the system', async () => {
  const { stdout } = await launch('MPICH', 2, [program], { program: mpirun });
  expect(JSON.parse(stdout)).toMatchObject({ size: 2, library });
});

test('with no launcher, it is the library beside the mpirun on PATH', () => {
  const env = { ...RANK_ENVIRONMENT, PATH: dirname(mpirun) };
  expect(JSON.parse(execFileSync(process.execPath, [program], { env }))).toMatchObject({ size: 1, library });
});

test("Homebrew's folder is searched after the system's", async () => {
  const { candidateLibraries } = await import('../src/binding/search.js');
  process.env.HOMEBREW_PREFIX = prefix;
  const candidates = candidateLibraries(['MPICH'], { launched: true });
  delete process.env.HOMEBREW_PREFIX;
  expect(candidates.indexOf(library)).toBeGreaterThan(candidates.indexOf('libmpich.so.12'));
});

test('ranks that are given a port in place of a descriptor are one job', async () => {
  const { stdout } = await launch('MPICH', 2, [program], { options: ['-pmi-port', '-localhost', '127.0.0.1'] });
  expect(JSON.parse(stdout).size).toBe(2);
});

// Open MPI 5 and OpenBLAS on OpenMP crash if they are.
test('neither MPI nor OpenBLAS is unloaded as Node ends', async () => {
  const { status, stdout, stderr } = await launch('Open MPI', 1, [program], { options: ['-x', 'LD_DEBUG=files'] });
  expect([status, JSON.parse(stdout).blas]).toEqual([0, true]);
  const libraries = (event) => stderr.match(new RegExp(`lib(mpi|openblas)(?=\\.so.*${event} link map)`, 'g')) ?? [];
  expect([...new Set(libraries('generating'))].sort()).toEqual(['libmpi', 'libopenblas']);
  expect(libraries('destroying')).toEqual([]);
});
