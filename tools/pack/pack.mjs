// `npm run pack [-- FOLDER]`: writes a tarball of each package, by default into packed/.
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { root, say, typedIn } from '../setup/shell.mjs';
import { installAndBuild } from '../setup/workspace.mjs';
import { isPackable, NO_BINARY, packTarballs, publicManifests } from './tarballs.mjs';

const [given] = process.argv.slice(2);
const folder = given ? resolve(typedIn, given) : join(root, 'packed');

installAndBuild();
if (!given) rmSync(folder, { recursive: true, force: true });
const names = [...publicManifests().keys()];
const tarballs = packTarballs(names.filter(isPackable), folder);
if (tarballs.size < names.length) say(`one package was left out: ${NO_BINARY}`);
say(`wrote ${tarballs.size} tarballs to ${folder}.`);
