import { expect, test } from '@jest/globals';
import { ProjectionParameterFunctional } from '@mor/functions';
import { fromRows } from '@mor/linalg';
import { GenericOperator, LincombOperator, MatrixOperator } from '@mor/operators';

const two = new MatrixOperator(fromRows([[2]]));
const operators = {
  matrix: two,
  sum: new LincombOperator([two, two], [1, new ProjectionParameterFunctional('k')]),
  function: new GenericOperator(([x]) => [2 * x], { source: 1, linear: true }),
};

test.each(Object.keys(operators))('solves with a %s refuse an option that they would ignore', (kind) => {
  const A = operators[kind];
  for (const method of ['applyInverse', 'applyInverseAdjoint']) {
    const solve = (options) => A[method](A.range.full(6), { k: 0 }, options).toArray()[0];
    expect(() => solve({ least_squares: true })).toThrow(/no option "least_squares".*leastSquares/);
    expect(solve({ leastSquares: true })).toBeCloseTo(3, 12);
  }
});
