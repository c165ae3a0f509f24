// Builds Gmsh as WebAssembly, once, and puts it into packages/gmsh-wasm/binary.
// With --check it builds nothing, and exits with 0 only if the build is cached.
import { createHash } from 'node:crypto';
import { copyFileSync, cpSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { cache, fail, root, run, say, works } from '../setup/shell.mjs';
import { fetchSource, SOURCE } from './source.mjs';

const EIGEN = '/usr/include/eigen3';
const MODULES = ['MESH', 'PARSER', 'MATHEX', 'SOLVER', 'POST', 'BLOSSOM', 'EIGEN', 'SYSTEM_CONTRIB'];
const LINK = [
  ...['MODULARIZE=1', 'EXPORT_ES6=1', 'USE_ES6_IMPORT_META=0', 'INVOKE_RUN=0', 'EXPORTED_RUNTIME_METHODS=FS,callMain'],
  ...['ALLOW_MEMORY_GROWTH=1', 'INITIAL_MEMORY=100663296', 'TOTAL_STACK=67108864'],
  // The glue for the web runs in Node too, and has no way to start a program or to reach a real file.
  'ENVIRONMENT=web',
  'ASSERTIONS=0',
];
const CONFIGURATION = [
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

const NOTICE = `gmsh.wasm and gmsh.js are Gmsh ${SOURCE.version}, by Christophe Geuzaine and Jean-François Remacle,
compiled without changes by Emscripten. LICENSE.txt and CREDITS.txt give the terms.

The source is ${SOURCE.archive} (SHA-256 ${SOURCE.sha256}),
from Debian 12's source package gmsh ${SOURCE.debianVersion}: apt-get source gmsh=${SOURCE.debianVersion}
It uses the headers of Debian's libeigen3-dev. tools/gmsh-wasm/build.mjs in mor's repository runs:

emcmake cmake -G Ninja SOURCE ${CONFIGURATION.map((setting) => `'-D${setting}'`).join(' ')}
ninja gmsh
wasm-opt -O2 gmsh.wasm -o gmsh.wasm
`;

const folder = join(cache, 'gmsh-wasm');
const built = join(folder, createHash('sha256').update(NOTICE).digest('hex').slice(0, 16));

function build() {
  if (!['emcc', 'cmake', 'ninja', 'wasm-opt'].every((tool) => works(tool, ['--version'])) || !existsSync(EIGEN)) {
    fail('a build tool is missing. Run: sudo apt-get install emscripten binaryen cmake ninja-build libeigen3-dev');
  }
  say('building Gmsh as WebAssembly, which takes about 18 minutes of CPU time.');
  const work = join(folder, 'work');
  const [objects, draft] = [join(work, 'objects'), join(work, 'draft')];
  mkdirSync(draft, { recursive: true });
  const source = fetchSource(work);
  const steps = [
    ['emcmake', 'cmake', '-G', 'Ninja', '-S', source, '-B', objects, ...CONFIGURATION.map((setting) => `-D${setting}`)],
    ['ninja', '-C', objects, '-j', String(availableParallelism()), 'gmsh'],
    // Without this pass the engine needs seconds and gigabytes to compile a few huge functions.
    ['wasm-opt', '-O2', join(objects, 'gmsh.wasm'), '-o', join(draft, 'gmsh.wasm')],
  ];
  for (const [program, ...args] of steps) if (!run(program, args)) fail(`${program} failed; see above.`);
  copyFileSync(join(objects, 'gmsh.js'), join(draft, 'gmsh.js'));
  for (const name of ['LICENSE.txt', 'CREDITS.txt']) copyFileSync(join(source, name), join(draft, name));
  writeFileSync(join(draft, 'SOURCE.txt'), NOTICE);
  renameSync(draft, built);
  rmSync(work, { recursive: true });
}

if (process.argv.includes('--check')) process.exit(existsSync(built) ? 0 : 1);
if (!existsSync(built)) build();
cpSync(built, join(root, 'packages', 'gmsh-wasm', 'binary'), { recursive: true, preserveTimestamps: true });
say('Gmsh as WebAssembly is in packages/gmsh-wasm/binary.');
