// Bundles the CLI with the mor packages, so that it starts quickly and installs alone.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licenceNotices } from '../../tools/pack/notices.mjs';

const { optionalDependencies, peerDependenciesMeta } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync('dist/bundle', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ['src/main.ts', 'src/index.ts'],
  outdir: 'dist/bundle',
  tsconfig: '../../tsconfig.json',
  bundle: true,
  // Each command, and each kind of job, loads only its own chunks.
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  external: Object.keys({ ...optionalDependencies, ...peerDependenciesMeta }),
  // Bundled CommonJS modules still require Node's own.
  banner: {
    js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
  },
  sourcemap: true,
  sourcesContent: false,
  legalComments: 'eof',
  metafile: true,
  logLevel: 'warning',
});

// A built copy beside the source would give two of each class, and `instanceof` would fail between them.
const stray = Object.keys(metafile.inputs).find((path) => /^\.\.\/.*(?<!node_modules.*)\/dist\//.test(path));
if (stray) throw new Error(`${stray} was bundled in place of its source. Add its entry to "paths" in tsconfig.json.`);

writeFileSync('dist/bundle/NOTICES.txt', `${licenceNotices(metafile, '.')}\n`);
