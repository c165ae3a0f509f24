import { spawnSync } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** The folder that `cacheFolder` of `@mor/core` names. Set-up runs before that package is built. */
export const cache = process.env.MOR_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mor');

/** npm moves to the root of the package, but the user's paths start where they typed the command. */
export const typedIn = process.env.INIT_CWD ?? process.cwd();

export const say = (message) => console.error(`mor: ${message}`);

/** Runs a program with its output on standard error, and returns whether it succeeded. */
export function run(program, args, options = {}) {
  // On Windows, npm and npx are batch files, which only a shell can start.
  const shell = process.platform === 'win32' && ['npm', 'npx'].includes(program);
  const words = shell ? args.map((arg) => `"${arg}"`) : args;
  return spawnSync(program, words, { cwd: root, stdio: ['ignore', 2, 2], shell, ...options }).status === 0;
}

/** Whether a program runs and succeeds, with its output hidden. */
export const works = (program, args) => run(program, args, { stdio: 'ignore' });

export function fail(message) {
  say(message);
  process.exit(1);
}
