// How Gmsh is configured for WebAssembly, and where the result is kept.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { cache, root } from '../setup/shell.mjs';
import { SOURCE } from './source.mjs';

export const EIGEN = '/usr/include/eigen3';
const MODULES = ['MESH', 'PARSER', 'MATHEX', 'SOLVER', 'POST', 'BLOSSOM', 'EIGEN', 'SYSTEM_CONTRIB'];
const LINK = [
  ...['MODULARIZE=1', 'EXPORT_ES6=1', 'USE_ES6_IMPORT_META=0', 'INVOKE_RUN=0', 'EXPORTED_RUNTIME_METHODS=FS,callMain'],
  ...['ALLOW_MEMORY_GROWTH=1', 'INITIAL_MEMORY=100663296', 'TOTAL_STACK=67108864'],
  // The glue for the web runs in Node too, and has no way to start a program or to reach a real file.
  'ENVIRONMENT=web',
  'ASSERTIONS=0',
];
export const CONFIGURATION = [
  'DEFAULT=0',
  ...MODULES.map((name) => `ENABLE_${name}=1`),
  'ENABLE_GMP=0',
  `EIGEN_INC=${EIGEN}`,
  'GMSH_HOST=mor',
  'GMSH_PACKAGER=mor',
  'CMAKE_BUILD_TYPE=Release',
  'CMAKE_C_FLAGS_RELEASE=-O1 -fexceptions',
  'CMAKE_CXX_FLAGS_RELEASE=-O1 -fexceptions',
  `CMAKE_EXE_LINKER_FLAGS=${LINK.map((setting) => `-s${setting}`).join(' ')}`,
];

export const NOTICE = `gmsh.wasm and gmsh.js are Gmsh ${SOURCE.version}, by Christophe Geuzaine and Jean-François Remacle,
compiled without changes by Emscripten. LICENSE.txt and CREDITS.txt give the terms.

The source is ${SOURCE.archive} (SHA-256 ${SOURCE.sha256}),
from Debian 12's source package gmsh ${SOURCE.debianVersion}: apt-get source gmsh=${SOURCE.debianVersion}
It uses the headers of Debian's libeigen3-dev. tools/gmsh-wasm/build.mjs in mor's repository runs:

emcmake cmake -G Ninja SOURCE ${CONFIGURATION.map((setting) => `'-D${setting}'`).join(' ')}
ninja gmsh
wasm-opt -O2 gmsh.wasm -o gmsh.wasm
`;

export const folder = join(cache, 'gmsh-wasm');
/** Where the finished build of this recipe is cached. */
export const built = join(folder, createHash('sha256').update(NOTICE).digest('hex').slice(0, 16));

/** Copies the cached build, if there is one, into the package. Returns whether the package then has a binary. */
export function placeBinary() {
  const binary = join(root, 'packages', 'gmsh-wasm', 'binary');
  const version = (place) => statSync(join(place, 'gmsh.wasm'), { throwIfNoEntry: false })?.mtime.toUTCString();
  if (existsSync(built) && version(built) !== version(binary)) {
    cpSync(built, binary, { recursive: true, preserveTimestamps: true });
  }
  return version(binary) !== undefined;
}
