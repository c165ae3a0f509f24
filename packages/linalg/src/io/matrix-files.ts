import { checkOptions, InputError } from '@mor/core';
import { encodeLines } from '@mor/core/internal';
import { readBytes, writeFiles } from '@mor/core/node';
import { extname } from 'node:path';
import { readMat, writeMat } from './mat/index.js';
import { chooseName, type Writable } from './matrix-data.js';
import { matrixMarketLines, readMatrixMarket } from './matrix-market.js';
import { readNpyMatrix, readNpzMatrix, writeNpyMatrix, writeNpzMatrix } from './numpy-matrix.js';
import { readTextMatrix, textMatrixLines } from './text-matrix.js';
import type { FileOption, KeyOption, MatrixData } from './types.js';
import { gunzipSync, gzipSync } from 'node:zlib';
import { MAX_UNPACKED_BYTES } from './inflate.js';

interface Format {
  read(bytes: Uint8Array, options: FileOption & KeyOption): MatrixData;
  write(data: Writable, options: KeyOption): Uint8Array;
  /** Whether the file holds its matrices by name. */
  readonly named?: boolean;
}

const text = (delimiter: ' ' | ',' | '\t'): Format => ({
  read: readTextMatrix,
  write: (data) => encodeLines(textMatrixLines(data, delimiter)),
});

const FORMATS: Readonly<Record<string, Format | undefined>> = {
  '.mtx': { read: readMatrixMarket, write: (data) => encodeLines(matrixMarketLines(data)) },
  '.mat': { read: readMatVariable, write: (data, { key = 'A' }) => writeMat(new Map([[key, data]])), named: true },
  '.npy': { read: readNpyMatrix, write: writeNpyMatrix },
  '.npz': { read: readNpzMatrix, write: writeNpzMatrix, named: true },
  '.txt': text(' '),
  '.dat': text(' '),
  '.csv': text(','),
  '.tsv': text('\t'),
};

/**
 * Reads a matrix by the file's extension: `.mtx`, `.mat`, `.npy`, `.npz` (also SciPy's sparse ones), `.txt`, `.dat`,
 * `.csv` or `.tsv`, each perhaps followed by `.gz`. `key` is needed where there are several. A vector becomes a column.
 */
export function loadMatrix(path: string, options: KeyOption = {}): MatrixData {
  checkOptions('loadMatrix', options, ['key']);
  const { key } = options;
  const { format, gzipped } = formatOf(path, key);
  const bytes = readBytes(path);
  return format.read(gzipped ? gunzip(bytes, path) : bytes, { file: path, ...(format.named && { key }) });
}

/**
 * Writes a matrix in any format that `loadMatrix` reads, and replaces the file whole or not at all.
 * `.mtx`, `.mat` and `.npz` keep it sparse. `key` defaults to `A` in `.mat`, and to `arr_0` in `.npz`.
 */
export function saveMatrix(path: string, data: Writable, options: KeyOption = {}): void {
  checkOptions('saveMatrix', options, ['key']);
  const { key } = options;
  const { format, gzipped } = formatOf(path, key);
  const content = format.write(data, { key });
  writeFiles({ [path]: gzipped ? gzipSync(content) : content });
}

function formatOf(file: string, key: string | undefined): { format: Format; gzipped: boolean } {
  // pyMOR calls a gzipped Matrix Market file .mtz or .mtz.gz.
  const name = file.toLowerCase().replace(/\.mtz(\.gz)?$/, '.mtx.gz');
  const extension = extname(name.replace(/\.gz$/, ''));
  const format = FORMATS[extension];
  if (!format) {
    throw new InputError(`its extension names no matrix format. Use one of ${Object.keys(FORMATS).join(', ')}.`, {
      file,
    });
  }
  if (key !== undefined && !format.named) {
    throw new InputError(`a ${extension} file holds one matrix, without a name. Leave out the key "${key}".`, { file });
  }
  return { format, gzipped: name.endsWith('.gz') };
}

function readMatVariable(bytes: Uint8Array, { file, key }: FileOption & KeyOption): MatrixData {
  const matrices = readMat(bytes, { file, key });
  return matrices.get(chooseName([...matrices.keys()], key, { file }))!;
}

function gunzip(bytes: Uint8Array, file: string): Uint8Array {
  // Browsers unpack some downloads and keep their names.
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES });
  } catch (cause) {
    throw new InputError(
      'this gzip file is damaged, or unpacks to more than 2 GiB. Copy it again, or unpack it first.',
      { file, cause },
    );
  }
}
