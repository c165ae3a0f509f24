import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { fail, root } from '../../setup/shell.mjs';

/** Bundles our side's scripts from the packages' sources, all at once, so that later edits cannot reach a run. Returns their folder. */
export function bundleScripts() {
  // Inside the project, where the bundles find playwright-core.
  const dist = join(root, 'tools', 'bench', 'dist');
  mkdirSync(dist, { recursive: true });
  const outdir = mkdtempSync(join(dist, 'run-'));
  try {
    buildSync({
      absWorkingDir: root,
      entryPoints: ['tools/bench/ours/*.mjs'],
      outdir,
      outExtension: { '.js': '.mjs' },
      tsconfig: 'tsconfig.json',
      bundle: true,
      format: 'esm',
      platform: 'node',
      external: ['koffi', 'playwright-core', '@mor/gmsh-wasm', '@tensorflow/*'],
      // Bundled CommonJS modules still require Node's own.
      banner: {
        js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
      },
      logLevel: 'error',
    });
  } catch {
    rmSync(outdir, { recursive: true });
    fail('the benchmark scripts could not be bundled. Mend the errors above, or run npm run build first.');
  }
  return outdir;
}
