import { InputError } from '@mor/core';
import { matrix } from '../matrix.js';
import {
  chooseName,
  expandPointers,
  flatten,
  mapParts,
  sparseBuilder,
  type Triplets,
  type Writable,
} from './matrix-data.js';
import { holdsNumbers, joinNpy, type NpyArray, npzEntries, type NpzEntry, readNpy, splitNpy, writeNpy } from './npy.js';
import type { FileOption, KeyOption, MatrixData } from './types.js';
import { writeZip, type ZipOptions } from './zip.js';

/** Reads a `.npy` file as a matrix. A vector becomes a column. */
export function readNpyMatrix(bytes: Uint8Array, { file }: FileOption = {}): MatrixData {
  const { shape, data, imag } = readNpy(bytes, { file });
  if (shape.length > 2) throw new InputError(`its shape is (${shape.join(', ')}). Reshape it to two axes.`, { file });
  const [rows = 1, cols = 1] = shape;
  const parts = mapParts({ re: data, im: imag }, (part) =>
    matrix(rows, cols, part instanceof Float64Array ? part : new Float64Array(part)),
  );
  return shape.length === 1 ? { ...parts, isVector: true } : parts;
}

/** Writes a matrix as a `.npy` file, which is always dense. */
export function writeNpyMatrix(data: Writable): Uint8Array {
  const { rows, cols, parts } = flatten(data, { dense: true });
  return writeNpy({ shape: [rows, cols], data: parts[0], imag: parts[1] });
}

/** Reads one array of a `.npz` file, or the sparse matrix in a file from `scipy.sparse.save_npz`. */
export function readNpzMatrix(bytes: Uint8Array, { file, key }: FileOption & KeyOption = {}): MatrixData {
  const entries = npzEntries(bytes, file);
  const format = entries.get('format');
  if (format && !holdsNumbers(format) && entries.has('shape') && entries.has('data'))
    return readSparse(entries, format, file);
  const names = [...entries].filter(([name, entry]) => name === key || holdsNumbers(entry)).map(([name]) => name);
  const entry = entries.get(chooseName(names, key, { file }))!;
  return readNpyMatrix(entry.bytes, entry);
}

/** Writes a dense matrix as `numpy.savez` does, and a sparse one, which takes no key, as `scipy.sparse.save_npz` does. */
export function writeNpzMatrix(data: Writable, { key = 'arr_0', compress }: KeyOption & ZipOptions = {}): Uint8Array {
  const { rows, cols, parts, pattern } = flatten(data);
  if (!pattern) return writeZip(new Map([[`${key}.npy`, writeNpyMatrix(data)]]), { compress });
  const vector = (data: NpyArray['data'], imag?: Float64Array): Uint8Array =>
    writeNpy({ shape: [data.length], data, imag });
  const entries = new Map([
    ['indices.npy', vector(pattern.columns)],
    ['indptr.npy', vector(pattern.rowPointers)],
    ['format.npy', joinNpy('|S3', [], new TextEncoder().encode('csr'))],
    ['shape.npy', vector(Int32Array.of(rows, cols))],
    ['data.npy', vector(parts[0], parts[1])],
  ]);
  return writeZip(entries, { compress });
}

function readSparse(entries: Map<string, NpzEntry>, formatEntry: NpzEntry, file: string | undefined): MatrixData {
  const array = (name: string): NpyArray => {
    const entry = entries.get(name);
    if (!entry) throw new InputError(`its sparse matrix lacks "${name}". Save it again with save_npz.`, { file });
    return readNpy(entry.bytes, { file: entry.file });
  };
  // The name is ASCII or UTF-32.
  const format = String.fromCharCode(...splitNpy(formatEntry.bytes, file).body.subarray(0, 32).filter(Boolean));
  const shape = array('shape').data;
  if (shape.length !== 2)
    throw new InputError(`its sparse array has ${shape.length} axes. Reshape it to two.`, { file });
  const [rows, cols] = shape;
  const values = array('data');
  const [re, im] = [values.data, values.imag];
  const outer = (lines: number, count: number): Int32Array =>
    expandPointers(array('indptr').data, lines, count, { file });
  const triplets = (): Triplets => {
    if (format === 'csr') return { i: outer(rows, re.length), j: array('indices').data, re, im };
    if (format === 'csc') return { i: array('indices').data, j: outer(cols, re.length), re, im };
    if (format === 'coo') return { i: array('row').data, j: array('col').data, re, im };
    const position = Array.from(re.keys());
    if (format === 'bsr') {
      const [blocks, height, width] = values.shape;
      // Empty blocks would let the header alone set their number.
      const [top, left] = [outer(rows / height, Math.min(blocks, re.length)), array('indices').data];
      const blockOf = (k: number): number => Math.floor(k / (height * width));
      const i = position.map((k) => top[blockOf(k)] * height + (Math.floor(k / width) % height));
      return { i, j: position.map((k) => left[blockOf(k)] * width + (k % width)), re, im };
    }
    if (format === 'dia') {
      const [offsets, width] = [array('offsets').data, values.shape[1]];
      const rowOf = (k: number): number => (k % width) - offsets[Math.floor(k / width)];
      const inside = position.filter((k) => !(rowOf(k) < 0 || rowOf(k) >= rows || k % width >= cols));
      return {
        i: inside.map(rowOf),
        j: inside.map((k) => k % width),
        ...mapParts({ re, im }, (part) => inside.map((k) => part[k])),
      };
    }
    throw new InputError(`the sparse format "${format}" is unknown. Convert the matrix with tocsr() before saving.`, {
      file,
    });
  };
  return sparseBuilder({ file })(rows, cols, triplets());
}
