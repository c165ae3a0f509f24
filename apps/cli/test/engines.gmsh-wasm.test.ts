import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from '@jest/globals';
import { loadSurrogate } from '@mor/surrogate/node';
import { bin, examples, project } from './project.js';

// A bar is divided without Gmsh, and the WebAssembly build reads no CAD files. Dozens of shapes would show no more than one.
const jobs = readdirSync(join(examples, 'Configurations')).filter(
  (job) => !/^dimension = 1\b|\.step"|^\[shape\]/m.test(readFileSync(join(examples, 'Configurations', job), 'utf8')),
);

/** Runs an example with one engine, and with no ready-made or cached mesh. */
async function solveWith(engine, job) {
  const { folder, path } = project({}, { from: examples });
  for (const file of readdirSync(path('Geometries'))) if (file.endsWith('.msh')) rmSync(path('Geometries', file));
  await promisify(execFile)(process.execPath, [bin, '-cf', join('Configurations', job), '--out', 'out', '--quiet'], {
    cwd: folder,
    env: { ...process.env, MOR_MESHER: engine, MOR_CACHE: path('cache') },
  });
  expect(new Set(readdirSync(path('cache/meshes')).map((file) => /wasm|native/.exec(file)[0]))).toEqual(
    new Set([engine]),
  );
  return loadSurrogate(path('out/model.mor'));
}

test.each(jobs)(
  'both engines give the same solution of %s',
  async (job) => {
    const [wasm, native] = await Promise.all(['wasm', 'native'].map((engine) => solveWith(engine, job)));
    const { mesh } = native.data;
    const [found, expected] = [wasm, native].map((model) => model.sample(mesh.centroids(), native.defaults()));

    // Against the spread of the solution, so that a large mean temperature hides nothing.
    const mean = expected.reduce((sum, value) => sum + value) / expected.length;
    const squares = (values) => values.reduce((sum, value) => sum + value ** 2, 0);
    const difference =
      squares(found.map((value, i) => value - expected[i])) / squares(expected.map((value) => value - mean));
    // Interior nodes may differ, and so the solutions may by the error of the discretisation.
    expect(Math.sqrt(difference)).toBeLessThan(0.01);
  },
  300_000,
);
