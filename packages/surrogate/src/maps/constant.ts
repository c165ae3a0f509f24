import { InputError } from '@mor/core';
import { type Matrix, rowMajor } from '@mor/linalg';
import { checkFinite } from '../numbers.js';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from './map.js';

/** Coefficients that do not depend on the parameters: the result of a plain solve. */
export class ConstantMap implements CoefficientMap {
  readonly kind = 'constant';
  readonly size: number;
  private readonly rows: number;
  private readonly values: Float64Array;

  /** Takes one value per mode or, for a transient model, a (times, modes) matrix. */
  constructor(values: ArrayLike<number> | Matrix) {
    [this.rows, this.size] = 'shape' in values ? values.shape : [1, values.length];
    this.values = Float64Array.from('shape' in values ? rowMajor(values) : values);
    checkFinite(this.values, 'A constant map');
  }

  evaluate(_mu: Float64Array, out: Float64Array): void {
    out.set(this.values);
  }

  check({ times }: MapContext): void {
    const rows = times?.length ?? 1;
    if (rows !== this.rows) {
      throw new InputError(`The map has ${this.rows} rows of coefficients, but the model needs ${rows}: one per time.`);
    }
  }

  store(): StoredMap {
    return { settings: {}, arrays: { values: { shape: [this.rows, this.size], data: this.values } } };
  }
}

/** Reads what `ConstantMap.store` wrote. */
export const readConstantMap: MapReader = (_settings, arrays, { modes, times }) =>
  new ConstantMap(arrays.matrix('values', times?.length ?? 1, modes));
