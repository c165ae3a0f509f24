import { expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { ConstantFunction, ExpressionFunction, ProjectionParameterFunctional } from '@mor/functions';
import { StationaryModel } from '@mor/models';
import { AdjointOperator, newton, project, VectorArrayOperator, VectorFunctional } from '@mor/operators';
import {
  CoerciveRBReductor,
  eiGreedy,
  gramSchmidt,
  interpolateOperators,
  pod,
  rbGreedy,
  reductionErrorAnalysis,
  StationaryRBReductor,
} from '@mor/reductors';
import { thermalBlock } from './support.js';

const { fom, product, options, space } = thermalBlock({ cells: [2, 2] });
const U = fom.solutionSpace.random(2);
const samples = space.sampleRandomly(2);
const reductor = new CoerciveRBReductor(fom, options);

// Habits from Python, which no compiler stops in JavaScript. Most would otherwise give a wrong number in silence.
test.each([
  [() => pod(U, { l2_err: 1 }), /Did you mean "l2Err"/],
  [() => pod(U, product), /options by name/],
  [() => pod(U, 1), /options by name/],
  [() => pod([U, U]), /catArrays/],
  [() => gramSchmidt(U, product), /options by name/],
  [() => eiGreedy(U, { max_interpolation_dofs: 1 }), /Did you mean "maxInterpolationDofs"/],
  [() => interpolateOperators(fom, samples, { method: 'DEIM' }), /Did you mean "deim"/],
  [() => new CoerciveRBReductor(fom, { coercivity_estimator: 1 }), /Did you mean "coercivityEstimator"/],
  [() => new CoerciveRBReductor(fom, { coercivityEstimator: () => 1 }), /GenericParameterFunctional/],
  [() => new CoerciveRBReductor(fom, { product: 'h1_0_semi' }), /one of the model's products/],
  [() => new StationaryRBReductor(fom, U), /options by name/],
  [() => reductor.reduce(1), /\{ size \}/],
  [() => rbGreedy(fom, reductor, samples, { max_extensions: 1 }), /Did you mean "maxExtensions"/],
  [() => rbGreedy(fom, reductor, space), /list of parameter values/],
  [() => rbGreedy(fom, new StationaryRBReductor(fom), samples), /useErrorEstimator: false/],
  [() => reductionErrorAnalysis(reductor, samples, { basis_sizes: [0] }), /Did you mean "basisSizes"/],
  [() => new StationaryModel(fom.operator, fom.rhs, { output_functional: fom.rhs.H }), /"outputFunctional"/],
  [() => newton(product, U.at(0), { rtol: 1e-3 }), /no option "rtol".*tolerance/],
  [() => pod(U.mul({ re: 0, im: 1 })), /takes real vectors/],
  [() => fom.solve(samples[0], { initial_guess: U }), /Did you mean "initialGuess"/],
  [() => project(product, U, U, product), /\{ product \}/],
  [() => new VectorFunctional(U.at(0), product), /options by name/],
  [() => new VectorArrayOperator(U, true), /options by name/],
  [() => new AdjointOperator(product, product), /options by name/],
  [() => product.with({ solver: { method: 'cg', tol: 1e-3 } }), /no option "tol"/],
  [() => new ProjectionParameterFunctional('k', 4), /\{ size, index \}/],
  [() => fom.parameters.space(0.1, 1), /\[low, high\]/],
  [() => U.space.random(1, 'normal'), /options by name/],
  [() => reductor.toSurrogate(space, { output: [] }), /Did you mean "outputs"/],
  [() => reductor.toSurrogate(space).solve(samples[0], { t: 0 }), /no option "t".*time/],
  [() => reductor.toSurrogate(space).solve(samples[0], 0), /options by name/],
  [() => new ExpressionFunction('x[0]', 2), /options by name/],
  [() => new ConstantFunction(1, 2), /\{ dimDomain \}/],
  [() => space.sampleRandomly(2, 7), /\{ seed, random \}/],
  [() => U.norm({ product }), /passed by itself/],
  [
    () =>
      U.lincomb([
        [1, 2],
        [3, 4],
      ]),
    /fromRows/,
  ],
  [() => U.space.fromNdarray([[1, 2]]), /fromArrays/],
])('%# is refused with its cure', (mistake, message) => {
  expect(mistake).toThrow(InputError);
  expect(mistake).toThrow(message);
});
