import { existsSync, readFileSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { fileError } from '@mor/core/node';

/** The way from a results folder to its job file. It stays the same when the whole project moves. */
export function jobFrom(folder: string, file: string): string {
  const real = existsSync(file) ? join(realpathSync(dirname(file)), basename(file)) : file;
  return relative(folder, real).replaceAll('\\', '/');
}

/** Runs `write`. If `folder` holds the results of another job of the same name, it first gives them a new name. */
export function keepingEarlierResults(
  folder: string,
  job: string,
  write: () => void,
  onNote?: (note: string) => void,
): void {
  const earlier = earlierJob(folder);
  if (earlier === undefined || earlier === job) return write();
  const stem = `${folder}-${earlier ? basename(dirname(resolve(folder, earlier))) : 'earlier'}`;
  let kept = stem;
  for (let copy = 2; existsSync(kept); copy++) kept = `${stem}-${copy}`;
  try {
    renameSync(folder, kept);
  } catch (cause) {
    throw fileError('write', kept, cause);
  }
  try {
    write();
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    renameSync(kept, folder);
    throw error;
  }
  const whose = earlier ? relative('.', resolve(folder, earlier)) : 'an earlier job';
  onNote?.(`${folder} held the results of ${whose}. They are now in ${kept}.`);
}

/** The job whose results a folder holds: empty if its summary does not say, and `undefined` if it holds none. */
function earlierJob(folder: string): string | undefined {
  const summary = join(folder, 'summary.json');
  if (!existsSync(summary)) return undefined;
  try {
    const { job } = JSON.parse(readFileSync(summary, 'utf8')) as { job?: unknown };
    return typeof job === 'string' ? job : '';
  } catch {
    return '';
  }
}
