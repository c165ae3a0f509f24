import { checkOptions, InputError } from '@mor/core';
import { cacheFolder, fileError, readBytes, writeFiles } from '@mor/core/node';
import { matrix, readNpz, writeNpz } from '@mor/linalg';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { type Cache, checkLimit } from './memory.js';

/** Only files of such names are ever removed, so the folder may hold others. */
const ENTRY_NAME = /^solution-[0-9a-f]{64}\.npz$/;

/**
 * Keeps the solutions that were used last as `.npz` files: by default up to 4 GiB, in mor's cache folder.
 * A later process finds them if its model has the same `cacheId`. A damaged file counts as absent.
 */
export class DiskCache implements Cache {
  readonly folder: string;
  private readonly maxBytes: number;

  constructor(options: { folder?: string | undefined; maxBytes?: number | undefined } = {}) {
    checkOptions('DiskCache', options, ['folder', 'maxBytes']);
    this.folder = options.folder ?? join(cacheFolder(), 'solutions');
    this.maxBytes = checkLimit(options.maxBytes ?? 2 ** 32, 'maxBytes');
  }

  get(key: string, space: VectorSpace): VectorArray | undefined {
    const file = this.fileOf(key);
    try {
      const { shape, data, imag } = readNpz(readBytes(file), { file }).get('solution') ?? {};
      if (shape?.length !== 2 || !(data instanceof Float64Array)) return undefined;
      const re = matrix(shape[0], shape[1], data);
      const U = space.fromNdarray(imag ? { re, im: matrix(shape[0], shape[1], imag) } : re, { copy: false });
      markAsUsed(file);
      return U;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  set(key: string, U: VectorArray): void {
    const { re, im } = U.isComplex
      ? U.toNdarrayComplex({ copy: false })
      : { re: U.toNdarray({ copy: false }), im: undefined };
    if (re.data.byteLength > this.maxBytes) return;
    const solution = { shape: [U.length, U.dim], data: re.data, imag: im?.data };
    writeFiles({ [this.fileOf(key)]: writeNpz(new Map([['solution', solution]])) });
    this.shrinkTo(this.maxBytes);
  }

  clear(): void {
    this.shrinkTo(-1);
  }

  private fileOf(key: string): string {
    return join(this.folder, `solution-${createHash('sha256').update(key).digest('hex')}.npz`);
  }

  private shrinkTo(limit: number): void {
    if (!existsSync(this.folder)) return;
    try {
      const names = readdirSync(this.folder).filter((name) => ENTRY_NAME.test(name));
      // Another process may remove a file at any moment.
      const entries = names.flatMap((name) => {
        const stats = statSync(join(this.folder, name), { throwIfNoEntry: false });
        return stats ? [{ name, size: stats.size, used: stats.mtimeMs }] : [];
      });
      let total = 0;
      for (const { name, size } of entries.sort((a, b) => b.used - a.used)) {
        if ((total += size) > limit) rmSync(join(this.folder, name), { force: true });
      }
    } catch (cause) {
      throw fileError('write', this.folder, cause);
    }
  }
}

function markAsUsed(file: string): void {
  try {
    utimesSync(file, new Date(), new Date());
  } catch {
    // A cache that can only be read is still of use.
  }
}
