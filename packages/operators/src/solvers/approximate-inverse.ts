import type { VectorArray } from '@mor/vectorarrays';
import type { Operator } from '../interface/operator.js';
import { MatrixOperator } from '../matrix/matrix-operator.js';

/**
 * `applyInverse` for an operator with no parameters that serves as a preconditioner. If it solves by iterating, it
 * stops at a relative error of `tolerance` in its energy norm. A list gives each vector its absolute error instead, if they
 * are real and in memory.
 */
export function approximateInverse(
  operator: Operator,
  V: VectorArray,
  tolerance: number | readonly number[],
): VectorArray {
  const assembled = operator.assemble();
  return assembled instanceof MatrixOperator ? assembled.solveRoughly(V, tolerance) : assembled.applyInverse(V);
}
