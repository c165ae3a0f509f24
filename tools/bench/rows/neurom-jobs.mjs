// Job folders made from NeuROM's own jobs, with their meshes, and the exact solutions to judge results by.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findCorpus } from '../../setup/corpus.mjs';
import { cached, cachedGmsh, pythonSource, readValues } from '../harness/cache.mjs';

/** The job file in every folder made here. */
export const JOB = 'Configuration/job.toml';

const corpusText = (path) => readFileSync(join(findCorpus(), 'neurom-jobs', path), 'utf8');

/** Gives `section.key` a value, which is TOML text, whether or not the job has the key. */
function setKey(toml, path, value) {
  const [section, key] = path.split('.');
  const lines = toml.split(/\r?\n/);
  const header = lines.findIndex((line) => line.trim().startsWith(`[${section}]`));
  if (header < 0) throw new Error(`The job has no [${section}].`);
  const isKey = (line) => line.split('=')[0].trim() === key;
  const found = lines.findIndex((line, i) => i > header && (isKey(line) || line.trim().startsWith('[')));
  const exists = found >= 0 && isKey(lines[found]);
  lines.splice(exists ? found : header + 1, exists ? 1 : 0, `${key} = ${value}`);
  return lines.join('\n');
}

const meshName = (geometry, size) => `${geometry}_order_1_${size}.msh`;

/** The mesh that NeuROM would have Gmsh make. `size` is text, as in the name of its file. */
export function cachedMesh(session, { geometry, dimension }, size) {
  const text = corpusText(`Geometries/${geometry}.geo`);
  return cachedGmsh(session, meshName(geometry, size), text, { dimension, order: 1, size });
}

/** A new folder with the job `config` after its `edits`, its geometry, and a mesh for each of its `sizes`. */
export async function jobFolder(session, job) {
  const { config, edits = {}, geometry, sizes } = job;
  const folder = session.path('job');
  for (const part of ['Configuration', 'Geometries']) mkdirSync(join(folder, part), { recursive: true });
  const all = Object.entries({ 'postprocess.Interactive_pltot': false, ...edits });
  const toml = all.reduce((text, [path, value]) => setKey(text, path, value), corpusText(`Configuration/${config}`));
  writeFileSync(join(folder, JOB), toml);
  writeFileSync(join(folder, 'Geometries', `${geometry}.geo`), corpusText(`Geometries/${geometry}.geo`));
  // Written after the geometry, so that they count as current.
  for (const size of sizes) {
    copyFileSync(await cachedMesh(session, job, size), join(folder, 'Geometries', meshName(geometry, size)));
  }
  return folder;
}

/** The exact finite element solutions at the job's `samples`, on its last mesh, one after another. */
export async function exactSolutions(session, job) {
  const request = { ...job.physics, samples: job.samples, mesh: await cachedMesh(session, job, job.sizes.at(-1)) };
  const key = [request, ...['exact_solutions', 'elasticity'].map(pythonSource)];
  const solve = (values) => session.python('reference', 'exact_solutions', { ...request, values });
  return readValues(await cached('exact.f64', key, solve));
}
