import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { readBytes } from '@mor/core/node';
import type { GeoFiles } from '../files.js';

/** Where a real file is put on an engine's private file system: at the same path, in POSIX form. */
export function toVirtual(path: string): string {
  return process.platform === 'win32' ? `/${path.replace(':', '').replaceAll('\\', '/')}` : path;
}

/** The inverse of `toVirtual`. */
export function toReal(path: string): string {
  return resolve(process.platform === 'win32' ? path.replace(/^\/(\w)\//, '$1:/') : path);
}

/** Whether a path, which may be any string of a script, names an ordinary file. */
export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The files on the disk around a geometry. */
export function filesOnDisk(name: string): GeoFiles {
  const folder = realpathSync.native(dirname(name));
  const main = toVirtual(join(folder, basename(name)));
  return {
    name,
    main,
    resolve(from, path) {
      // The system takes ".." after a link from where the link leads, so the text must not be shortened first.
      const whole = isAbsolute(path) ? path : toReal(from) + sep + path;
      return toVirtual(isFile(whole) ? join(realpathSync.native(dirname(whole)), basename(whole)) : resolve(whole));
    },
    read: (path) => Promise.resolve(toReal(path)).then((real) => (isFile(real) ? readBytes(real) : undefined)),
    display: (path) => (path === main ? name : join(dirname(name), relative(folder, toReal(path)))),
  };
}
