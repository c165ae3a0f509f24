// A level 5 file is made of elements: a type and a length, then the data, padded to eight bytes.
import { InputError } from '@mor/core';
import { zlibSync } from 'fflate/browser';
import { inflateUpTo, MAX_UNPACKED_BYTES } from '../inflate.js';
import { bytesOf, concatenate, decodeNumbers, type NumberType, viewOf } from '../numbers.js';
import { damaged } from './variable.js';

/** The types of element that we write or look for. */
export const TYPE = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, compressed: 15 };

const NUMBER_TYPES: Readonly<Record<number, NumberType | undefined>> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
};

/** One element, without its padding. */
export interface Element {
  readonly type: number;
  readonly data: Uint8Array;
}

/** What the readers of one file share. */
export interface Source {
  readonly file: string | undefined;
  readonly littleEndian: boolean;
  /** The bytes unpacked so far. */
  unpacked: number;
}

/** Reads elements one after another. */
export class ElementReader {
  private at = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly source: Source,
  ) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  next(): Element {
    const { bytes, at } = this;
    const { file, littleEndian } = this.source;
    if (at + 8 > bytes.length) throw damaged('it is cut short', file);
    const [type, length] = [0, 4].map((field) => viewOf(bytes).getUint32(at + field, littleEndian));
    // Up to four bytes of data fit in the tag, with their length in the upper half of the type.
    if (type >>> 16 > 0 && type >>> 16 <= 4) {
      this.at += 8;
      return { type: type & 0xffff, data: bytes.subarray(at + 4, at + 4 + (type >>> 16)) };
    }
    if (at + 8 + length > bytes.length) throw damaged('it is cut short', file);
    this.at += 8 + (type === TYPE.compressed ? length : Math.ceil(length / 8) * 8);
    return { type, data: bytes.subarray(at + 8, at + 8 + length) };
  }

  /** Decodes the next element, or the given one. MATLAB packs doubles into the smallest type that holds them. */
  numbers({ type, data }: Element = this.next()): Float64Array {
    const format = NUMBER_TYPES[type];
    if (!format) throw damaged(`an element of type ${type} stands where numbers belong`, this.source.file);
    return decodeNumbers(data, format, this.source.littleEndian);
  }
}

/** Unpacks a compressed element as far as `limit` bytes, or a little further. */
export function unpackStart(packed: Uint8Array, limit: number, source: Source): Uint8Array {
  const room = MAX_UNPACKED_BYTES - source.unpacked;
  // A zlib stream is a deflate stream between a header of two bytes and a checksum of four.
  const bytes = inflateUpTo(packed.subarray(2, -4), Math.min(limit, room));
  if (!bytes || bytes.length < 8) throw damaged('a compressed variable cannot be unpacked', source.file);
  if (bytes.length > room) {
    throw new InputError('it unpacks to more than 2 GiB, the limit. Split it into several files.', {
      file: source.file,
    });
  }
  source.unpacked += bytes.length;
  return bytes;
}

/** Unpacks the whole of a compressed element, whose `start` is known, and verifies its checksum. */
export function unpack(packed: Uint8Array, start: Uint8Array, source: Source): Element {
  const size = 8 + viewOf(start).getUint32(4, source.littleEndian);
  const bytes = start.length >= size ? start : unpackStart(packed, size + 8, source);
  if (adler32(bytes) !== viewOf(packed).getUint32(packed.length - 4)) {
    throw damaged('a compressed variable does not match its checksum', source.file);
  }
  return new ElementReader(bytes, source).next();
}

/** Encodes an element, little-endian. */
export function element(type: number, content: ArrayBufferView): Uint8Array {
  const data = type === TYPE.compressed ? zlibSync(bytesOf(content)) : bytesOf(content);
  if (content.byteLength >= MAX_UNPACKED_BYTES) throw new InputError('A MAT variable holds less than 2 GiB. Use .npy.');
  const padding = new Uint8Array(type === TYPE.compressed ? 0 : -data.length & 7);
  return concatenate([bytesOf(Uint32Array.of(type, data.length)), data, padding]);
}

function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  // Within a run of this length, the sums stay below 2³¹.
  for (let at = 0; at < bytes.length; low %= 65521, high %= 65521) {
    for (const end = Math.min(at + 2048, bytes.length); at < end; at++) high += low += bytes[at];
  }
  return high * 65536 + low;
}
