// `npm run add -- FOLDER NAME...`: adds packages, with the mor packages that they need, to another project.
// The @mor scope on the registry is not ours, so each one is a tarball in that project, and an override points to it.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fail, root, run, say, typedIn } from '../setup/shell.mjs';
import { installAndBuild } from '../setup/workspace.mjs';
import { isPackable, NO_BINARY, packTarballs, publicManifests } from './tarballs.mjs';

const VENDOR = 'vendor/mor';
const SECTIONS = ['dependencies', 'devDependencies'];
const manifests = publicManifests();

/** The project's manifest, and a function that writes it back with the same indentation. */
function openProject(folder) {
  const file = join(folder, 'package.json');
  if (!existsSync(file)) fail(`${file} does not exist. Name a project's folder, or run "npm init -y" there first.`);
  if (realpathSync(folder) === realpathSync(root)) fail(`${folder} is mor itself. Name the folder of your project.`);
  const text = readFileSync(file, 'utf8');
  let manifest;
  try {
    manifest = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    fail(`${file} is not valid JSON: ${error.message}`);
  }
  const top = existsSync(join(folder, 'pnpm-workspace.yaml')) ? folder : workspaceRoot(folder);
  if (realpathSync(top) !== realpathSync(folder)) {
    fail(`${folder} is part of a workspace, whose overrides count only at its root. Add the packages to ${top}.`);
  }
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2;
  return { manifest, save: () => writeFileSync(file, `${JSON.stringify(manifest, null, indent)}\n`) };
}

function workspaceRoot(folder) {
  for (
    let below = folder, above = resolve(folder, '..');
    above !== below;
    below = above, above = resolve(above, '..')
  ) {
    if (existsSync(join(above, 'pnpm-workspace.yaml'))) return above;
  }
  return execSync('npm prefix', { cwd: folder, encoding: 'utf8' }).trim();
}

function packageManagerOf(folder, { packageManager }) {
  if (packageManager) return packageManager.split('@')[0];
  if (['pnpm-lock.yaml', 'pnpm-workspace.yaml'].some((file) => existsSync(join(folder, file)))) return 'pnpm';
  return existsSync(join(folder, 'yarn.lock')) ? 'yarn' : 'npm';
}

function withDependencies(names) {
  const all = new Set(names);
  for (const name of all) {
    if (!manifests.has(name))
      fail(`there is no package ${name}. The packages are ${[...manifests.keys()].join(', ')}.`);
    if (!isPackable(name)) fail(NO_BINARY);
    for (const dependency of Object.keys(manifests.get(name).dependencies ?? {})) {
      if (manifests.has(dependency)) all.add(dependency);
    }
  }
  return [...all].sort();
}

/** Packs into `vendor`, and returns the file names. They hold a hash, or npm would take new content for the old. */
function vendorTarballs(names, vendor) {
  const scratch = mkdtempSync(join(tmpdir(), 'mor-pack-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  const tarballs = packTarballs(names, scratch);
  mkdirSync(vendor, { recursive: true });
  const files = new Map();
  for (const [name, tarball] of tarballs) {
    const hash = createHash('sha256').update(readFileSync(tarball)).digest('hex').slice(0, 8);
    files.set(name, `${basename(tarball, '.tgz')}-${hash}.tgz`);
    copyFileSync(tarball, join(vendor, files.get(name)));
  }
  return files;
}

function removeOlderTarballs(vendor, current) {
  for (const file of readdirSync(vendor)) {
    if (/^mor-.*-[0-9a-f]{8}\.tgz$/.test(file) && !current.includes(file)) rmSync(join(vendor, file));
  }
}

const [given, ...words] = process.argv.slice(2);
if (!given) fail('name a project and packages, as in: npm run add -- ../my-project reductors discretizers');
const folder = resolve(typedIn, given);
const { manifest, save } = openProject(folder);

// Those added earlier are renewed too: all must come from one build.
const present = SECTIONS.flatMap((section) => Object.keys(manifest[section] ?? {})).filter((name) =>
  manifests.has(name),
);
const names = withDependencies([...present, ...words.map((word) => `@mor/${word.replace(/^@mor\//, '')}`)]);
if (names.length === 0) fail(`name the packages to add, as in: npm run add -- ${given} reductors discretizers`);

installAndBuild();
const manager = packageManagerOf(folder, manifest);
const files = vendorTarballs(names, join(folder, VENDOR));
for (const [name, file] of files) {
  const specifier = `file:${VENDOR}/${file}`;
  const section = SECTIONS.find((section) => manifest[section]?.[name]) ?? 'dependencies';
  (manifest[section] ??= {})[name] = specifier;
  if (manager === 'npm') (manifest.overrides ??= {})[name] = `$${name}`;
  else (manifest.resolutions ??= {})[name] = specifier;
}
save();
removeOlderTarballs(join(folder, VENDOR), [...files.values()]);

// An audit would send the names of the packages to the registry.
if (manager === 'npm' && !run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=warn'], { cwd: folder })) {
  fail(`the packages were added, but "npm install" failed in ${folder}; see above.`);
}
const next = manager === 'npm' ? 'Commit' : `Run "${manager} install" there, and commit`;
say(`added ${names.join(', ')} to ${folder}. ${next} ${VENDOR}, package.json and the lock file.`);
