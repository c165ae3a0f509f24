import { checkOptions } from '@mor/core';
import type { VectorArray } from '@mor/vectorarrays';
import type { Operator } from '../interface/operator.js';
import { testVectors } from './projected.js';

/**
 * The Petrov-Galerkin projection c ↦ Wᴴ P A(V c), for a range basis W and a source basis V. Leave one out to keep that side whole.
 *
 * Affine sums stay affine and interpolated operators stay cheap, so the cost of the result does not depend on the
 * size of the bases' vectors. An operator that has neither structure becomes a `ProjectedOperator`.
 * Each kind of operator has its rule in its `project` method.
 */
export function project(
  operator: Operator,
  rangeBasis: VectorArray | undefined,
  sourceBasis: VectorArray | undefined,
  options: { product?: Operator | undefined } = {},
): Operator {
  checkOptions('project', options, ['product']);
  if (sourceBasis) operator.source.check(sourceBasis, 'The source basis');
  const tests = testVectors(operator, rangeBasis, options.product);
  return tests || sourceBasis ? operator.project(tests, sourceBasis) : operator;
}
