import { checkOptions } from '@mor/core';
import { readBytes } from '@mor/core/node';
import type { BitmapFunction, BitmapOptions } from '../functions/bitmap.js';
import { readBitmap } from './decode.js';

/** The brightness of a PNG or JPEG file as a function. */
export function loadBitmap(file: string, options: BitmapOptions = {}): BitmapFunction {
  checkOptions('loadBitmap', options, ['boundingBox', 'range']);
  return readBitmap(readBytes(file), { ...options, file });
}
