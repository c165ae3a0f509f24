import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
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
};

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

/**
 * Writes files, and makes their folders. Each appears whole or not at all,
 * and none replaces an earlier one until all are safely on the disk.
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
    for (const [file, draft] of drafts) renameSync(draft, (current = file));
  } catch (cause) {
    for (const draft of drafts.values()) rmSync(draft, { force: true });
    throw fileError('write', current, cause);
  }
}

/** Where mor keeps what it can make again: `MOR_CACHE`, else `mor` in the user's cache folder. */
export function cacheFolder(): string {
  return process.env.MOR_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mor');
}
