import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { GMSH_VERSION, runGmsh } from '@mor/gmsh-wasm/node';
import { BAR, ENDLESS } from './bar.js';

const shipped = (name) => readFileSync(new URL(`../binary/${name}`, import.meta.url), 'utf8');

test('a job with Include and Merge gives its mesh, and the next job sees none of its files', async () => {
  const { status, files } = await runGmsh(BAR);
  expect([status, Object.keys(files)]).toEqual([0, ['bar.msh']]);
  expect(new TextDecoder().decode(files['bar.msh'])).toContain('$Nodes\n5\n');
  expect((await runGmsh({ ...BAR, files: { 'bar.geo': BAR.files['bar.geo'] } })).status).toBe(1);
});

test('real files are not visible', async () => {
  const real = fileURLToPath(import.meta.url);
  const script = `Printf("seen %g %g", FileExists("a.geo"), FileExists("${real}"));\n`;
  expect((await runGmsh({ args: ['a.geo', '-1'], files: { 'a.geo': script }, outputs: [] })).log).toContain('seen 1 0');
});

test('a time limit or a signal ends a run', async () => {
  await expect(runGmsh(ENDLESS, { timeLimit: 0.5 })).rejects.toThrow(/within 0.5 s/);
  await expect(runGmsh(ENDLESS, { signal: AbortSignal.timeout(500) })).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('the binary has the stated version, and comes with its licence and the name of its source', async () => {
  expect((await runGmsh({ args: ['-version'], files: {}, outputs: [] })).log).toEqual([GMSH_VERSION]);
  expect(shipped('LICENSE.txt')).toContain('GNU GENERAL PUBLIC LICENSE');
  expect(shipped('SOURCE.txt')).toContain(`apt-get source gmsh=${GMSH_VERSION}`);
});
