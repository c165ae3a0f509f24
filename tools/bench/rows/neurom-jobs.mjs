// Job folders made from NeuROM's own jobs, with their meshes, and the exact solutions to judge results by.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { cache, root, say } from '../../setup/shell.mjs';
import { outputOf } from '../harness/machine.mjs';

const corpus = resolve(root, process.env.MOR_CORPUS ?? '../shared/corpus');

/** The job file in every folder made here. */
export const JOB = 'Configuration/job.toml';

function requireFile(file) {
  if (existsSync(file)) return file;
  throw new Error(
    `${file} is missing. Set MOR_CORPUS to the folder that holds neurom-jobs, with reference/ beside it.`,
  );
}

const corpusText = (path) => readFileSync(requireFile(join(corpus, 'neurom-jobs', path)), 'utf8');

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

/** A file in the cache folder, made once for each `key`. */
async function cached(name, key, make) {
  const hash = createHash('sha256').update(JSON.stringify(key)).digest('hex').slice(0, 12);
  const [file, part] = [name, `part-${name}`].map((base) => join(cache, 'bench', hash, base));
  if (!existsSync(file)) {
    say(`making ${file}.`);
    mkdirSync(dirname(file), { recursive: true });
    await make(part);
    renameSync(part, file);
  }
  return file;
}

const meshName = (geometry, size) => `${geometry}_order_1_${size}.msh`;

/** The mesh that NeuROM would have Gmsh make. `size` is text, as in the name of its file. */
export function cachedMesh(session, { geometry, dimension }, size) {
  const version = (session.versions.Gmsh ??= outputOf('gmsh', ['--version']));
  if (!version) throw new Error('This row needs Gmsh on PATH. On Debian: apt-get install gmsh');
  const text = corpusText(`Geometries/${geometry}.geo`);
  return cached(meshName(geometry, size), [text, version], (file) => {
    const source = session.path(`${geometry}.geo`);
    writeFileSync(source, text);
    return session.execute('gmsh', [source, `-${dimension}`, '-order', '1', '-o', file, '-clmax', size]);
  });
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

export const readValues = (file) => new Float64Array(new Uint8Array(readFileSync(file)).buffer);

/** The exact finite element solutions at the job's `samples`, on its last mesh, one after another. */
export async function exactSolutions(session, job) {
  const reference = join(corpus, '..', 'reference');
  const scripts = [requireFile(join(reference, 'fe_oracle.py')), join(root, 'tools/bench/python/exact_solutions.py')];
  const request = { ...job.physics, samples: job.samples, mesh: await cachedMesh(session, job, job.sizes.at(-1)) };
  const key = [request, ...scripts.map((file) => readFileSync(file, 'utf8'))];
  const solve = (values) =>
    session.python(
      'pymor',
      'exact_solutions',
      { ...request, reference, values },
      { env: { PYTHONDONTWRITEBYTECODE: '1' } },
    );
  return readValues(await cached('exact.f64', key, solve));
}
