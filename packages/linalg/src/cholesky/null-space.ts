import { Random } from '@mor/core';
import { dot } from '../blas/vector.js';
import { largestAt } from '../dense/segments.js';
import { NotPositiveDefiniteError } from '../errors.js';
import type { CsrMatrix } from '../sparse/csr.js';
import type { Factor } from './numeric.js';
import { substitute } from './substitution.js';

/** A null vector makes the probe's response about 1e16. Below this, and with no small pivot, there is none. */
const HARMLESS_RESPONSE = 1e8;
const HARMLESS_PIVOT = 1e-4;

/** A random load, in the units of each row. */
export function probeFor(diagonal: Float64Array): Float64Array {
  const random = new Random(1);
  const probe = new Float64Array(diagonal.length);
  for (let i = 0; i < probe.length; i++) probe[i] = random.uniform(-1, 1) * Math.sqrt(diagonal[i]);
  return probe;
}

/**
 * Throws if `A` is semidefinite as far as its entries can tell. `response` is L⁻¹ times the probe.
 *
 * Pivots cannot settle that: rounding leaves a floating body with one as large as 1e-16 times its size and its
 * contrast in stiffness, and a slender cantilever has smaller ones. So one step of inverse iteration finds the
 * softest mode x, which is a null vector if its energy xᵀ A x is lost in the rounding of its own terms.
 * Both sides of that test stay the same when unknowns are rescaled.
 */
export function refuseNullSpace(A: CsrMatrix, factor: Factor, response: Float64Array): void {
  if (dot(response, response) < HARMLESS_RESPONSE && factor.smallestPivot > HARMLESS_PIVOT) return;
  if (!hasEnergy(A, substitute(factor, response, 'backward'))) throw new NotPositiveDefiniteError(largestAt(response));
}

/** Whether xᵀ A x stays positive when each entry of A changes by a unit in its last place. */
export function hasEnergy({ rows, rowPointers, columns, values }: CsrMatrix, x: Float64Array): boolean {
  let energy = 0;
  let magnitude = 0;
  for (let i = 0, p = 0; i < rows; i++) {
    let sum = 0;
    let absoluteSum = 0;
    for (const end = rowPointers[i + 1]; p < end; p++) {
      const term = values[p] * x[columns[p]];
      sum += term;
      absoluteSum += Math.abs(term);
    }
    energy += x[i] * sum;
    magnitude += Math.abs(x[i]) * absoluteSum;
  }
  return energy > Number.EPSILON * magnitude;
}
