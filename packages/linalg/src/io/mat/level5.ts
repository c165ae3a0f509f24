// After a header of 128 bytes, each variable is one element that holds others: flags, size, name and values.
import { InputError } from '@mor/core';
import { expandPointers, flatten, mapParts, type SparseBuilder, sparseBuilder, type Writable } from '../matrix-data.js';
import { concatenate, viewOf } from '../numbers.js';
import type { MatrixData } from '../types.js';
import { element, ElementReader, type Source, TYPE, unpack, unpackStart } from './elements.js';
import { damaged, decodeName, fromColumns, type Variable } from './variable.js';

const HEADER_BYTES = 128;
/** Holds the flags, size and name of any variable. */
const HEAD_BYTES = 4096;
const CLASS = { sparse: 5, double: 6, uint64: 15, opaque: 17 };
const FLAG = { logical: 0x200, complex: 0x800 };
const OTHER_CLASSES: Readonly<Record<number, string | undefined>> = {
  1: 'a cell array',
  2: 'a structure',
  4: 'text',
  16: 'a function',
};

interface Head {
  readonly flags: number;
  readonly shape: Float64Array;
  readonly name: string;
}

/** Lists the variables of a level 5 file. A compressed one is unpacked only as far as its name. */
export function listLevel5(bytes: Uint8Array, file: string | undefined): Variable[] {
  const source: Source = { file, littleEndian: readByteOrder(bytes, file), unpacked: 0 };
  const build = sparseBuilder({ file });
  const variables: Variable[] = [];
  for (const elements = new ElementReader(bytes.subarray(HEADER_BYTES), source); !elements.done;) {
    const { type, data } = elements.next();
    if (type !== TYPE.matrix && type !== TYPE.compressed)
      throw damaged(`an element of type ${type} is no variable`, file);
    const start = type === TYPE.compressed ? unpackStart(data, HEAD_BYTES, source) : undefined;
    const head = readHead(new ElementReader(start?.subarray(8) ?? data, source), file);
    const read = (): MatrixData =>
      readMatrix(new ElementReader(start ? unpack(data, start, source).data : data, source), build, file);
    // The variable without a name is MATLAB's own store for objects.
    if (head.name) variables.push({ name: head.name, content: describeOther(head) ?? read });
  }
  return variables;
}

/** The header of a little-endian level 5 file. It holds no date, so equal data gives equal files. */
export function level5Header(): Uint8Array {
  return new TextEncoder().encode(`${'MATLAB 5.0 MAT-file, written by mor'.padEnd(116)}${'\0'.repeat(9)}\x01IM`);
}

/** One variable of a level 5 file. */
export function writeLevel5(name: string, data: Writable, compress: boolean): Uint8Array {
  const { rows, cols, parts, pattern } = flatten(data, { transpose: true });
  const flags = (pattern ? CLASS.sparse : CLASS.double) | (parts.length > 1 ? FLAG.complex : 0);
  const content = concatenate([
    // MATLAB wants room for one entry even in a matrix of zeros.
    element(TYPE.uint32, Uint32Array.of(flags, pattern ? Math.max(1, pattern.nnz) : 0)),
    element(TYPE.int32, Int32Array.of(rows, cols)),
    element(TYPE.int8, new TextEncoder().encode(name)),
    ...(pattern ? [pattern.columns, pattern.rowPointers] : []).map((indices) => element(TYPE.int32, indices)),
    ...parts.map((values) => element(TYPE.double, values)),
  ]);
  const variable = element(TYPE.matrix, content);
  return compress ? element(TYPE.compressed, variable) : variable;
}

function readByteOrder(bytes: Uint8Array, file: string | undefined): boolean {
  const mark = String.fromCharCode(...bytes.subarray(HEADER_BYTES - 2, HEADER_BYTES));
  if (mark !== 'IM' && mark !== 'MI') {
    throw new InputError("this is not a MAT file of level 4 or 5. In MATLAB or Octave, save it with '-v7'.", { file });
  }
  if (viewOf(bytes).getUint16(HEADER_BYTES - 4, mark === 'IM') !== 0x100) {
    throw new InputError(
      "this MAT file is of version 7.3 (HDF5) or later, which mor does not read. Save it with '-v7'.",
      { file },
    );
  }
  return mark === 'IM';
}

function readHead(elements: ElementReader, file: string | undefined): Head {
  const [flags = 0] = elements.numbers();
  const shape = (flags & 0xff) === CLASS.opaque ? Float64Array.of(1, 1) : elements.numbers();
  if (shape.length < 2 || shape.some((length) => length >>> 0 !== length)) throw damaged('a size is not valid', file);
  return { flags, shape, name: decodeName(elements.next().data) };
}

function describeOther({ flags, shape }: Head): string | undefined {
  const kind = flags & 0xff;
  if (kind < CLASS.sparse || kind > CLASS.uint64) return OTHER_CLASSES[kind] ?? 'an object';
  return shape.subarray(2).some((length) => length !== 1) ? `an array with ${shape.length} axes` : undefined;
}

function readMatrix(elements: ElementReader, build: SparseBuilder, file: string | undefined): MatrixData {
  const { flags, shape, name } = readHead(elements, file);
  const [rows, cols] = shape;
  const imaginary = (): Float64Array | undefined => (flags & FLAG.complex ? elements.numbers() : undefined);
  if ((flags & 0xff) !== CLASS.sparse) {
    return mapParts({ re: elements.numbers(), im: imaginary() }, (values) => {
      if (values.length === rows * cols) return fromColumns(rows, cols, values);
      throw damaged(`"${name}" is ${rows} × ${cols}, but has ${values.length} values`, file);
    });
  }
  const [indices, pointers, stored] = [elements.numbers(), elements.numbers(), elements.next()];
  // The lists may have room to spare.
  const count = Math.min(pointers.at(-1) ?? 0, indices.length);
  if (!(count >= 0)) throw damaged(`the pointers of "${name}" are not valid`, file);
  // MATLAB labels logical values as doubles, but gives each one byte.
  const bytewise = flags & FLAG.logical && stored.type === TYPE.double && stored.data.length < 8 * count;
  const values = { re: bytewise ? new Float64Array(stored.data) : elements.numbers(stored), im: imaginary() };
  const [i, j] = [indices.subarray(0, count), expandPointers(pointers, cols, count, { file })];
  return build(rows, cols, { i, j, ...mapParts(values, (part) => part.subarray(0, count)) });
}
