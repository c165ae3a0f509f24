import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { buildSync } from 'esbuild';
import { launchBrowser, ResultsPage } from '../../viewer/test/browser.js';
import { project, rowsOf } from './project.js';

const blocksOf = (file) =>
  [...readFileSync(new URL(file, import.meta.url), 'utf8').matchAll(/^```\w+ (\S+)\n([^]*?)^```/gm)].map(
    ([, name, text]) => ({ name, text }),
  );
const blocks = blocksOf('../../../docs/tutorial.md');
const { neurom, path, write, folder } = project(
  Object.fromEntries(blocks.filter(({ name }) => name.includes('.')).map(({ name, text }) => [name, text])),
);
const bundle = (entry, outfile, options) =>
  buildSync({
    entryPoints: [path(entry)],
    outfile: path(outfile),
    bundle: true,
    format: 'esm',
    nodePaths: [fileURLToPath(new URL('../node_modules', import.meta.url))],
    ...options,
  });

let browser;
let outputs;
beforeAll(async () => {
  outputs = blocks.filter(({ name }) => name === 'run').map(({ text }) => neurom(...text.trim().split(' ').slice(1)));
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

test("the tutorial's commands run, and agree with beam theory", () => {
  expect(outputs.map(({ status }) => status)).toEqual([0, 0, 0]);
  expect(outputs[0].stdout).toMatch(/measure +1000\n/);
  // Timoshenko's F L³ / 3EI + 6 F L / 5GA.
  expect(rowsOf(outputs[2].stdout)[1][2]).toBeCloseTo(-1.0078, 2);
});

test.each([
  ['tutorial', blocks.find(({ name }) => name === 'tutorial').text],
  ['README', blocksOf('../README.md')[0].text.replace('my-job/job.toml', 'plate/job.toml')],
])("the %s's program prints what it says", (_, text) => {
  neurom('init', 'plate');
  // Inside the package, Node resolves its imports as it would in a user's project.
  const program = `process.chdir(${JSON.stringify(folder)});\n${text}`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    encoding: 'utf8',
  });
  expect([stdout, stderr]).toEqual([`${/\/\/ (.*)\n$/.exec(text)[1]}\n`, '']);
});

test("the tutorial's own page answers its slider", async () => {
  bundle('main.js', 'bundle.js');
  const server = createServer(({ url }, response) => {
    if (url.endsWith('.js')) response.setHeader('Content-Type', 'text/javascript');
    response.end(url === '/favicon.ico' ? '' : readFileSync(path(url)));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
    await page.getByText('-0.20 mm').waitFor();
    await page.getByRole('slider').fill('5');
    expect(await page.locator('output').textContent()).toBe('-1.01 mm');
  } finally {
    server.closeAllConnections();
    server.close();
  }
});

test('the results page opens from disk, follows a slider, and agrees with neurom eval', async () => {
  const page = await ResultsPage.open(browser, path('Results/cantilever/index.html'));
  const before = await page.picture();
  const load = await page.slide('load', 0.9);
  expect((await page.picture()).equals(before)).toBe(false);

  write('probe.csv', 'x,y\n61.5,3.25\n');
  const mu = ['--mu', `load=${load}`, '--mu', `stiffness=${await page.value('stiffness')}`];
  const [[, , ux, uy]] = rowsOf(neurom('eval', 'Results/cantilever/model.mor', ...mu, '--points', 'probe.csv').stdout);
  expect(await page.probe([61.5, 3.25])).toMatchObject({ ux: expect.closeTo(ux, 12), uy: expect.closeTo(uy, 12) });
  expect(page.problems).toEqual([]);
});
