// Builds Gmsh as WebAssembly, once, and puts it into packages/gmsh-wasm/binary.
// With --check it builds nothing, and exits with 0 only if the build is cached.
import { copyFileSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fail, run, say, works } from '../setup/shell.mjs';
import { built, CONFIGURATION, EIGEN, folder, NOTICE, placeBinary } from './recipe.mjs';
import { fetchSource } from './source.mjs';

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
  // Gmsh's CMake script writes a file into the working folder.
  for (const [program, ...args] of steps) if (!run(program, args, { cwd: work })) fail(`${program} failed; see above.`);
  copyFileSync(join(objects, 'gmsh.js'), join(draft, 'gmsh.js'));
  for (const name of ['LICENSE.txt', 'CREDITS.txt']) copyFileSync(join(source, name), join(draft, name));
  writeFileSync(join(draft, 'SOURCE.txt'), NOTICE);
  renameSync(draft, built);
  rmSync(work, { recursive: true });
}

if (process.argv.includes('--check')) process.exit(existsSync(built) ? 0 : 1);
if (!existsSync(built)) build();
placeBinary();
say('Gmsh as WebAssembly is in packages/gmsh-wasm/binary.');
