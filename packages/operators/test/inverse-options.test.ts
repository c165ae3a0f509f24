import { expect, test } from '@jest/globals';
import { ProjectionParameterFunctional } from '@mor/functions';
import { fromRows } from '@mor/linalg';
import {
  BlockDiagonalOperator,
  ConcatenationOperator,
  GenericOperator,
  IdentityOperator,
  InverseOperator,
  LincombOperator,
  MatrixOperator,
  ZeroOperator,
} from '@mor/operators';

const two = new MatrixOperator(fromRows([[2]]));
const identity = new IdentityOperator(two.source);
const operators = {
  matrix: two,
  sum: new LincombOperator([two, two], [1, new ProjectionParameterFunctional('k')]),
  function: new GenericOperator(([x]) => [2 * x], { source: 1, linear: true }),
  product: new ConcatenationOperator([two, identity]),
  inverse: new InverseOperator(new MatrixOperator(fromRows([[0.5]]))),
  blocks: new BlockDiagonalOperator([two]),
  identity,
  zero: new ZeroOperator(two.range, two.source),
};

// The others all double their argument.
const solutions = { identity: 6, zero: 0 };

test.each(Object.keys(operators))('%s: solves refuse an option that they would ignore', (kind) => {
  const A = operators[kind];
  for (const method of ['applyInverse', 'applyInverseAdjoint']) {
    const solve = (options) => A[method](A.range.full(6), { k: 0 }, options).toArray()[0];
    expect(() => solve({ least_squares: true })).toThrow(/no option "least_squares".*leastSquares/);
    expect(solve({ leastSquares: true })).toBeCloseTo(solutions[kind] ?? 3, 12);
  }
});
