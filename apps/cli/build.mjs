// Bundles the CLI with the mor packages, so that it starts quickly and installs alone.
import { createHash } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import ts from 'typescript';
import { licenceNotices } from '../../tools/pack/notices.mjs';

const { optionalDependencies, peerDependenciesMeta } = JSON.parse(readFileSync('package.json', 'utf8'));

const common = {
  tsconfig: '../../tsconfig.json',
  bundle: true,
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  external: Object.keys({ ...optionalDependencies, ...peerDependenciesMeta }),
  legalComments: 'eof',
  metafile: true,
  logLevel: 'warning',
};

/** What programs import. Each kind of job loads only its own chunks. */
const buildLibrary = () =>
  build({
    ...common,
    entryPoints: ['src/index.ts'],
    outdir: 'dist/bundle',
    splitting: true,
    format: 'esm',
    // Bundled CommonJS modules still require Node's own.
    banner: {
      js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
    },
    sourcemap: true,
    sourcesContent: false,
  });

/**
 * The command, as one function whose bytecode V8 can cache. A module behind `import()` still runs only when it is
 * asked for. Returns esbuild's record of what went in, which includes all of the library.
 */
async function buildCommand() {
  const { outputFiles, metafile } = await build({
    ...common,
    entryPoints: ['src/main.ts'],
    format: 'cjs',
    define: { 'import.meta.url': 'programUrl' },
    banner: { js: '(function (require, programUrl, importModule) { "use strict"; const module = {};' },
    footer: { js: 'return module.exports; })' },
    write: false,
  });
  const program = forCodeCache(outputFiles[0].text);
  writeFileSync('dist/bundle/program.js', program);
  await build({
    ...common,
    entryPoints: ['src/start/start.ts'],
    outfile: 'dist/bundle/start.cjs',
    format: 'cjs',
    define: { PROGRAM_HASH: JSON.stringify(createHash('sha256').update(program).digest('hex').slice(0, 16)) },
  });
  return metafile;
}

/** Two changes for which esbuild has no option. */
function forCodeCache(text) {
  const pieces = [];
  let done = 0;
  const replace = (node, by) => {
    pieces.push(text.slice(done, node.getStart(file)), by);
    done = node.end;
  };
  const escape = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const visit = (node) => {
    // A script from V8's cache cannot call `import()`, so the module that starts it does that for it.
    if (node.kind === ts.SyntaxKind.ImportKeyword) replace(node, 'importModule');
    // One letter beyond ASCII would make V8 decode the whole text, into twice the memory.
    if (ts.isRegularExpressionLiteral(node)) replace(node, node.text.replace(/[\u0080-\uffff]/g, escape));
    ts.forEachChild(node, visit);
  };
  const file = ts.createSourceFile('program.js', text, ts.ScriptTarget.Latest);
  visit(file);
  return pieces.join('') + text.slice(done);
}

rmSync('dist/bundle', { recursive: true, force: true });
await buildLibrary();
const metafile = await buildCommand();

// A built copy beside the source would give two of each class, and `instanceof` would fail between them.
const stray = Object.keys(metafile.inputs).find((path) => /^\.\.\/.*(?<!node_modules.*)\/dist\//.test(path));
if (stray) throw new Error(`${stray} was bundled in place of its source. Add its entry to "paths" in tsconfig.json.`);

writeFileSync('dist/bundle/NOTICES.txt', `${licenceNotices(metafile, '.')}\n`);
