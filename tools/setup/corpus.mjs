import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fail, root, typedIn } from './shell.mjs';

/** The folder of other projects' real files, which a plain clone lacks. A `MOR_CORPUS` that is set must be right. */
export function findCorpus() {
  const named = process.env.MOR_CORPUS;
  const folder = named ? resolve(typedIn, named) : resolve(root, '../shared/corpus');
  if (existsSync(join(folder, 'neurom-jobs'))) return folder;
  if (named) fail(`MOR_CORPUS is ${folder}, which holds no folder neurom-jobs. Correct it, or unset it to do without.`);
  return undefined;
}
