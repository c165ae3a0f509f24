// Starts the processes of one benchmark run, each with the same limits, and collects their reports.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { root } from '../../setup/shell.mjs';
import { bundleScripts } from './bundle.mjs';
import { pythonVersions } from './machine.mjs';

const here = join(root, 'tools', 'bench');
const NEUROM = join(root, 'apps', 'cli', 'bin', 'neurom.js');
const TIME_LIMIT_MINUTES = 20;
const THREAD_VARIABLES = [
  'MOR_THREADS',
  'OMP_NUM_THREADS',
  'OMP_THREAD_LIMIT',
  'OPENBLAS_NUM_THREADS',
  'MKL_NUM_THREADS',
];

function environment({ threads = 1, blas }) {
  // Two would hold OpenBLAS to kernels for an older processor, and one has Node read certificates as it starts.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, NODE_EXTRA_CA_CERTS, ...inherited } = process.env;
  return {
    ...inherited,
    ...Object.fromEntries(THREAD_VARIABLES.map((name) => [name, String(threads)])),
    ...(blas && { MOR_BLAS: blas }),
    MPLBACKEND: 'agg',
    // Where the bundles find koffi.
    NODE_PATH: join(root, 'apps', 'cli', 'node_modules'),
  };
}

export class Session {
  /** The software that has run so far. */
  versions = { Node: process.versions.node };
  #bundles = bundleScripts();
  folder = mkdtempSync(join(tmpdir(), 'mor-bench-'));
  #interpreters = {};
  #files = 0;
  #done = new Map();
  #child;

  /** A new path in the session's temporary folder. */
  path(name) {
    return join(this.folder, `${this.#files++}-${name}`);
  }

  /** Does `work` the first time that `key` is asked for. */
  once(key, work) {
    if (!this.#done.has(key)) this.#done.set(key, work());
    return this.#done.get(key);
  }

  /** Runs a program to its end. Returns when it started and how long it took, or throws with its last words. */
  execute(program, args, { cwd = this.folder, env, ...limits } = {}) {
    const options = { cwd, env: { ...environment(limits), ...env }, stdio: ['ignore', 'ignore', 'pipe'] };
    return new Promise((resolve, reject) => {
      const [started, start] = [Date.now() / 1000, performance.now()];
      const child = (this.#child = spawn(program, args, options));
      let errors = '';
      const timer = setTimeout(() => {
        errors += `\nstopped after ${TIME_LIMIT_MINUTES} minutes`;
        child.kill();
      }, TIME_LIMIT_MINUTES * 60_000);
      child.stderr.on('data', (text) => (errors = (errors + text).slice(-4000)));
      child.on('error', ({ code }) => reject(new Error(`${program} cannot be started (${code}). Is it installed?`)));
      child.on('close', (status, signal) => {
        clearTimeout(timer);
        if (status === 0) return resolve({ started, seconds: (performance.now() - start) / 1000 });
        const lines = errors.trim().split('\n');
        const reason = lines.findLast((line) => /^\S*(error|exception)/i.test(line)) ?? lines.at(-1);
        reject(Object.assign(new Error(`${signal ?? `exit status ${status}`}: ${reason}`), { details: errors }));
      });
    });
  }

  /** Runs `ours/<script>.mjs`, bundled from the packages' sources, under `launcher` if one is given. */
  node(script, request, { launcher = [], ...options } = {}) {
    const bundle = join(this.#bundles, `${script}.mjs`);
    return this.#ask([...launcher, process.execPath, bundle], request, options);
  }

  /** The Python of a peer's environment, which is installed on first use. */
  interpreter(peer) {
    if (!this.#interpreters[peer]) {
      // A failed installation ends its process, which must not be this one.
      const code = `import('./peers.mjs').then(({ peers }) => console.log(peers.${peer}()))`;
      const { status, stdout } = spawnSync(process.execPath, ['-e', code], { cwd: here, stdio: ['ignore', 'pipe', 2] });
      if (status !== 0) throw new Error(`The Python environment "${peer}" could not be installed: see above.`);
      const bin = String(stdout).trim();
      this.versions[`Python environment "${peer}":`] = pythonVersions(bin);
      this.#interpreters[peer] = join(bin, 'python');
    }
    return this.#interpreters[peer];
  }

  /** Runs `python/<script>.py` in the environment of a peer. */
  python(peer, script, request, options = {}) {
    const python = this.interpreter(peer);
    // FEniCSx compiles its forms with the compiler of its environment.
    const env = { PATH: `${dirname(python)}${delimiter}${process.env.PATH}`, ...options.env };
    return this.#ask([python, join(here, 'python', `${script}.py`)], request, { ...options, env });
  }

  /** Runs the `neurom` command on a job, and measures the whole process. */
  async cli(job, cwd) {
    await this.once('warm neurom', () => this.#warmUp());
    const [out, usage] = [this.path('results'), this.path('usage.json')];
    const command = [NEUROM, '-cf', job, '--out', out, '--quiet'];
    const preload = ['--require', join(here, 'ours', 'usage.cjs')];
    const { seconds } = await this.execute(process.execPath, [...preload, ...command], {
      cwd,
      env: { MOR_BENCH_USAGE: usage },
    });
    const summary = readJson(join(out, 'summary.json'));
    return { seconds, ...readJson(usage), summary, model: join(out, 'model.mor') };
  }

  close() {
    this.#child?.kill();
    for (const folder of [this.folder, this.#bundles]) rmSync(folder, { recursive: true, force: true });
  }

  /** The first job after a build writes the cache of its bytecode, as pip does for the peers when it installs them. */
  async #warmUp() {
    const cwd = this.path('example');
    await this.execute(process.execPath, [NEUROM, 'init', cwd]);
    await this.execute(process.execPath, [NEUROM, '-cf', 'job.toml', '--quiet'], { cwd });
  }

  async #ask([program, ...args], request, options) {
    const report = this.path('report.json');
    const { started } = await this.execute(program, [...args, JSON.stringify({ ...request, report })], options);
    if (!existsSync(report)) throw new Error(`${args.at(-1)} ended without a report.`);
    const { finished, ...rest } = readJson(report);
    // A script that is timed from its very start reports when it finished.
    return finished === undefined ? rest : { ...rest, seconds: finished - started };
  }
}

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
