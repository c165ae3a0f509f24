import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, createReadStream, mkdirSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { buildSync } from 'esbuild';
import { useFolder } from './helpers.js';

const { write, path } = useFolder('native');

/** Stands in for Gmsh, and holds a pipe open for as long as it lives. */
const STAND_IN = `#!/bin/sh\nexec 3>"$WITNESS"\necho $$ >&3\nexec sleep 100\n`;

test.each(['SIGINT', 'SIGTERM'] as const)(
  '%s ends Gmsh, removes its folder and then ends the process',
  async (signal) => {
    buildSync({
      stdin: {
        contents: `import { loadMesh } from '@mor/mesh/node'; await loadMesh(process.argv[2]);`,
        resolveDir: fileURLToPath(new URL('.', import.meta.url)),
      },
      tsconfig: fileURLToPath(new URL('../../../tsconfig.json', import.meta.url)),
      ...{ bundle: true, platform: 'node', format: 'esm', outfile: path('load.mjs') },
    });
    chmodSync(write('gmsh', STAND_IN), 0o755);
    mkdirSync(path('tmp'));
    execFileSync('mkfifo', [path('witness')]);
    const env = { ...process.env, MOR_GMSH: path('gmsh'), TMPDIR: path('tmp'), WITNESS: path('witness') };
    const child = spawn(process.execPath, [path('load.mjs'), write('a.geo', '')], { env, stdio: 'inherit' });
    const witness = createReadStream(path('witness'));
    await once(witness, 'data');
    expect(readdirSync(path('tmp'))).not.toEqual([]);
    const ended = Promise.all([once(child, 'exit'), once(witness, 'end')]);
    child.kill(signal);
    expect((await ended)[0]).toEqual([null, signal]);
    expect(readdirSync(path('tmp'))).toEqual([]);
  },
  30_000,
);
