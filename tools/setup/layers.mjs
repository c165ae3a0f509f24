// Checks that each package imports only from layers above it, through public entries, and declares what it imports.
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { fail, root } from './shell.mjs';
import { packageFolders } from './workspace.mjs';

const LAYERS = [
  ...['core', 'linalg', 'optim', 'functions', 'materials', 'gmsh-wasm', 'mesh', 'surrogate', 'vectorarrays'],
  ...['operators', 'models', 'discretizers', 'reductors', 'neurom', 'tfjs', 'mpi', 'viewer', 'cli'],
].map((name) => `@mor/${name}`);

/** Packages whose main entry need not run in a browser. */
const NODE_ONLY = ['@mor/mpi', '@mor/cli'];

const manifests = new Map(
  packageFolders.map((folder) => {
    const manifest = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    return [manifest.name, { ...manifest, source: join(root, folder, 'src') }];
  }),
);

function importsOf(source) {
  const files = readdirSync(source, { recursive: true }).filter((file) => /(?<!\.generated)\.ts$/.test(file));
  const read = (file) => ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.map(({ fileName }) => fileName);
  return new Map(files.map((file) => [join(source, file), read(join(source, file))]));
}

const target = (file, specifier) => resolve(dirname(file), specifier).replace(/\.js$/, '.ts');

function* faultsOf(manifest) {
  const { name, source, dependencies = {}, peerDependencies, optionalDependencies, devDependencies } = manifest;
  const declared = { ...dependencies, ...peerDependencies, ...optionalDependencies };
  // The apps bundle what they import.
  if (relative(root, source).startsWith('apps')) Object.assign(declared, devDependencies);
  const imports = importsOf(source);
  const used = new Set();
  if (!LAYERS.includes(name)) yield `${name} has no place in the layers`;

  for (const [file, specifiers] of imports) {
    for (const specifier of specifiers) {
      const at = `${relative(root, file)}: "${specifier}"`;
      if (specifier.startsWith('.')) {
        if (relative(source, target(file, specifier)).startsWith('..')) yield `${at} leaves the package's source`;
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
    if (!used.has(dependency.replace('@types/', ''))) yield `${name} depends on ${dependency}, but never imports it`;
  }

  const reached = new Set(NODE_ONLY.includes(name) ? [] : [join(source, 'index.ts')]);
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
