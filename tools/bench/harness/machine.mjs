// What the results were measured on.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus, machine, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { root } from '../../setup/shell.mjs';

export const describeMachine = () => ({
  cpu: cpus()[0].model.trim(),
  cores: cpus().length,
  gigabytes: Math.round(totalmem() / 1e9),
  system: `${type()} ${machine()}`,
});

/** What a program prints, on either stream; undefined if it does not run. */
export function outputOf(program, args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: root, encoding: 'utf8' });
  return status === 0 ? (stdout || stderr).trim() : undefined;
}

export const commit = () => outputOf('git', ['describe', '--always', '--dirty', '--exclude=*']) ?? 'unknown';

/** The versions of the packages that matter, in the Python environment with this `bin` folder. */
export function pythonVersions(bin) {
  const lib = join(bin, '..', 'lib');
  const python = readdirSync(lib).find((name) => /^python\d\.\d+$/.test(name));
  const packages = readdirSync(join(lib, python, 'site-packages'))
    .map((name) => /^(neurom_py|pymor|numpy|scipy|torch)-(.*)\.dist-info$/.exec(name))
    .filter(Boolean);
  return packages.map(([, name, version]) => `${name} ${version}`).join(', ');
}
