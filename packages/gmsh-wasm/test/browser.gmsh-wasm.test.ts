import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { expect, test } from '@jest/globals';
import { chromium } from 'playwright-core';
import { BAR, ENDLESS } from './bar.js';

const PAGE = `<script type="importmap">{ "imports": { "@mor/core": "/core/dist/index.js" } }</script>
<script type="module">import { runGmsh } from '/gmsh-wasm/dist/index.js'; globalThis.runGmsh = runGmsh;</script>`;

test('Chromium meshes in a worker, within a time limit', async () => {
  const executablePath = process.env
    .PATH!.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  const browser = await chromium.launch({ executablePath });
  const server = createServer(({ url }, response) => {
    if (url === '/') return void response.setHeader('Content-Type', 'text/html').end(PAGE);
    readFile(new URL(`../..${url}`, import.meta.url)).then(
      (bytes) => response.setHeader('Content-Type', 'text/javascript').end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    const run = (job, options) => `runGmsh(${JSON.stringify(job)}, ${JSON.stringify(options)})`;
    const mesh = await page.evaluate(`${run(BAR, {})}.then(({ files }) => new TextDecoder().decode(files['bar.msh']))`);
    expect(mesh).toContain('$Nodes\n5\n');
    await expect(page.evaluate(run(ENDLESS, { timeLimit: 0.5 }))).rejects.toThrow(/within 0.5 s/);
  } finally {
    await browser.close();
    server.close();
  }
});
