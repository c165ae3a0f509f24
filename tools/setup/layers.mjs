// Checks that each package imports only from layers above it, through public entries, and declares what it imports.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { fail, root } from './shell.mjs';
import { readManifests } from './workspace.mjs';

const LAYERS = [
  ...['core', 'linalg', 'optim', 'functions', 'materials', 'gmsh-wasm', 'mesh', 'surrogate', 'vectorarrays'],
  ...['operators', 'models', 'discretizers', 'reductors', 'neurom', 'tfjs', 'mpi', 'jobs', 'viewer', 'cli'],
].map((name) => `@mor/${name}`);

/** Packages whose main entry need not run in a browser. */
const NODE_ONLY = ['@mor/mpi', '@mor/cli'];

const BROWSER_ENTRIES = ['index.ts', 'internal.ts'];

const manifests = readManifests();

/** What each file imports. Beside `src`, the folder `lazy` holds CommonJS modules that put off a `require`. */
function importsOf(folder) {
  const files = ['src', 'lazy']
    .map((name) => join(folder, name))
    .filter((source) => existsSync(source))
    .flatMap((source) => readdirSync(source, { recursive: true }).map((file) => join(source, file)))
    .filter((file) => /(?<!\.generated)\.(ts|cjs)$/.test(file));
  const read = (file) => ts.preProcessFile(readFileSync(file, 'utf8'), true, file.endsWith('.cjs')).importedFiles;
  return new Map(files.map((file) => [file, read(file).map(({ fileName }) => fileName)]));
}

const target = (file, specifier) => resolve(dirname(file), specifier).replace(/\.js$/, '.ts');

function* faultsOf(manifest) {
  const { name, folder, dependencies = {}, peerDependenciesMeta, optionalDependencies, devDependencies } = manifest;
  const declared = { ...dependencies, ...manifest.peerDependencies, ...peerDependenciesMeta, ...optionalDependencies };
  // The apps bundle what they import.
  if (relative(root, folder).startsWith('apps')) Object.assign(declared, devDependencies);
  const imports = importsOf(folder);
  const used = new Set();
  if (!LAYERS.includes(name)) yield `${name} has no place in the layers`;

  for (const [file, specifiers] of imports) {
    for (const specifier of specifiers) {
      const at = `${relative(root, file)}: "${specifier}"`;
      if (specifier.startsWith('.')) {
        if (!/^(src|lazy)\b/.test(relative(folder, target(file, specifier)))) yield `${at} leaves the package's source`;
      } else if (!isBuiltin(specifier) && !specifier.startsWith('#')) {
        const [, imported, entry] = /^(@[^/]+\/[^/]+|[^/]+)(.*)$/.exec(specifier);
        used.add(imported);
        if (!(imported in declared)) yield `${at} is not a declared dependency`;
        if (!manifests.has(imported)) continue;
        if (LAYERS.indexOf(imported) >= LAYERS.indexOf(name)) yield `${at} is not in a layer above ${name}`;
        if (!(`.${entry}` in manifests.get(imported).exports)) yield `${at} is not a public entry`;
      }
    }
  }
  for (const dependency of Object.keys(dependencies)) {
    // The CLI's bundled declarations import the types that those of the packages import.
    if (name === '@mor/cli' && dependency.startsWith('@types/')) continue;
    if (!used.has(dependency.replace('@types/', ''))) yield `${name} depends on ${dependency}, but never imports it`;
  }

  const reached = new Set(NODE_ONLY.includes(name) ? [] : BROWSER_ENTRIES.map((file) => join(folder, 'src', file)));
  for (const file of reached) {
    for (const specifier of imports.get(file) ?? []) {
      if (specifier.startsWith('.')) reached.add(target(file, specifier));
      else if (isBuiltin(specifier) || /^@mor\/.*\/node$/.test(specifier)) {
        yield `${relative(root, file)}: "${specifier}" needs Node, but the main entry must run in a browser`;
      }
    }
  }
}

const faults = [...manifests.values()].flatMap((manifest) => [...faultsOf(manifest)]);
if (faults.length > 0) fail(`the layering is broken:\n${faults.join('\n')}`);
console.log(`The layering of ${manifests.size} packages holds.`);
