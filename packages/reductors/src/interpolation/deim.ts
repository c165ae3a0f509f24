import type { VectorArray } from '@mor/vectorarrays';
import { pod, type PodOptions } from '../basis/pod.js';
import { eliminate, type EmpiricalInterpolation } from './interpolant.js';

/** What `deim` finds. The basis holds the POD modes. */
export interface DeimResult extends EmpiricalInterpolation {
  readonly singularValues: Float64Array;
}

/** Discrete empirical interpolation: dof k is where POD mode k is worst interpolated by the earlier modes. */
export function deim(U: VectorArray, options: PodOptions = {}): DeimResult {
  const { modes, singularValues } = pod(U, options);
  const errors = modes.copy();
  const dofs = new Int32Array(modes.length).map((_, k) => {
    const { vector, dof } = eliminate(errors, k, k + 1);
    vector.release();
    return dof;
  });
  errors.release();
  return { dofs, basis: modes, singularValues };
}
