import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { build } from 'esbuild';
import { launchBrowser } from '../../../apps/viewer/test/browser.js';
import { root, useConsumers } from './consumer.js';
import { SMALL_GREEDY, THERMAL_BLOCK, VIEWS } from './programs.js';

const consumer = useConsumers();

test('@mor/vectorarrays installs alone, and stays installable without the registry’s @mor scope', async () => {
  const project = consumer('arrays');
  await project.add('vectorarrays');
  expect(readdirSync(project.path('node_modules/@mor'))).toEqual(['core', 'linalg', 'vectorarrays']);
  expect(project.read('package-lock.json')).not.toMatch(/node_modules\/(koffi|@tensorflow)/);
  expect(await project.compileAndRun(VIEWS)).toBe('11 10 20\n');

  await project.add('@mor/mesh');
  await project.run('npm', ['ci']);
  await project.run('npm', ['install', 'delaunator']);
  for (const made of ['node_modules', 'package-lock.json']) rmSync(project.path(made), { recursive: true });
  await project.run('npm', ['install']);
  expect(readdirSync(project.path('vendor/mor'))).toHaveLength(4);
  expect(await project.run('node', ['main.js'])).toBe('11 10 20\n');
  expect(project.requests).toEqual([]);
}, 300_000);

test('a mistaken add says what is wrong, and changes nothing', async () => {
  const project = consumer('mistaken');
  const before = project.read('package.json');
  await expect(project.add('reducters')).rejects.toThrow(/no package @mor\/reducters.*@mor\/reductors/);
  expect([project.read('package.json'), existsSync(project.path('vendor'))]).toEqual([before, false]);
  project.write('package.json', '{,}');
  await expect(project.add('core')).rejects.toThrow(/package.json is not valid JSON/);
});

describe('a project with @mor/reductors and @mor/discretizers', () => {
  let project, browser;
  beforeAll(async () => {
    project = consumer('reduction');
    await project.add('reductors', 'discretizers');
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** Bundles a module as a user would, and calls its default export in Chromium. */
  async function inBrowser(contents, argument) {
    const { outputFiles, metafile } = await build({
      stdin: { contents, resolveDir: project.path() },
      bundle: true,
      minify: true,
      globalName: 'bundle',
      metafile: true,
      write: false,
    });
    const page = await browser.newPage({ offline: true });
    await page.addScriptTag({ content: outputFiles[0].text });
    return {
      result: await page.evaluate(`bundle.default(${JSON.stringify(argument)})`),
      script: outputFiles[0].contents,
      modules: Object.keys(Object.values(metafile.outputs)[0].inputs),
    };
  }

  test('compiles strictly, and reduces the thermal block as pyMOR does', async () => {
    const { first, modes, error, bound, podModes } = JSON.parse(await project.compileAndRun(THERMAL_BLOCK));
    // pyMOR's largest estimate before the first extension.
    expect(first).toBeCloseTo(1.87457, 4);
    expect([modes, podModes]).toEqual([32, 5]);
    expect(error).toBeGreaterThan(0);
    expect(error).toBeLessThanOrEqual(bound);
    // The coefficients span a factor of 10, which limits how much the bound can overestimate.
    expect(bound).toBeLessThanOrEqual(10 * error);
    expect(project.requests).toEqual([]);
  });

  test('bundles @mor/surrogate, which evaluates a saved model in Chromium', async () => {
    const saved = [...readFileSync(join(root, 'packages/surrogate/test/fixtures/v1-separated.mor'))];
    const { result, script, modules } = await inBrowser(
      `import { readSurrogate } from '@mor/surrogate';
       export default (bytes) => readSurrogate(Uint8Array.from(bytes)).outputs({ c: 3, load: 4 });`,
      saved,
    );
    // A plate of length 2 with E = 1 / c³, in tension.
    expect(result.tip).toBeCloseTo(2 * 4 * 3 ** 3, 9);
    expect(result.stress).toBeCloseTo(4, 9);

    const [size, zipped] = [script, gzipSync(script)].map(({ length }) => Math.round(length / 1000));
    process.stderr.write(`@mor/surrogate in a browser: ${size} kB minified, ${zipped} kB gzipped\n`);
    // Evaluating takes no finite element code, and no sparse solver. The dense one shares the check of conditioning.
    expect(modules).toContainEqual(expect.stringContaining('@mor/surrogate/dist/surrogate.js'));
    const unwanted = /@mor\/(operators|models|discretizers|linalg\/dist\/(cholesky\/|ordering\/|lu\/(?!conditioning)))/;
    expect(modules.filter((path) => unwanted.test(path))).toEqual([]);
  });

  test('bundles both, which discretize and reduce in Chromium', async () => {
    const { result } = await inBrowser(SMALL_GREEDY);
    // The series solution of -Δu = 1 on the unit square peaks at 0.07367; here the diffusion is 1/2.
    expect(result.peak).toBeCloseTo(2 * 0.07367, 3);
    expect(result.doubled).toBeCloseTo(2, 12);
  });
});
