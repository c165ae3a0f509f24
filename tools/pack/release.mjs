// `npm run release`: turns the changesets into new versions and changelogs.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, root, say } from '../setup/shell.mjs';
import { installAndBuild, pnpm, readManifests } from '../setup/workspace.mjs';

installAndBuild();
if (!pnpm(['exec', 'changeset', 'version'])) fail('the versions could not be set; see above.');

// Changesets leaves the root alone, but an install from a git URL shows its version.
const { version } = readManifests().get('@mor/cli');
const file = join(root, 'package.json');
writeFileSync(file, `${JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), version }, null, 2)}\n`);
say(`all packages are at version ${version}.`);
