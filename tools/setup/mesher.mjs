import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { cache, run, say, works } from './shell.mjs';

const environment = join(cache, 'gmsh');
const cachedGmsh = join(environment, 'bin', 'gmsh');
const hasGmsh = (program) => works(program, ['-version']);

/** Installs Gmsh where that is possible, and otherwise says how. The headline example runs without it. */
export function seeToMesher() {
  if ([process.env.MOR_GMSH, 'gmsh', cachedGmsh].some((program) => program && hasGmsh(program))) return;
  const debian = works('apt-get', ['--version']);
  if (debian && process.getuid?.() === 0 && installDebianPackage()) return say("installed Debian's gmsh package.");
  if (installWheel()) return say(`installed Gmsh's Python wheel in ${environment}.`);
  const command = debian
    ? 'sudo apt-get install gmsh'
    : process.platform === 'darwin'
      ? 'brew install gmsh'
      : 'pip install gmsh';
  say(`Gmsh is missing, so only ready-made meshes can be used. To mesh .geo files, run: ${command}`);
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
