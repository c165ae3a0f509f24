import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { cache, root, run, say, works } from './shell.mjs';

const environment = join(cache, 'gmsh');
const cachedGmsh = join(environment, 'bin', 'gmsh');
const attempted = join(root, 'node_modules', '.mor-gmsh-attempted');

/** The wheel's `gmsh` starts with `env python`, which must find the Python that lies beside it. */
function hasGmsh(program) {
  const PATH = isAbsolute(program) ? `${dirname(program)}${delimiter}${process.env.PATH}` : process.env.PATH;
  return run(program, ['-version'], { stdio: 'ignore', env: { ...process.env, PATH } });
}

/** Installs Gmsh where that is possible, and otherwise says how. The headline example runs without it. */
export function seeToMesher({ wasm }) {
  if ([process.env.MOR_GMSH, 'gmsh', cachedGmsh].some((program) => program && hasGmsh(program))) return;
  const debian = works('apt-get', ['--version']);
  // An install that failed would fail again, and slow down every start.
  if (!existsSync(attempted)) {
    if (debian && process.getuid?.() === 0 && installDebianPackage()) return say("installed Debian's gmsh package.");
    if (installWheel()) return say(`installed Gmsh's Python wheel in ${environment}.`);
    writeFileSync(attempted, '');
  }
  const command = debian
    ? 'sudo apt-get install gmsh'
    : process.platform === 'darwin'
      ? 'brew install gmsh'
      : 'pip install gmsh';
  const loss = wasm ? 'OpenCASCADE geometries cannot be meshed' : 'only ready-made meshes can be used';
  say(`native Gmsh is missing, so ${loss}. To install it, run: ${command}`);
}

function installDebianPackage() {
  say('Gmsh is missing; installing it with apt-get.');
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }, stdio: ['ignore', 'ignore', 2] };
  run('apt-get', ['update', '-qq'], options);
  return run('apt-get', ['install', '-y', '-qq', '--no-install-recommends', 'gmsh'], options) && hasGmsh('gmsh');
}

function installWheel() {
  if (process.platform === 'win32' || !works('python3', ['-m', 'venv', environment])) return false;
  say('Gmsh is missing; installing it with pip.');
  if (run(join(environment, 'bin', 'pip'), ['install', '--quiet', 'gmsh']) && hasGmsh(cachedGmsh)) return true;
  // The wheel needs system libraries such as libGLU, and a copy that cannot start would only mislead.
  rmSync(environment, { recursive: true, force: true });
  return false;
}
