import { InputError } from '@mor/core';
import type { DataFunction, Mu } from '@mor/functions';

/** The points with the given numbers. */
export function gatherPoints(points: Float64Array, dimension: number, indices: ArrayLike<number>): Float64Array {
  const gathered = new Float64Array(indices.length * dimension);
  for (let i = 0; i < indices.length; i++) {
    for (let k = 0; k < dimension; k++) gathered[i * dimension + k] = points[indices[i] * dimension + k];
  }
  return gathered;
}

/** The values of a problem's data at some points. Where they are not finite, the error says which data are meant. */
export function sample(name: string, f: DataFunction, points: Float64Array, mu?: Mu): Float64Array {
  try {
    return f.evaluateFlat(points, mu);
  } catch (cause) {
    throw cause instanceof InputError ? new InputError(`${name}: ${cause.message}`, { cause }) : cause;
  }
}
