import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect } from '@jest/globals';
import { launchBrowser, ResultsPage } from '../../../apps/viewer/test/browser.js';

export const root = fileURLToPath(new URL('../../..', import.meta.url));

/** A user's shell has none of what `npm run` adds: its variables, and the checkout's programs. */
const usersEnvironment = () => ({
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_registry)|INIT_CWD)/.test(name)),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
  npm_config_update_notifier: 'false',
});

/** Gives a test file projects outside the checkout, whose registry for the @mor scope only records requests. */
export function useConsumers() {
  const scratch = mkdtempSync(join(tmpdir(), 'mor consumers '));
  const registry = createServer(({ url }, response) => {
    const [, name, ...path] = url.split('/');
    requests.get(name).push(decodeURIComponent(path.join('/')));
    response.writeHead(404).end();
  });
  const requests = new Map();
  beforeAll(() => once(registry.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => {
    registry.close();
    rmSync(scratch, { recursive: true, force: true });
  }, 120_000);

  return function consumer(name) {
    const path = (...parts) => join(scratch, name, ...parts);
    const write = (file, content) => writeFileSync(path(file), content);
    const attempt = (program, args, env = {}) =>
      new Promise((done) => {
        const options = { cwd: path(), env: { ...usersEnvironment(), ...env }, timeout: 600_000 };
        execFile(program, args, options, (error, stdout, stderr) =>
          done({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
        );
      });
    const run = async (program, args, env = {}) => {
      const { status, stdout, stderr } = await attempt(program, args, env);
      if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
      return stdout;
    };
    mkdirSync(path());
    requests.set(name, []);
    write('package.json', JSON.stringify({ name, private: true, type: 'module' }));
    write('.npmrc', `@mor:registry=http://127.0.0.1:${registry.address().port}/${name}/\n`);
    return {
      path,
      write,
      read: (file) => readFileSync(path(file), 'utf8'),
      attempt,
      run,
      requests: requests.get(name),
      /** The documented command, typed in this project. */
      add: (...names) => run('npm', ['--prefix', root, 'run', 'add', '--', '.', ...names]),
      /** Compiles a program strictly, with the declarations that it imports, and returns what it prints. */
      async compileAndRun(program) {
        write('main.ts', program);
        const strict = ['--strict', '--exactOptionalPropertyTypes', '--skipLibCheck', 'false'];
        const tsc = join(root, 'node_modules/typescript/bin/tsc');
        await run('node', [tsc, ...strict, '--module', 'nodenext', '--target', 'es2022', 'main.ts']);
        return run('node', ['main.js']);
      },
    };
  };
}

/** With an installed `neurom`, writes the heat sink example and runs it from its geometry to its page. */
export async function expectWorkingNeurom(project, env = {}) {
  const neurom = (...args) =>
    project.run(project.path('node_modules/.bin/neurom'), args, { MOR_CACHE: project.path('cache'), ...env });
  await neurom('init', 'job', '--example', 'heat-sink');
  await neurom('-cf', 'job/job.toml');
  const { error, tolerance } = JSON.parse(project.read('Results/job/summary.json'));
  expect(error.samples).toBeGreaterThan(0);
  expect(error.max).toBeLessThanOrEqual(tolerance);

  // The sink cools the chip, but cannot take it below the air around it.
  const values = ['k_fins=200', 'k_spreader=200', 'h_air=100', 'h_casing=5', 'ambient=20', 'heat_flux=1e4'];
  const csv = await neurom('eval', 'Results/job/model.mor', ...values.flatMap((value) => ['--mu', value]));
  const temperatures = csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(',').at(-1)));
  expect(Math.min(...temperatures)).toBeGreaterThan(20);

  const browser = await launchBrowser();
  try {
    const page = await ResultsPage.open(browser, project.path('Results/job/index.html'));
    // The problem is linear, so the chip follows the air degree for degree.
    const chipAt = async (ambient) => (await page.type('ambient', ambient), (await page.readings('Outputs')).chip);
    expect((await chipAt(40)) - (await chipAt(15))).toBeCloseTo(25, 2);
    expect(page.problems).toEqual([]);
  } finally {
    await browser.close();
  }
}
