import { InputError } from '@mor/core';
import { axpy, dot, norm } from '../blas/vector.js';
import { rotateRows } from '../dense/segments.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { type Cycle, iterate, type IterativeOptions, type IterativeResult, type LinearMap } from './iteration.js';

/** Options of `gmres`. */
export interface GmresOptions extends IterativeOptions {
  /** The most vectors kept before a restart. The default is 50. */
  readonly restart?: number | undefined;
}

/**
 * Restarted GMRES, for any regular matrix, preconditioned from the right.
 * Throws a `ComputationError` if it does not converge.
 */
export function gmres(A: CsrMatrix | LinearMap, b: Float64Array, options: GmresOptions = {}): IterativeResult {
  const { restart = 50 } = options;
  if (!(restart >= 1)) throw new InputError(`restart must be 1 or more, not ${restart}.`);
  const n = b.length;
  const basis: Float64Array[] = [];
  const z = new Float64Array(n);
  const cycle: Cycle = ({ apply, precondition, x, r, target, limit }) => {
    const steps = Math.min(Math.floor(restart), limit, n);
    // Rotations keep the Hessenberg matrix triangular, and turn `projected` with it. Its last entry is the residual.
    const columns: Float64Array[] = [];
    const rotations: [number, number][] = [];
    const projected = new Float64Array(steps + 1);
    let length = (projected[0] = norm(r));
    for (let k = 0; k < steps && Math.abs(projected[k]) > target; k++) {
      const v = (basis[k] ??= new Float64Array(n));
      for (let i = 0; i < n; i++) v[i] = r[i] / length;
      precondition(v, z);
      apply(z, r);
      const h = new Float64Array(k + 1);
      for (let j = 0; j <= k; j++) axpy(-(h[j] = dot(basis[j], r)), basis[j], r);
      length = norm(r);
      rotations.forEach(([c, s], j) => rotateRows(h, 1, j, j + 1, c, s));
      const pivot = Math.hypot(h[k], length);
      if (pivot === 0) break;
      rotations.push([h[k] / pivot, -length / pivot]);
      rotateRows(projected, 1, k, k + 1, ...rotations[k]);
      h[k] = pivot;
      columns.push(h);
    }
    r.fill(0);
    for (let k = columns.length - 1; k >= 0; k--) {
      const weight = projected[k] / columns[k][k];
      axpy(-weight, columns[k], projected.subarray(0, k + 1));
      axpy(weight, basis[k], r);
    }
    precondition(r, z);
    axpy(1, z, x);
    return Math.max(1, columns.length);
  };
  return iterate('GMRES', A, b, options, cycle, ['restart']);
}
