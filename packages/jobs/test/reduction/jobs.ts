import { raiseOrder, rectangleMesh } from '@mor/mesh';
import { readStudy } from '../../src/formats/kinds.js';
import { runStudy } from '../../src/index.js';
import { levelsOf } from '../../src/levels.js';
import { RunLog } from '../../src/run-log.js';

/** A rectangle of crossed triangles, with the groups left, right, bottom and top. */
export function rectangle(width, height, cells, order = 1) {
  const corners = [
    [0, 0],
    [width, height],
  ];
  const mesh = rectangleMesh(corners, cells);
  return order === 1 ? mesh : raiseOrder(mesh);
}

function hostOf(text, mesh) {
  const job = new TextEncoder().encode(`[mesh]\nfile = "body.msh"\nestimate = false\n${text}`);
  return { read: async () => job, mesh: async () => mesh };
}

/** Runs a job, given without its `[mesh]` table. */
export const runOn = (mesh, text) => runStudy('job.toml', hostOf(text, mesh));

/** The full problem of such a job. */
export async function problemOn(mesh, text) {
  const run = { host: hostOf(text, mesh), log: new RunLog({}) };
  for await (const level of levelsOf(await readStudy('job.toml', run), run)) return level.problem();
}
