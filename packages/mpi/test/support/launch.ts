import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from '@jest/globals';
import { build } from 'esbuild';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Each launcher, held to shared memory and the loopback interface. */
const LAUNCHERS = {
  MPICH: 'mpirun.mpich -launcher fork -iface lo',
  'Open MPI':
    'mpirun.openmpi --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo',
};
export const IMPLEMENTATIONS = Object.keys(LAUNCHERS);

/** Holds MPICH to shared memory, and lets a bundle find koffi. */
export const RANK_ENVIRONMENT = { UCX_TLS: 'self,sm', NODE_PATH: here('../../node_modules') };

/** Runs `node ...args` on `ranks` ranks. A job that passes its time limit is stopped through its launcher, and rejects. */
export function launch(
  implementation,
  ranks,
  args,
  { env = {}, cwd = undefined, seconds = 100, program = undefined, options = [] } = {},
) {
  const [launcher, ...flags] = LAUNCHERS[implementation].split(' ');
  const child = spawn(program ?? launcher, [...flags, ...options, '-n', String(ranks), process.execPath, ...args], {
    cwd,
    env: { ...process.env, ...RANK_ENVIRONMENT, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const timer = setTimeout(() => child.kill('SIGTERM'), seconds * 1000);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status) => {
      if (child.killed) reject(new Error(`The job still ran after ${seconds} s.\n${output.stdout}${output.stderr}`));
      else resolve({ status, ...output });
    });
  }).finally(() => clearTimeout(timer));
}

/** Bundles a script of test/programs with the sources that it imports, and returns the bundle's path. */
export async function bundle(program) {
  const folder = mkdtempSync(join(tmpdir(), 'mor-mpi-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const outfile = join(folder, 'program.mjs');
  await build({
    entryPoints: [here(`../programs/${program}.ts`)],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    tsconfig: here('../../../../tsconfig.json'),
    alias: { '@jest/globals': here('./runner.ts') },
    define: { JEST_GLOBALS: JSON.stringify(createRequire(import.meta.url).resolve('@jest/globals')) },
    banner: {
      js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
    },
  });
  return outfile;
}
