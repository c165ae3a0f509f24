import { checkOptions, InputError, Random } from '@mor/core';
import ndarray, { type NdArray } from 'ndarray';
import { Parameters } from '../parameters/parameters.js';
import type { Mu } from '../parameters/values.js';
import { DataFunction } from './data-function.js';
import { flattenRows, type Rows } from './points.js';

type Pair = readonly [number, number];

/** Where a bitmap lies, and the values that it takes. */
export interface BitmapOptions {
  /** The lower left and upper right corners; the unit square by default. */
  readonly boundingBox?: readonly [Pair, Pair] | undefined;
  /** Random pixels lie in `[low, high]`. In an image, as in pyMOR, it is `[black, white - black]`. `[0, 1]` by default. */
  readonly range?: Pair | undefined;
}

/** The most pixels in a bitmap. */
export const MAX_PIXELS = 2 ** 26;

/** A function in the plane that is constant on each pixel. Outside its box it takes the nearest pixel. */
export class BitmapFunction extends DataFunction {
  /** Entry (i, j) is the i-th pixel from the left and the j-th from the bottom. */
  readonly bitmap: NdArray<Float64Array>;
  readonly boundingBox: readonly [Pair, Pair];

  constructor(bitmap: Rows, options: Pick<BitmapOptions, 'boundingBox'> = {}) {
    checkOptions('BitmapFunction', options, ['boundingBox']);
    const {
      boundingBox = [
        [0, 0],
        [1, 1],
      ],
    } = options;
    super(2, [], new Parameters());
    const height = ('shape' in bitmap ? bitmap.shape[1] : bitmap[0]?.length) ?? 1;
    const pixels = flattenRows(bitmap, height, 'The bitmap');
    if (pixels.length === 0 || !pixels.every(Number.isFinite)) {
      throw new InputError('A bitmap needs at least one pixel, and a finite value in each.');
    }
    const [low, high] = boundingBox;
    if (![0, 1].every((k) => high[k] > low[k] && Number.isFinite(high[k] - low[k]))) {
      throw new InputError(`A bounding box is [[left, bottom], [right, top]], not ${JSON.stringify(boundingBox)}.`);
    }
    this.bitmap = ndarray(pixels, [pixels.length / height, height]);
    this.boundingBox = [[...low], [...high]];
  }

  /** Pixels drawn uniformly from `range`. */
  static random(
    [width, height]: Pair,
    options: BitmapOptions & { readonly seed?: number | undefined } = {},
  ): BitmapFunction {
    checkOptions('BitmapFunction.random', options, ['boundingBox', 'range', 'seed']);
    const { range: [low, high] = [0, 1], seed, boundingBox } = options;
    if (![width, height].every((n) => Number.isInteger(n) && n > 0) || width * height > MAX_PIXELS) {
      throw new InputError(`A bitmap has from 1 to ${MAX_PIXELS} whole pixels, not ${width} × ${height}.`);
    }
    const random = new Random(seed);
    const pixels = new Float64Array(width * height).map(() => random.uniform(low, high));
    return new BitmapFunction(ndarray(pixels, [width, height]), { boundingBox });
  }

  evaluateFlat(points: Float64Array, mu?: Mu, out?: Float64Array): Float64Array {
    const values = this.output(points, out);
    const [[left, bottom], [right, top]] = this.boundingBox;
    const { data, shape } = this.bitmap;
    const pixel = (fraction: number, count: number): number =>
      Math.min(Math.max(Math.floor(fraction * count), 0), count - 1);
    for (let n = 0; 2 * n < points.length; n++) {
      const i = pixel((points[2 * n] - left) / (right - left), shape[0]);
      const j = pixel((points[2 * n + 1] - bottom) / (top - bottom), shape[1]);
      values[n] = data[i * shape[1] + j];
    }
    return this.finite('The bitmap', points, mu, values);
  }
}
