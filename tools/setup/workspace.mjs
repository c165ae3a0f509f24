import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, root, run, say } from './shell.mjs';

const { packageManager } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

const NOT_BUILT_FROM = /^(node_modules|test|examples|binary|Results|\.turbo|README\.md|api-report\.txt)$/;

/** The folders of all packages, relative to the root. */
export const packageFolders = ['packages', 'apps']
  .flatMap((parent) => readdirSync(join(root, parent)).map((name) => `${parent}/${name}`))
  .filter((folder) => existsSync(join(root, folder, 'package.json')));

/** The manifest of each package, by name, with its absolute `folder`. */
export function readManifests() {
  const read = (folder) => ({ ...JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')), folder });
  return new Map(packageFolders.map((folder) => read(join(root, folder))).map((manifest) => [manifest.name, manifest]));
}

/** Runs the pinned pnpm, which npx fetches. */
export const pnpm = (args, options) =>
  run('npx', ['--yes', packageManager, ...args], {
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' },
    ...options,
  });

/** Installs the dependencies and builds the packages, each only if its inputs changed. */
export function installAndBuild() {
  const manifests = ['.', ...packageFolders].map((folder) => `${folder}/package.json`);
  unlessFresh('installed', ['pnpm-lock.yaml', 'pnpm-workspace.yaml', ...manifests], () => {
    say('installing dependencies.');
    // With NODE_ENV=production, pnpm would leave out the compilers.
    if (!pnpm(['install', '--frozen-lockfile', '--prod=false', '--config.confirmModulesPurge=false']))
      fail('the install failed; see above.');
  });
  const { globalDependencies } = JSON.parse(readFileSync(join(root, 'turbo.json'), 'utf8'));
  unlessFresh('built', ['pnpm-lock.yaml', 'turbo.json', ...globalDependencies, ...packageFolders], () => {
    say('building the packages.');
    if (!pnpm(['exec', 'turbo', 'run', 'build', '--output-logs=errors-only'])) fail('the build failed; see above.');
  });
}

/** Even a fully cached turbo run costs seconds through npx; comparing file times costs milliseconds. */
function unlessFresh(name, inputs, step) {
  const stamp = join(root, 'node_modules', `.mor-${name}`);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint(inputs)) return;
  step();
  writeFileSync(stamp, fingerprint(inputs));
}

function fingerprint(inputs) {
  const hash = createHash('sha256');
  const visit = (path) => {
    const stats = statSync(path);
    if (!stats.isDirectory()) return void hash.update(`${path} ${stats.size} ${stats.mtimeMs}\n`);
    for (const name of readdirSync(path)) {
      if (!NOT_BUILT_FROM.test(name)) visit(join(path, name));
    }
  };
  inputs.forEach((input) => visit(join(root, input)));
  return hash.digest('hex');
}
