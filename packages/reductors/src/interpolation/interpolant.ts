import { InputError } from '@mor/core';
import type { VectorArray } from '@mor/vectorarrays';

/** An empirical interpolation: a vector is replaced by the combination of `basis` that agrees with it at `dofs`. */
export interface EmpiricalInterpolation {
  readonly dofs: Int32Array;
  readonly basis: VectorArray;
}

/** Refuses snapshots from which no interpolation can be made. */
export function checkSnapshots(U: VectorArray): void {
  const bad = U.supNorm().findIndex((size) => !Number.isFinite(size));
  if (bad >= 0) throw new InputError(`Snapshot ${bad} is not finite, so it cannot be interpolated.`);
}

/**
 * One step of Gaussian elimination. Scales vector `index` of `errors` to 1 at its largest entry, and subtracts the
 * multiple of it from each vector from `from` on that makes that entry 0. Returns the vector, the entry, and the multiples.
 */
export function eliminate(
  errors: VectorArray,
  index: number,
  from = 0,
): { vector: VectorArray; dof: number; pivot: number; multiples: Float64Array } {
  const vector = errors.at(index).copy();
  const dof = vector.amax().indices[0];
  const pivot = vector.dofs([dof]).get(0, 0);
  vector.scal(1 / pivot);
  const rest = errors.slice(from);
  const multiples = rest.dofs([dof]).data;
  if (rest.length > 0)
    rest.axpy(
      multiples.map((multiple) => -multiple),
      vector,
    );
  return { vector, dof, pivot, multiples };
}
