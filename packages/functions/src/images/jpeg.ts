import { decode } from 'jpeg-js';
import { MAX_PIXELS } from '../functions/bitmap.js';
import { luma, type Pixels } from './pixels.js';

/** Each block of 8 × 8 pixels takes at least one bit. */
const MAX_PIXELS_PER_BYTE = 512;

/** Decodes a JPEG file. Throws an error that says what is wrong with it. */
export function decodeJpeg(bytes: Uint8Array): Pixels {
  const { width, height, data } = decode(bytes, {
    useTArray: true,
    formatAsRGBA: false,
    tolerantDecoding: false,
    maxResolutionInMP: Math.min(MAX_PIXELS, MAX_PIXELS_PER_BYTE * bytes.length) / 1e6,
  });
  const brightness = (column: number, row: number): number => {
    const at = 3 * (row * width + column);
    return luma(data[at], data[at + 1], data[at + 2]) / 255;
  };
  return { width, height, brightness };
}
