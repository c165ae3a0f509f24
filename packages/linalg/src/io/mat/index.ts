import { checkOptions, InputError } from '@mor/core';
import { chooseName, type Writable } from '../matrix-data.js';
import { concatenate } from '../numbers.js';
import type { FileOption, KeyOption, MatrixData } from '../types.js';
import { listLevel4, writeLevel4 } from './level4.js';
import { level5Header, listLevel5, writeLevel5 } from './level5.js';

/** Options of `writeMat`. */
export interface MatOptions {
  /** The default is 5, which MATLAB calls `-v6`, or `-v7` if it is compressed. */
  readonly level?: 4 | 5 | undefined;
  readonly compress?: boolean | undefined;
}

/**
 * Reads the matrices of a MATLAB file of level 4 or 5 by name: dense or sparse, real or complex, of any numeric class.
 * Other variables are passed over. With `key`, only that one is read, and it is an error if it is not a matrix.
 */
export function readMat(bytes: Uint8Array, options: FileOption & KeyOption = {}): Map<string, MatrixData> {
  checkOptions('readMat', options, ['file', 'key']);
  const { file, key } = options;
  // Level 5 starts with text, and level 4 with a small integer.
  const variables = (bytes.subarray(0, 4).includes(0) ? listLevel4 : listLevel5)(bytes, file);
  const matrices = new Map<string, MatrixData>();
  for (const { name, content } of variables) {
    if (key !== undefined && name !== key) continue;
    if (typeof content !== 'string') matrices.set(name, content());
    else if (name === key) {
      throw new InputError(`"${key}" is ${content}, not a matrix. Save the matrix as a variable of its own.`, { file });
    }
  }
  if (key !== undefined)
    chooseName(
      variables.filter(({ content }) => typeof content !== 'string').map(({ name }) => name),
      key,
      { file },
    );
  return matrices;
}

/** Writes matrices by name as a MATLAB file. The same matrices give the same bytes. */
export function writeMat(matrices: ReadonlyMap<string, Writable>, options: MatOptions = {}): Uint8Array {
  checkOptions('writeMat', options, ['level', 'compress']);
  const { level = 5, compress = false } = options;
  if (level === 4 && compress) throw new InputError('A MAT file of level 4 cannot be compressed. Use level 5.');
  const variables = [...matrices].map(([name, data]) => {
    if (!/^[A-Za-z]\w{0,62}$/.test(name)) {
      throw new InputError(
        `"${name}" is not a MATLAB name. Use a letter, then up to 62 letters, digits or underscores.`,
      );
    }
    return level === 4 ? writeLevel4(name, data) : writeLevel5(name, data, compress);
  });
  return concatenate(level === 4 ? variables : [level5Header(), ...variables]);
}
