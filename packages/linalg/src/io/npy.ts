import { checkOptions, InputError } from '@mor/core';
import { bytesOf, concatenate, decodeNumbers, isNumberType, sizeOf, viewOf } from './numbers.js';
import type { FileOption } from './types.js';
import { readZip, writeZip, type ZipOptions } from './zip.js';

/** An array of any number of axes, as NumPy saves it. */
export interface NpyArray {
  readonly shape: number[];
  /** In C order. `int32` is read as Int32Array, `uint8` and `bool` as Uint8Array, every other type as Float64Array. */
  readonly data: Float64Array | Int32Array | Uint8Array;
  /** The imaginary parts of a complex array. */
  readonly imag?: Float64Array | undefined;
}

const MAGIC = Uint8Array.of(0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59);
/** NumPy's own limit. */
const MAX_AXES = 64;
const MAX_HEADER_BYTES = 1 << 20;

/** Reads a `.npy` file of numbers: versions 1 to 3, either byte order, C or Fortran order. */
export function readNpy(bytes: Uint8Array, options: FileOption = {}): NpyArray {
  checkOptions('readNpy', options, ['file']);
  const { file } = options;
  const { descr, fortranOrder, shape, body } = splitNpy(bytes, file);
  const [, order, kind, size] = /^([<>|=]?)([biufc])(\d+)$/.exec(descr) ?? [];
  const parts = kind === 'c' ? 2 : 1;
  const type = kind === 'c' ? `f${Number(size) / 2}` : `${kind === 'b' ? 'u' : kind}${size}`;
  if (!isNumberType(type)) {
    const what = kind ? 'a layout that depends on the machine' : 'not plain numbers';
    throw new InputError(`its type is ${descr}, ${what}. Convert it with astype(float) before saving.`, { file });
  }
  const needed = shape.reduce((product, length) => product * length, parts * sizeOf(type));
  if (needed !== body.length) {
    const fault = `shape (${shape.join(', ')}) of ${descr} needs ${needed} bytes, but ${body.length} follow`;
    throw new InputError(`${fault}. Save it again, one array to a file.`, { file });
  }
  const arrange = (values: Float64Array): Float64Array => (fortranOrder ? toCOrder(values, shape) : values);
  if (!fortranOrder && type === 'u1') return { shape, data: new Uint8Array(body) };
  if (!fortranOrder && type === 'i4' && order !== '>')
    return { shape, data: new Int32Array(new Uint8Array(body).buffer) };
  const values = decodeNumbers(body, type, order !== '>');
  if (parts === 2) {
    const part = (k: number): Float64Array =>
      arrange(new Float64Array(values.length / 2).map((_, i) => values[2 * i + k]));
    return { shape, data: part(0), imag: part(1) };
  }
  const data = arrange(values);
  return { shape, data: type === 'i4' ? new Int32Array(data) : type === 'u1' ? new Uint8Array(data) : data };
}

/** Writes a `.npy` file of version 1. */
export function writeNpy({ shape, data, imag }: NpyArray): Uint8Array {
  const count = shape.reduce((product, length) => product * length, 1);
  const valid = shape.length <= MAX_AXES && shape.every((length) => Number.isSafeInteger(length) && length >= 0);
  for (const { length } of imag ? [data, imag] : [data]) {
    if (!valid || length !== count) throw new InputError(`Shape (${shape.join(', ')}) does not fit ${length} values.`);
  }
  if (imag) {
    const pairs = new Float64Array(2 * count).map((_, i) => (i & 1 ? imag : data)[i >> 1]);
    return joinNpy('<c16', shape, bytesOf(pairs));
  }
  return joinNpy({ 1: '|u1', 4: '<i4' }[data.BYTES_PER_ELEMENT] ?? '<f8', shape, bytesOf(data));
}

/** Reads the numeric arrays of a `.npz` file by name. Text, records and entries that are not `.npy` are passed over. */
export function readNpz(bytes: Uint8Array, options: FileOption = {}): Map<string, NpyArray> {
  checkOptions('readNpz', options, ['file']);
  const { file } = options;
  const arrays = new Map<string, NpyArray>();
  for (const [name, entry] of npzEntries(bytes, file)) {
    if (holdsNumbers(entry)) arrays.set(name, readNpy(entry.bytes, { file: entry.file }));
  }
  return arrays;
}

/** Writes a `.npz` file. The same arrays give the same bytes. */
export function writeNpz(arrays: ReadonlyMap<string, NpyArray>, options: ZipOptions = {}): Uint8Array {
  return writeZip(new Map([...arrays].map(([name, array]) => [`${name}.npy`, writeNpy(array)])), options);
}

/** A `.npy` file inside an archive, with the name that errors give it. */
export interface NpzEntry {
  readonly bytes: Uint8Array;
  readonly file: string;
}

/** The `.npy` files of an archive, by the names of their arrays. */
export function npzEntries(archive: Uint8Array, file: string | undefined): Map<string, NpzEntry> {
  const entries = new Map<string, NpzEntry>();
  for (const [name, bytes] of readZip(archive, { file })) {
    if (!name.endsWith('.npy') || name.startsWith('__MACOSX/')) continue;
    entries.set(name.slice(0, -4), { bytes, file: file === undefined ? name : `${file} (${name})` });
  }
  return entries;
}

/** Whether an entry holds numbers rather than text, dates, records or Python objects. */
export function holdsNumbers({ bytes, file }: NpzEntry): boolean {
  return /^[<>|=]?[biufc]\d/.test(splitNpy(bytes, file).descr);
}

/** Parts a `.npy` file of any type into the fields of its header and the raw data. */
export function splitNpy(
  bytes: Uint8Array,
  file: string | undefined,
): { descr: string; fortranOrder: boolean; shape: number[]; body: Uint8Array } {
  if (bytes.length < 12 || MAGIC.some((byte, i) => bytes[i] !== byte)) {
    throw new InputError('this is not a .npy file. Write it with numpy.save.', { file });
  }
  const version = bytes[6];
  if (version < 1 || version > 3) {
    throw new InputError(`.npy version ${version} is unknown. Save it as version 1, 2 or 3.`, { file });
  }
  const start = version === 1 ? 10 : 12;
  const end = start + (version === 1 ? viewOf(bytes).getUint16(8, true) : viewOf(bytes).getUint32(8, true));
  const header =
    end <= Math.min(bytes.length, MAX_HEADER_BYTES) ? new TextDecoder().decode(bytes.subarray(start, end)) : '';
  const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]{1,32})['"]|\[)/.exec(header);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header);
  const lengths = /['"]shape['"]\s*:\s*\(([\d\sL,]{0,2000})\)/.exec(header);
  // Python 2 wrote long integers with an L.
  const shape = lengths?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (!descr || !order || !lengths || shape.length > MAX_AXES || !shape.every(Number.isSafeInteger)) {
    throw new InputError('its .npy header is damaged or cut short. Copy or save it again.', { file });
  }
  return { descr: descr[1] ?? 'a record', fortranOrder: order[1] === 'True', shape, body: bytes.subarray(end) };
}

/** Puts a header before raw data, padded so that the data is aligned. */
export function joinNpy(descr: string, shape: readonly number[], body: Uint8Array): Uint8Array {
  const fields = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  const length = Math.ceil((fields.length + 11) / 64) * 64 - 10;
  const header = new TextEncoder().encode(`${fields.padEnd(length - 1)}\n`);
  return concatenate([MAGIC, Uint8Array.of(1, 0, length & 255, length >> 8), header, body]);
}

/** Reorders values whose first index runs fastest so that the last one does. */
function toCOrder(values: Float64Array, shape: readonly number[]): Float64Array {
  const result = new Float64Array(values.length);
  const strides = shape.map((_, axis) => shape.slice(0, axis).reduce((product, length) => product * length, 1));
  const index = shape.map(() => 0);
  for (let to = 0, from = 0; to < result.length; to++) {
    result[to] = values[from];
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      from += strides[axis];
      if (++index[axis] < shape[axis]) break;
      from -= strides[axis] * shape[axis];
      index[axis] = 0;
    }
  }
  return result;
}
