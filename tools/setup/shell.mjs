import { spawnSync } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** The folder that `cacheFolder` of `@mor/core` names. Set-up runs before that package is built. */
export const cache = process.env.MOR_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mor');

export const say = (message) => console.error(`mor: ${message}`);

/** Runs a program with its output on standard error, and returns whether it succeeded. */
export function run(program, args, options = {}) {
  // On Windows, npx is a batch file, which only a shell can start.
  const shell = process.platform === 'win32' && program === 'npx';
  return spawnSync(program, args, { cwd: root, stdio: ['ignore', 2, 2], shell, ...options }).status === 0;
}

/** Whether a program runs and succeeds, with its output hidden. */
export const works = (program, args) => run(program, args, { stdio: 'ignore' });

export function fail(message) {
  say(message);
  process.exit(1);
}
