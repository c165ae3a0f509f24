import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { writeMsh } from '@mor/mesh';
import { loadMesh } from '@mor/mesh/node';
import { build } from 'esbuild';
import { launchBrowser } from '../../viewer/test/browser.js';
import { project, TENSION } from './project.js';

const WORKER = `
import { runStudy } from '@mor/jobs';

async function read(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(path + ' is missing');
  return new Uint8Array(await response.arrayBuffer());
}
runStudy('job.toml', { read }).then(({ summary }) => postMessage(summary), (error) => postMessage({ failure: error.stack }));
`;

test("a job on a .msh file runs in a browser's worker, and gives the command line's outputs", async () => {
  const job = TENSION['job.toml']
    .replace('Bar.geo', 'Bar.msh')
    .replace('size = 0.5', 'order = 2')
    .replace('["load", 0]', '["load", "load / 50"]');
  const { path, write, neurom, read } = project({ ...TENSION, 'job.toml': job, 'index.html': '<!doctype html>' });
  write('Bar.msh', writeMsh(await loadMesh(path('Bar.geo'), { size: 0.5 })));
  expect(neurom('-cf', 'job.toml', '--out', 'out').status).toBe(0);
  const expected = JSON.parse(read('out/summary.json'));

  const resolveDir = fileURLToPath(new URL('..', import.meta.url));
  await build({
    stdin: { contents: WORKER, resolveDir },
    bundle: true,
    format: 'esm',
    platform: 'browser',
    outfile: path('worker.js'),
  });
  const served = ['/index.html', '/worker.js', '/job.toml', '/Bar.msh'];
  const server = createServer(({ url }, response) => {
    if (!served.includes(url)) return response.writeHead(404).end();
    response
      .writeHead(200, { 'content-type': url.endsWith('.js') ? 'text/javascript' : 'text/html' })
      .end(readFileSync(path(url)));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
    const summary = await page.evaluate(
      () =>
        new Promise((resolve, reject) => {
          const worker = new Worker('worker.js', { type: 'module' });
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => reject(new Error(message));
        }),
    );
    const near = Object.entries(expected.outputs).map(([name, value]) => [name, expect.closeTo(value, 9)]);
    expect(summary).toMatchObject({ outputs: Object.fromEntries(near), modes: expected.modes, dofs: expected.dofs });
    expect(near).toHaveLength(2);
  } finally {
    await browser.close();
    server.close();
  }
});
