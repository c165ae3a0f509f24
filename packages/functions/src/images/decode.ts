import { checkOptions, InputError } from '@mor/core';
import ndarray from 'ndarray';
import { BitmapFunction, type BitmapOptions } from '../functions/bitmap.js';
import { decodeJpeg } from './jpeg.js';
import { decodePng } from './png.js';

const FORMATS = [
  { name: 'PNG', signature: [0x89, 0x50, 0x4e, 0x47], decode: decodePng },
  { name: 'JPEG', signature: [0xff, 0xd8, 0xff], decode: decodeJpeg },
];

/** The brightness of a PNG or JPEG image as a function. `file` names the source in errors. */
export function readBitmap(
  bytes: Uint8Array,
  options: BitmapOptions & { readonly file?: string | undefined } = {},
): BitmapFunction {
  checkOptions('readBitmap', options, ['boundingBox', 'range', 'file']);
  const { file, boundingBox, range: [black, span] = [0, 1] } = options;
  const format = FORMATS.find(({ signature }) => signature.every((byte, i) => bytes[i] === byte));
  if (!format) throw new InputError('this is neither a PNG nor a JPEG image. Save it as one of them.', { file });
  let bitmap;
  try {
    const image = format.decode(bytes);
    const { width, height } = image;
    bitmap = ndarray(new Float64Array(width * height), [width, height]);
    for (let i = 0; i < width; i++) {
      for (let j = 0; j < height; j++) bitmap.data[i * height + j] = black + span * image.brightness(i, height - 1 - j);
    }
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new InputError(`cannot read this ${format.name} image: ${reason}. Save it again as an 8-bit grey PNG.`, {
      file,
      cause,
    });
  }
  return new BitmapFunction(bitmap, { boundingBox });
}
