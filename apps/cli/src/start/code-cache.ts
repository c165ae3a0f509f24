// Keeps V8's bytecode between runs, since parsing and compiling the program is much of a small job.
import { isAscii } from 'node:buffer';
import { chmodSync, closeSync, fstatSync, openSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Script } from 'node:vm';
import zlib from 'node:zlib';
import { checkWritable, writeFiles } from '@mor/core/node';

/** A script, and the hash of its text. V8 itself compares no more than the length. */
export interface Source {
  readonly file: string;
  readonly hash: string;
}

export interface CachedScript {
  readonly script: Script;
  /** Stores the functions that have run so far, unless the cache was good. It never fails. */
  readonly save: () => void;
}

/** Compiles a script, from `cacheFile` if that is whole, current and the user's own. */
export function compileCached({ file, hash }: Source, cacheFile: string): CachedScript {
  // V8 runs damaged bytecode unchecked. Before Node 20.15, crc32 is missing, and there is no cache.
  const headerOf = (bytecode: Uint8Array): Buffer => Buffer.from(`${hash} ${zlib.crc32(bytecode)}\n`);
  const cachedData = unlessItFails(() => {
    const bytes = readOwnFile(cacheFile);
    const end = bytes.indexOf('\n') + 1;
    return headerOf(bytes.subarray(end)).equals(bytes.subarray(0, end)) ? bytes.subarray(end) : undefined;
  });
  const text = readFileSync(file);
  // Latin-1 needs no decoding.
  const script = new Script(text.toString(isAscii(text) ? 'latin1' : 'utf8'), {
    filename: file,
    ...(cachedData && { cachedData }),
  });
  const write = (): void => {
    checkWritable(dirname(cacheFile));
    const bytecode = script.createCachedData();
    writeFiles({ [cacheFile]: Buffer.concat([headerOf(bytecode), bytecode]) });
    chmodSync(cacheFile, 0o600);
  };
  return { script, save: () => (cachedData && !script.cachedDataRejected ? undefined : unlessItFails(write)) };
}

/** A cache folder may be shared, and code that someone else could have put there must not run. */
function readOwnFile(file: string): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    const { uid, mode } = fstatSync(descriptor);
    const isOwn = !process.getuid || (uid === process.getuid() && (mode & 0o022) === 0);
    return isOwn ? readFileSync(descriptor) : Buffer.alloc(0);
  } finally {
    closeSync(descriptor);
  }
}

/** The cache only saves time, so none of its faults is the user's concern. */
function unlessItFails<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
