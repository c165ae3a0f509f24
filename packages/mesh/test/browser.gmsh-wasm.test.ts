import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { plate } from './helpers.js';
import { named, OCC, rectangle } from './parts.js';

const FILES = {
  '/job/parts/main.geo': 'Include "../width.inc";\nInclude Sprintf("shape%g.geo", 1);',
  '/job/width.inc': 'w = 3;',
  '/job/parts/shape1.geo': plate('w'),
  '/job/two.geo': rectangle(1, [0, 0], [1, 1]) + rectangle(2, [1, 0], [1, 1], 0.1) + named('Surface'),
  '/job/box.geo': `${OCC}Box(1) = {0, 0, 0, 1, 1, 1};`,
  '/job/bad.geo': 'a = 1;\nPoint(1) = {0, 0 0};',
};

const WORKER = `import { readMesh } from '@mor/mesh';
import { findPieces } from '@mor/mesh/internal';
const read = async (path) => {
  const response = await fetch(path);
  return response.ok ? new Uint8Array(await response.arrayBuffer()) : undefined;
};
onmessage = async ({ data: [path, options] }) => {
  const { runGmsh } = await import('/gmsh-wasm/dist/standalone.js');
  const facts = (mesh) => [mesh.measure(), mesh.order, findPieces(mesh).length, mesh.groups.map(({ name }) => name)];
  postMessage(await readMesh(path, read, { ...options, gmsh: runGmsh }).then(facts, (error) => error.message));
};`;

test('a worker in Chromium meshes a geometry with includes, glues parts, and names what fails', async () => {
  const resolveDir = fileURLToPath(new URL('../../..', import.meta.url));
  const stdin = { contents: WORKER, resolveDir };
  const alias = {
    '@mor/mesh/internal': './packages/mesh/src/internal.ts',
    '@mor/mesh': './packages/mesh/src/index.ts',
  };
  const options = { stdin, alias, absWorkingDir: resolveDir, external: ['/gmsh-wasm/*'] };
  const [worker] = buildSync({ ...options, bundle: true, format: 'esm', write: false }).outputFiles;
  const files = { ...FILES, '/worker.js': worker.text };
  const server = createServer(async ({ url = '' }, response) => {
    if (url === '/') return void response.setHeader('Content-Type', 'text/html').end('<title>mesh</title>');
    const content = files[url] ?? (await readFile(new URL(`../..${url}`, import.meta.url)).catch(() => undefined));
    if (content === undefined) return void response.writeHead(404).end();
    response.setHeader('Content-Type', 'text/javascript').end(content);
  });
  const executablePath = process.env
    .PATH!.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  const browser = await chromium.launch({ executablePath });
  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    const mesh = (...message) =>
      page.evaluate(`new Promise((done, fail) => {
        const worker = new Worker('/worker.js', { type: 'module' });
        worker.onmessage = ({ data }) => done(data);
        worker.onerror = ({ message }) => fail(new Error(message));
        worker.postMessage(${JSON.stringify(message)});
      })`);
    const near = (x) => expect.closeTo(x, 12);
    expect(await mesh('job/parts/main.geo', { size: 0.5, order: 2 })).toEqual([near(3), 2, 1, ['côté gauche', 'body']]);
    expect(await mesh('job/two.geo', { glue: true })).toEqual([near(2), 1, 1, ['a', 'b']]);
    expect(await mesh('job/box.geo', {})).toMatch(/^job\/box.geo: Gmsh as WebAssembly has no OpenCASCADE/);
    expect(await mesh('job/bad.geo', {})).toMatch(/^job\/bad.geo:2: Gmsh: syntax error/);
  } finally {
    await browser.close();
    server.close();
  }
});
