import { readBytes, writeFiles } from '@mor/core/node';
import { readSurrogate } from './file/read.js';
import { writeSurrogate } from './file/write.js';
import type { Surrogate } from './surrogate.js';

/** Reads a `model.mor` from disk. */
export function loadSurrogate(path: string): Surrogate {
  return readSurrogate(readBytes(path), { file: path });
}

/** Writes a `model.mor`, whole or not at all. */
export function saveSurrogate(path: string, surrogate: Surrogate): void {
  writeFiles({ [path]: writeSurrogate(surrogate) });
}
