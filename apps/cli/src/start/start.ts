// What the executable runs. It is bundled as CommonJS, because Node takes longer to start an ES module.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cacheFolder } from '@mor/core/node';
import { EXIT } from '../exit-status.js';
import type { main } from '../main.js';
import { compileCached } from './code-cache.js';

/** From build.mjs, which also makes the program a function of this type. */
declare const PROGRAM_HASH: string;
type Program = (
  load: NodeJS.Require,
  url: string,
  importModule: (name: string) => Promise<unknown>,
) => { main: typeof main };

/** Each command runs other functions, so each has its own cache. */
function commandOf(args: readonly string[]): string {
  if (args.some((arg) => /^(-h|--help|-V|--version)$/.test(arg))) return 'help';
  return /^[a-z]+$/.exec(args[0] ?? '')?.[0] ?? 'run';
}

async function start(args: readonly string[]): Promise<void> {
  const file = join(__dirname, 'program.js');
  // A new build replaces the cache of the last one, but two installations do not replace each other's.
  const installation = [...file].reduce((sum, letter) => (31 * sum + letter.charCodeAt(0)) >>> 0, 0).toString(36);
  const name = [commandOf(args), installation, process.version, process.arch].join('-');
  const { script, save } = compileCached({ file, hash: PROGRAM_HASH }, join(cacheFolder(), 'code', name));
  const program = (script.runInThisContext() as Program)(require, pathToFileURL(file).href, (module) => import(module));
  // Node ends by itself if the program waits for something that can never come. That is no success.
  process.exitCode = EXIT.failed;
  process.exitCode = await program.main(args);
  if (process.exitCode === EXIT.done) save();
}

void start(process.argv.slice(2));
