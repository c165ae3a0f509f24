import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from './errors.js';
import { decodeText } from './text.js';

const NO_PERMISSION = 'permission denied. Change the permissions, or use another folder.';
const FILE_IN_PATH = 'a file stands where the path needs a folder. Move it, or use another path.';
const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file. Check the path and its letter case.',
  EISDIR: 'it is a folder. Give the path of a file.',
  ENOTDIR: FILE_IN_PATH,
  EEXIST: FILE_IN_PATH,
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: 'the file system is read-only. Use another folder.',
  ENOSPC: 'the disk is full. Free some space, or use another disk.',
  EDQUOT: 'the disk quota is used up. Free some space, or use another disk.',
  EFBIG: 'it is larger than this system allows. Raise the limit on file sizes, or use another disk.',
  ERR_FS_FILE_TOO_LARGE: 'it is larger than the 2 GiB that can be read at once. Split it, or use a binary format.',
};

/** How Windows refuses to replace a file that another program has open. */
const LOCKED = ['EPERM', 'EACCES', 'EBUSY'];
/** Virus scanners and indexers let go of a file within this time. */
const RETRY_PAUSES_MS = [20, 50, 100, 250, 500, 1000];

/** Turns a failed file system call into an error that names the file and the cure. */
export function fileError(action: 'read' | 'write', file: string, cause: unknown): InputError {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  return new InputError(`cannot ${action} it: ${CAUSES[code] ?? message}`, { file, cause });
}

/** Reads a whole file. A failure is an `InputError`. */
export function readBytes(file: string): Uint8Array {
  try {
    const buffer = readFileSync(file);
    // A Buffer's `slice` does not copy, so callers get a plain array.
    return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
  } catch (cause) {
    throw fileError('read', file, cause);
  }
}

/** Reads a text file in any encoding that `decodeText` knows. */
export function readText(file: string): string {
  return decodeText(readBytes(file), { file });
}

/** Refuses a folder that can be neither written to nor made, so that a long run does not end by finding that out. */
export function checkWritable(folder: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing)) {
    if (dirname(existing) === existing) {
      throw new InputError(
        `cannot write it: there is no drive or share ${existing}. Connect it, or use another path.`,
        { file: folder },
      );
    }
    existing = dirname(existing);
  }
  if (!statSync(existing).isDirectory()) throw fileError('write', folder, { code: 'ENOTDIR' });
  try {
    accessSync(existing, constants.W_OK);
  } catch (cause) {
    throw fileError('write', folder, cause);
  }
}

/**
 * Writes files, and makes their folders. Each appears whole or not at all,
 * and none replaces an earlier one until all are safely on the disk.
 * If an earlier one stays locked, the others are replaced, and the error says where its new content is kept.
 */
export function writeFiles(files: Readonly<Record<string, Uint8Array | string>>): void {
  const drafts = new Map<string, string>();
  let current = '';
  try {
    for (const [file, content] of Object.entries(files)) {
      current = file;
      mkdirSync(dirname(file), { recursive: true });
      // Process ids repeat across containers and hosts that share a folder.
      const draft = join(
        dirname(file),
        `.${basename(file)}.${process.pid}-${Math.random().toString(36).slice(2)}.part`,
      );
      const descriptor = openSync(draft, 'wx');
      drafts.set(file, draft);
      try {
        writeFileSync(descriptor, content);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
    }
    for (const pause of [0, ...RETRY_PAUSES_MS]) {
      if (pause > 0 && drafts.size > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
      for (const [file, draft] of drafts) if (replace((current = file), draft)) drafts.delete(file);
    }
  } catch (cause) {
    for (const draft of drafts.values()) rmSync(draft, { force: true });
    throw fileError('write', current, cause);
  }
  if (drafts.size > 0) throw lockedError(drafts);
}

/** Returns false if `file` is locked. */
function replace(file: string, draft: string): boolean {
  try {
    renameSync(draft, file);
    return true;
  } catch (error) {
    if (LOCKED.includes((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

function lockedError(drafts: ReadonlyMap<string, string>): InputError {
  const [file] = drafts.keys();
  const renames = [...drafts].map(([locked, draft]) => `  ${draft} to ${basename(locked)}`);
  return new InputError(
    'cannot replace it: another program has it open, or it is protected. Nothing is lost, and any other files are written. ' +
      `Close that program or lift the protection, and then rename\n${renames.join('\n')}`,
    { file },
  );
}

/** Where mor keeps what it can make again: `MOR_CACHE`, else `mor` in the user's cache folder. */
export function cacheFolder(): string {
  return process.env.MOR_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mor');
}
