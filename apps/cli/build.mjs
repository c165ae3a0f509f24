// Bundles the CLI with the mor packages, so that it starts quickly and installs alone.
import { readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const { optionalDependencies = {}, peerDependencies = {} } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync('dist/bundle', { recursive: true, force: true });
await build({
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
  external: Object.keys({ ...optionalDependencies, ...peerDependencies }),
  // Bundled CommonJS modules still require Node's own.
  banner: {
    js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
  },
  logLevel: 'warning',
});
