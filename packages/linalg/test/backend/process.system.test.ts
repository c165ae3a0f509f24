import { afterAll, expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

const folder = mkdtempSync(join(tmpdir(), 'mor-linalg-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Bundles a program for browsers, which fails if the package imports anything of Node's. */
function bundle(program) {
  const contents = `import * as linalg from '../../src/index.js'; import { diffusion, wave } from '../cholesky/problems.js'; ${program}`;
  const here = fileURLToPath(new URL('.', import.meta.url));
  const tsconfig = join(here, '../../../../tsconfig.json');
  return buildSync({ stdin: { contents, resolveDir: here }, tsconfig, bundle: true, platform: 'browser', write: false })
    .outputFiles[0].text;
}

function runInNode(program, env = {}) {
  const options = { input: bundle(program), env: { ...process.env, ...env }, encoding: 'utf8', timeout: 100_000 };
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module'], options));
}

test('a process ends by itself after its threads have worked', () => {
  const program = `
    const M = linalg.identity(600);
    while (linalg.backendInfo().threads < 2) linalg.matmul(M, M);
    console.log(linalg.backendInfo().threads);`;
  expect(runInNode(program, { MOR_THREADS: '2' })).toBe(2);
});

test('a thousand factorisations in one synchronous loop do not grow the process', () => {
  const [growth, allocated] = runInNode(`
    const A = diffusion(40);
    const peakAfter = (count) => {
      for (let k = 0; k < count; k++) linalg.sparseCholesky(A).solve(wave(A.rows));
      return 1024 * process.resourceUsage().maxRSS;
    };
    const settled = peakAfter(300);
    console.log(JSON.stringify([peakAfter(1000) - settled, 1000 * linalg.analyzeCholesky(A).bytes]));`);
  expect(growth).toBeLessThan(allocated / 10);
});

test('the kernels load synchronously on the main thread of a browser without shared memory', () => {
  const script = bundle(`
    const A = diffusion(20);
    const x = linalg.sparseCholesky(A).solve(A.multiply(new Float64Array(A.rows).fill(3)));
    const ones = linalg.matrix(50, 50, new Float64Array(2500).fill(1));
    document.title = [typeof SharedArrayBuffer, x[100].toFixed(9), linalg.matmul(ones, ones).get(7, 9)].join(' ');`);
  const page = join(folder, 'page.html');
  writeFileSync(page, `<!doctype html><meta charset="utf-8"><script>${script}</script>`);
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-background-networking',
    '--host-resolver-rules=MAP * ~NOTFOUND',
    `--user-data-dir=${folder}`,
  ];
  const html = execFileSync('chromium', [...flags, '--dump-dom', pathToFileURL(page).href], {
    encoding: 'utf8',
    stdio: 'pipe',
    timeout: 100_000,
  });
  expect(/<title>(.*?)<\/title>/.exec(html)?.[1]).toBe('undefined 3.000000000 50');
});
