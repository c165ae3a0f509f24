import { unpackLz4 } from '../compression/lz4.js';
import { unpackXz } from '../compression/xz.js';
import { unpackZlib } from '../compression/zlib.js';
import { binaryNumbers, type NumberType } from './numbers.js';

/** Unpacks one block into `out`, and says whether it was sound. */
type Unpack = (packed: Uint8Array, out: Uint8Array) => boolean;

export const COMPRESSORS = new Map<string, Unpack>([
  ['vtkZLibDataCompressor', unpackZlib],
  ['vtkLZ4DataCompressor', unpackLz4],
  ['vtkLZMADataCompressor', unpackXz],
]);

/** How the binary arrays of an XML file are stored. */
export interface Layout {
  readonly littleEndian: boolean;
  readonly header: NumberType;
  readonly unpack: Unpack | undefined;
}

/** Gives the next bytes of an array, or undefined if there are not so many. */
export type Take = (count: number) => Uint8Array | undefined;

export function rawBytes(bytes: Uint8Array): Take {
  let at = 0;
  return (count) => (count >= 0 && at + count <= bytes.length ? bytes.subarray(at, (at += count)) : undefined);
}

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const PADDING = 61;

/** Some writers encode the header and the data apart, so padding may come in the middle. */
export function base64Bytes(text: Uint8Array): Take {
  const values = new Int8Array(256).fill(-1);
  for (let i = 0; i < 64; i++) values[DIGITS.charCodeAt(i)] = i;
  let position = 0;
  let pending = 0;
  let pendingBits = 0;
  return (count) => {
    if (!(count >= 0 && count <= text.length - position + 1)) return undefined;
    const out = new Uint8Array(count);
    let at = position;
    let bits = pending;
    let bitCount = pendingBits;
    for (let size = 0; size < count; at++) {
      if (at === text.length) return undefined;
      const value = values[text[at]];
      if (value >= 0) {
        bits = (bits << 6) | value;
        bitCount += 6;
        if (bitCount >= 8) out[size++] = bits >> (bitCount -= 8);
      } else if (text[at] === PADDING) bitCount = 0;
      else if (text[at] > 32) return undefined;
    }
    [position, pending, pendingBits] = [at, bits, bitCount];
    return out;
  };
}

/** The `size` bytes of an array, or undefined if it has another size or is damaged. */
export function readBinary(take: Take, size: number, { littleEndian, header, unpack }: Layout): Uint8Array | undefined {
  const counts = (count: number): Float64Array | undefined => {
    const bytes = take(count * header.size);
    return bytes && binaryNumbers(bytes, header, littleEndian);
  };
  if (!unpack) return counts(1)?.[0] === size ? take(size) : undefined;
  const [blockCount, blockSize, lastSize] = counts(3) ?? [];
  const packedSizes = counts(blockCount);
  if (!packedSizes || (blockCount - 1) * blockSize + (lastSize || blockSize) !== size) return undefined;
  const blocks = Array.from(packedSizes, take);
  if (blocks.includes(undefined)) return undefined;
  const out = new Uint8Array(size);
  return blocks.every((block, i) => unpack(block!, out.subarray(i * blockSize, (i + 1) * blockSize))) ? out : undefined;
}
