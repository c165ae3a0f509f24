import { createHash } from 'node:crypto';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cache, fail, run, say, works } from './shell.mjs';

const INSTALLERS = ['micromamba', 'mamba', 'conda'];

/** Returns the `bin` folder of a cached environment that holds the given packages of conda-forge. */
export function condaEnvironment(name, packages) {
  const key = createHash('sha256').update(packages.join(' ')).digest('hex').slice(0, 8);
  const folder = join(cache, 'conda', `${name}-${key}`);
  const ready = join(folder, 'ready');
  if (!existsSync(ready)) {
    const wanted = packages.join(', ');
    const installer = INSTALLERS.find((program) => works(program, ['--version']));
    if (!installer) fail(`${wanted} comes from conda-forge. Put micromamba, mamba or conda on PATH, and run again.`);
    say(`installing ${wanted} in ${folder}.`);
    rmSync(folder, { recursive: true, force: true });
    const options = ['--yes', '--quiet', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
    if (!run(installer, ['create', ...options, ...packages])) fail(`${installer} could not install ${wanted}.`);
    writeFileSync(ready, '');
  }
  return join(folder, 'bin');
}
