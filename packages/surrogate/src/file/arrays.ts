import { InputError } from '@mor/core';
import { type Matrix, matrix, type NpyArray, readNpy } from '@mor/linalg';
import { checkFinite } from '../numbers.js';

/** A length for each axis; undefined accepts any. */
type Shape = readonly (number | undefined)[];

/** The arrays in one folder of a `model.mor`. Each comes out real, finite and of the shape asked for. */
export class StoredArrays {
  constructor(
    private readonly entries: ReadonlyMap<string, Uint8Array>,
    private readonly prefix = '',
  ) {}

  /** The arrays in a folder below this one. */
  folder(name: string): StoredArrays {
    return new StoredArrays(this.entries, `${this.prefix}${name}/`);
  }

  vector(name: string, length?: number): Float64Array {
    return this.floats(name, [length]).data;
  }

  matrix(name: string, rows?: number, cols?: number): Matrix {
    const { shape, data } = this.floats(name, [rows, cols]);
    return matrix(shape[0], shape[1], data);
  }

  /** An array of any rank, in C order. */
  floats(name: string, wanted: Shape): { shape: number[]; data: Float64Array } {
    const { shape, data } = this.read(name, wanted);
    const floats = data instanceof Float64Array ? data : Float64Array.from(data);
    checkFinite(floats, this.path(name));
    return { shape, data: floats };
  }

  /** An array of indices from 0 to `count - 1`, in C order. */
  indices(name: string, wanted: Shape, count: number): Int32Array {
    const { data } = this.read(name, wanted);
    for (let i = 0; i < data.length; i++) {
      if (!(Number.isInteger(data[i]) && data[i] >= 0 && data[i] < count)) {
        throw new InputError(`${this.path(name)} must hold indices below ${count}, but entry ${i} is ${data[i]}.`);
      }
    }
    return data instanceof Int32Array ? data : Int32Array.from(data);
  }

  private read(name: string, wanted: Shape): NpyArray {
    const file = this.path(name);
    const bytes = this.entries.get(file);
    if (!bytes) throw new InputError(`${file} is missing.`);
    const array = readNpy(bytes, { file });
    const { shape } = array;
    if (array.imag) throw new InputError(`${file} must be real, but is complex.`);
    if (shape.length !== wanted.length || wanted.some((length, axis) => (length ?? shape[axis]) !== shape[axis])) {
      const lengths = wanted.map((length) => length ?? 'any').join(', ');
      throw new InputError(`${file} must have shape (${lengths}), but has (${shape.join(', ')}).`);
    }
    return array;
  }

  private path(name: string): string {
    return `${this.prefix}${name}.npy`;
  }
}
