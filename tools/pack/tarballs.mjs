import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { placeBinary } from '../gmsh-wasm/recipe.mjs';
import { fail } from '../setup/shell.mjs';
import { pnpm, readManifests } from '../setup/workspace.mjs';

export const NO_BINARY = '@mor/gmsh-wasm is not built. Build it with: node tools/gmsh-wasm/build.mjs';

/** The manifests of the packages that users install, by name. */
export const publicManifests = () => new Map([...readManifests()].filter(([, manifest]) => !manifest.private));

/** The entries of a package that carry a promise. `./internal` is plumbing between mor's own packages. */
export const publicEntries = ({ exports }) => Object.entries(exports).filter(([entry]) => entry !== './internal');

/** Whether a package is complete. Gmsh takes so long to compile that it is never built unasked. */
export const isPackable = (name) => name !== '@mor/gmsh-wasm' || placeBinary();

/** Packs built packages into `folder`, and returns the path of each tarball by package name. */
export function packTarballs(names, folder) {
  const manifests = publicManifests();
  mkdirSync(folder, { recursive: true });
  const args = ['--recursive', ...names.map((name) => `--filter=${name}`), 'pack', `--pack-destination=${folder}`];
  if (!pnpm(args, { stdio: ['ignore', 'ignore', 2] }))
    fail(`packing failed. To see why, run: npx pnpm ${args.join(' ')}`);
  const file = (name) => `${name.replace('@mor/', 'mor-')}-${manifests.get(name).version}.tgz`;
  return new Map(names.map((name) => [name, join(folder, file(name))]));
}
