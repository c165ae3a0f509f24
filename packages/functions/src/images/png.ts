import { decode } from 'fast-png';
import { Unzlib } from 'fflate/browser';
import { MAX_PIXELS } from '../functions/bitmap.js';
import { luma, type Pixels } from './pixels.js';

const SIGNATURE_LENGTH = 8;
const NEEDED_CHUNKS = ['IHDR', 'PLTE', 'IDAT', 'IEND'];
/** Samples per pixel, by colour type. */
const CHANNELS = [1, 0, 3, 1, 2, 0, 4];
/** Compressed bytes that are inflated at a time. Each can grow about a thousandfold. */
const SLICE = 4096;

interface Chunk {
  readonly type: string;
  /** With its length, type and checksum. */
  readonly bytes: Uint8Array;
}

/** Decodes a PNG file, ignoring transparency. Throws an error that says what is wrong with it. */
export function decodePng(bytes: Uint8Array): Pixels {
  // The decoder inflates without limit, so it gets only the chunks that have been checked.
  const chunks = readChunks(bytes).filter(({ type }) => NEEDED_CHUNKS.includes(type));
  checkSizes(chunks);
  const kept = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.bytes.length, SIGNATURE_LENGTH));
  let end = 0;
  for (const part of [bytes.subarray(0, SIGNATURE_LENGTH), ...chunks.map((chunk) => chunk.bytes)]) {
    kept.set(part, end);
    end += part.length;
  }
  const { width, height, data, depth, channels, palette } = decode(kept, { checkCrc: true });
  const white = 2 ** depth - 1;
  const rowLength = Math.ceil((width * depth) / 8);
  const brightness = (column: number, row: number): number => {
    const at = (row * width + column) * channels;
    if (channels >= 3) return luma(data[at], data[at + 1], data[at + 2]) / white;
    const bit = column * depth;
    const sample = depth >= 8 ? data[at] : (data[row * rowLength + (bit >> 3)] >> (8 - depth - (bit & 7))) & white;
    if (!palette) return sample / white;
    if (sample >= palette.length) throw new Error('a pixel has no entry in the palette');
    return luma(palette[sample][0], palette[sample][1], palette[sample][2]) / 255;
  };
  return { width, height, brightness };
}

function readChunks(bytes: Uint8Array): Chunk[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE_LENGTH; chunks.at(-1)?.type !== 'IEND';) {
    const end = at + 12 > bytes.length ? Infinity : at + 12 + view.getUint32(at);
    if (end > bytes.length) throw new Error('the file is cut short');
    chunks.push({ type: String.fromCharCode(...bytes.subarray(at + 4, at + 8)), bytes: bytes.subarray(at, end) });
    at = end;
  }
  return chunks;
}

/** Refuses pixel data that is much longer than the header says, or shorter. */
function checkSizes(chunks: readonly Chunk[]): void {
  const header = chunks[0].bytes;
  if (chunks.findLastIndex(({ type }) => type === 'IHDR') !== 0 || header.length !== 25)
    throw new Error('its header is damaged');
  const view = new DataView(header.buffer, header.byteOffset + 8);
  const [width, height] = [view.getUint32(0), view.getUint32(4)];
  const [depth, colour, , , interlaced] = header.subarray(16);
  if (width * height === 0 || width * height > MAX_PIXELS)
    throw new Error(`it has ${width} × ${height} pixels, and the limit is ${MAX_PIXELS}`);
  if (interlaced && depth < 8) throw new Error('it is interlaced with fewer than 8 bits a pixel');
  const least = height * (1 + Math.ceil((width * depth * CHANNELS[colour]) / 8));
  // The passes of an interlaced image have more rows, each with a filter byte.
  const most = interlaced ? least + height + 7 : least;
  let length = 0;
  const inflater = new Unzlib((part) => (length += part.length));
  for (const { bytes } of chunks.filter(({ type }) => type === 'IDAT')) {
    const data = bytes.subarray(8, -4);
    for (let at = 0; at < data.length && length <= most; at += SLICE) inflater.push(data.subarray(at, at + SLICE));
  }
  if (length <= most) inflater.push(new Uint8Array(0), true);
  if (!(length >= least && length <= most)) throw new Error('its pixel data does not match its size');
}
