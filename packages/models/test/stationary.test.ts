import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { fromRows, toRows } from '@mor/linalg';
import { StationaryModel } from '@mor/models';
import { GenericOperator, InversionError, LincombOperator, MatrixOperator, VectorFunctional } from '@mor/operators';
import { close, counting, cube, expectDerivatives, load, sparse, theta, vector } from './support.js';

const operator = (options?) =>
  new LincombOperator(
    [
      sparse([
        [2, -1],
        [-1, 2],
      ]),
      sparse([
        [0, 1],
        [0, 0],
      ]),
    ],
    [theta('a'), theta('b[0]')],
    options,
  );
const outputFunctional = sparse([
  [1, 1],
  [0, 3],
]).mul(theta('1 + a * b[1]'));
const model = new StationaryModel(operator(), load('b[1]', 4, 1), {
  outputFunctional,
  products: {
    l2: sparse([
      [2, 0],
      [0, 2],
    ]),
  },
});
const mu = { a: 1, b: [1, 2] };

test('[[2, 0], [-1, 2]] u = (8, 2) gives u = (4, 3), and its outputs', () => {
  expect([...model.solve(mu).toArray()]).toEqual(close([4, 3]));
  expect(toRows(model.output(mu))).toEqual([close([21, 27])]);
  expect(model.solve(mu).norm2(model.products.l2)[0]).toBeCloseTo(50, 12);
  expect([model.order, model.dimOutput, model.dimInput, model.linear]).toEqual([2, 2, 0, true]);
});

test('small dense models solve symmetric, indefinite, unsymmetric and singular sums', () => {
  const terms = [
    [
      [1, 0],
      [0, 1],
    ],
    [
      [0, 1],
      [1, 0],
    ],
    [
      [0, 1],
      [0, 0],
    ],
  ].map((rows) => new MatrixOperator(fromRows(rows)));
  const zero = new MatrixOperator(
    fromRows([
      [0, 0],
      [0, 0],
    ]),
  );
  const symmetric = new StationaryModel(
    new LincombOperator([zero, terms[0], terms[1]], [7, 1, theta('a')]),
    vector(1, 0),
  );
  for (const a of [0.5, 2, 2, 0.5, 0.5])
    expect([...symmetric.solve({ a }).toArray()]).toEqual(close([1 / (1 - a * a), -a / (1 - a * a)]));
  expect(() => symmetric.solve({ a: 1 })).toThrow(InversionError);
  const skew = symmetric.with({
    operator: new LincombOperator([terms[0], terms[2]], [1, theta('a')]),
    rhs: vector(0, 1),
  });
  expect([...skew.solve({ a: 0.25 }).toArray()]).toEqual(close([-0.25, 1]));
});

test('derivatives of a linear model agree with differences', () => expectDerivatives(model));

test('derivatives of a nonlinear model with a nonlinear output agree with differences', () => {
  expectDerivatives(
    model.with({
      operator: operator().add(cube(1, 2).mul(theta('b[1]'))),
      outputFunctional: cube(1, 1).mul(theta('a')),
    }),
  );
});

test('the gradient of one output takes one factorisation and two solves, for any number of parameters', () => {
  const { count, solver } = counting();
  model.with({ operator: operator({ solver }), outputFunctional: new VectorFunctional(vector(1, 1)) }).outputDMu(mu);
  expect(count).toEqual({ factorizations: 1, solves: 2 });
});

test('compute solves once for all quantities, and not at all if it is given the solution', () => {
  const { count, solver } = counting();
  const errorEstimator = { estimateError: (U, { a }) => U.norm().map((size) => a * size) };
  const counted = model.with({ operator: operator({ solver }), errorEstimator });
  const data = counted.compute(mu, { solution: true, errorEstimate: true });
  const { output, errorEstimate } = counted.compute(mu, { output: true, data });
  expect([...output.data, ...errorEstimate]).toEqual(close([21, 27, 5]));
  expect(count.solves).toBe(1);
  expect(counted.computableQuantities()).toEqual(['solution', 'output', 'solutionDMu', 'outputDMu', 'errorEstimate']);
});

test('the initial guess picks the branch of a nonlinear model', () => {
  const square = new GenericOperator(([x]) => [x * x], { source: 1, jacobian: ([x]) => fromRows([[2 * x]]) });
  const roots = new StationaryModel(square, load('a', 1));
  expect([1, -1].map((guess) => roots.solve({ a: 9 }, { initialGuess: vector(guess) }).toArray()[0])).toEqual(
    close([3, -3]),
  );
});

test('a complex parameter gives the frequency response 1 / (1 + i)', () => {
  const one = sparse([[1]]);
  const response = new StationaryModel(one.add(one.mul(theta('a'))), vector(1), { outputFunctional: one });
  const { re, im } = response.outputComplex({ a: { re: 0, im: 1 } });
  expect([re.get(0, 0), im.get(0, 0)]).toEqual(close([0.5, -0.5]));
  expect(() => response.output({ a: { re: 0, im: 1 } })).toThrow(/outputComplex/);
});

test('declared parameters come first, even if nothing uses them', () => {
  const wider = model.with({ parameters: { c: 1, b: 2 } });
  expect(wider.parameters.names).toEqual(['c', 'b', 'a']);
  expect([...wider.solveDMu('c', 0, { ...mu, c: 5 }).norm()]).toEqual([0]);
});

describe('mistakes are named', () => {
  test.each([
    [() => model.solve({ a: 1 }), /"b"/],
    [() => model.solve({ ...mu, c: 1 }), /"c"/],
    [() => model.solve({ a: 1, b: [1] }), /"b"/],
    [() => model.solve({ ...mu, a: NaN }), /"a"/],
    [() => model.solve(mu, { input: 1 }), /takes no input/],
    [() => model.solveDMu('b', 2, mu), /entries 0 to 1/],
    [() => model.compute(mu, { outputs: true } as never), /Did you mean "output"/],
    [() => model.estimateError(mu), /no error estimator/],
    [() => model.visualize(vector(1, 1)), /no visualizer/],
    [() => model.with({ outputFunctional: undefined }).output(mu), /no output functional/],
    [() => model.with({ rhs: vector(1, 2, 3) }), /right-hand side must be in NdVectorSpace\(2\)/],
    [() => model.with({ rhs: operator() }), /one column/],
    [() => model.with({ products: { h1: sparse([[1]]) } }), /product "h1"/],
  ])('%#', (mistake, message) => {
    expect(mistake).toThrow(message);
    expect(mistake).toThrow(InputError);
  });
});
