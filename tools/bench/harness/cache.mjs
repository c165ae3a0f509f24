// Meshes and reference solutions, which are made once and kept.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cache, root, say } from '../../setup/shell.mjs';
import { outputOf } from './machine.mjs';

/** A file in the cache folder, made once for each `key`. */
export async function cached(name, key, make) {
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

/** The mesh that native Gmsh makes of the script `text`. Its `name` must tell it from other meshes of that script. */
export function cachedGmsh(session, name, text, { dimension, order, size }) {
  const version = (session.versions.Gmsh ??= outputOf('gmsh', ['--version']));
  if (!version) throw new Error('This row needs Gmsh on PATH. On Debian: apt-get install gmsh');
  return cached(name, [text, version], (file) => {
    const source = session.path('geometry.geo');
    writeFileSync(source, text);
    return session.execute('gmsh', [source, `-${dimension}`, '-order', String(order), '-o', file, '-clmax', size]);
  });
}

/** The text of a script in `python/`, for the key of what it computes. */
export const pythonSource = (script) => readFileSync(join(root, 'tools/bench/python', `${script}.py`), 'utf8');

export const readValues = (file) => new Float64Array(new Uint8Array(readFileSync(file)).buffer);
