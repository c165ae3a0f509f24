import type { Mu } from '@mor/functions';
import type { VectorArray } from '@mor/vectorarrays';
import type { Operator } from '../interface/operator.js';

/** The norm of an inner product that may have parameters. See `VectorArray.norm` on negative squares. */
export function inducedNorm(product: Operator): (U: VectorArray, mu?: Mu) => Float64Array {
  return (U, mu) => U.norm({ apply: (V) => product.apply(V, mu) });
}
