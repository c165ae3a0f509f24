import { expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { ExpressionFunction, LincombFunction, ParameterSpace } from '@mor/functions';
import {
  burgersProblem,
  burgersProblem2d,
  InstationaryProblem,
  RectDomain,
  StationaryProblem,
  thermalBlockProblem,
} from '../../src/problems/index.js';

const domain = new RectDomain();
const f = (text, parameters = {}) => new ExpressionFunction(text, { dimDomain: 2, parameters });
const at = (g, point, mu = {}) => [...g.evaluateFlat(Float64Array.from(point), mu)];

test('numbers, vectors and matrices become constant functions', () => {
  // prettier-ignore
  const problem = new StationaryProblem({ domain, diffusion: [[1, 2], [3, 4]], advection: [5, 6], robinData: [7, 0] });
  expect(at(problem.diffusion, [0, 0])).toEqual([1, 2, 3, 4]);
  expect(at(problem.advection, [0, 0])).toEqual([5, 6]);
  expect(at(problem.robinData[0], [0, 0])).toEqual([7]);
  expect(problem.rhs).toBeUndefined();
});

test('a problem is immutable, and `with` changes a copy', () => {
  const problem = new StationaryProblem({ domain, diffusion: 1, rhs: f('a', { a: 1 }) });
  const changed = problem.with({ rhs: undefined, reaction: f('b[1]', { b: 2 }) });
  expect(problem.parameters.sizes).toEqual({ a: 1 });
  expect(changed.parameters.sizes).toEqual({ b: 2 });
  expect(changed.diffusion).toBe(problem.diffusion);
  expect(() => (problem.rhs = undefined)).toThrow(TypeError);
});

test('a new flux does not keep the derivative of the old one', () => {
  const nonlinearAdvection = new ExpressionFunction('[x[0]]', { dimDomain: 1 });
  expect(burgersProblem().stationaryPart.with({ nonlinearAdvection }).nonlinearAdvectionDerivative).toBeUndefined();
});

test('time is no parameter of an instationary problem, which takes the ranges of its stationary part', () => {
  const rhs = f('a * t', { a: 1, t: 1 });
  const stationaryPart = new StationaryProblem({ domain, rhs, parameterRanges: { a: [1, 2], b: [3, 4] } });
  const problem = new InstationaryProblem({ stationaryPart, initialData: f('b', { b: 1 }) });
  expect(problem.parameterSpace.ranges).toEqual({ a: [1, 2], b: [3, 4] });
  expect([problem.T, problem.with({ T: 3 }).T]).toEqual([1, 3]);
});

test('ranges may be a whole space', () => {
  const parameterRanges = new ParameterSpace({ a: 1 }, [1, 100], { logarithmic: ['a'] });
  const problem = new StationaryProblem({ domain, rhs: f('a', { a: 1 }), parameterRanges });
  expect(problem.parameterSpace.isLogarithmic('a')).toBe(true);
  expect(() => problem.with({ reaction: f('b', { b: 1 }) }).parameterSpace).toThrow(/lacks the parameter "b"/);
});

test.each([
  [{ difusion: 1 }, /no option "difusion".*Did you mean "diffusion"/],
  [{ diffusion: [1, 2] }, /diffusion must be a scalar or a 2×2 matrix, but is a vector of length 2/],
  [{ advection: 1 }, /advection must be a vector of length 2, but is a scalar/],
  [{ rhs: new ExpressionFunction('1', { dimDomain: 1 }) }, /rhs must be a function of 2 variables/],
  [{ nonlinearReaction: f('1') }, /function of 1 variable,/],
  [{ rhs: NaN }, /rhs must be .* finite/],
  [{ rhs: 'x[0]' }, /ExpressionFunction/],
  [{ robinData: 1 }, /pair/],
  [{ outputs: [{ kind: 'mean', weight: 1 }] }, /outputs\[0\]/],
  [{ nonlinearReactionDerivative: 1 }, /without nonlinearReaction/],
  [{ domain: undefined }, /needs a domain/],
  [{ rhs: f('a', { a: 1 }) }, /no ranges for its parameters \(a\)/],
])('mistakes are named (%#)', (options, message) => {
  const action = () => new StationaryProblem({ domain, ...options }).parameterSpace;
  expect(action).toThrow(InputError);
  expect(action).toThrow(message);
});

test('the thermal block counts its blocks from the bottom left, row by row, up to the boundary', () => {
  const problem = thermalBlockProblem({ blocks: [3, 2], range: [0.1, 1] });
  const points = [0, 0, 0.5, 0.2, 1, 0.2, 0.1, 0.5, 0.5, 1, 1, 1];
  expect(problem.diffusion).toBeInstanceOf(LincombFunction);
  expect(at(problem.diffusion, points, { diffusion: [1, 2, 3, 4, 5, 6] })).toEqual([1, 2, 3, 4, 5, 6]);
  expect(problem.parameterSpace.sampleUniformly(2)).toHaveLength(2 ** 6);
  expect(at(thermalBlockProblem({ blocks: [1, 1] }).diffusion, [0.5, 0.5], { diffusion: 7 })).toEqual([7]);
  expect(() => thermalBlockProblem({ range: [0, 1] })).toThrow(/0 < low/);
});

test('the Burgers flux is v |u|^exponent', () => {
  const { stationaryPart, initialData, parameterSpace, T } = burgersProblem2d({ vx: 2, vy: -1 });
  expect(at(stationaryPart.nonlinearAdvection, [-4], { exponent: 1.5 })).toEqual([16, -8]);
  expect(at(stationaryPart.nonlinearAdvectionDerivative, [-4], { exponent: 1.5 })).toEqual([-6, 3]);
  expect(at(initialData, [0.25, 0.25])).toEqual([1]);
  expect([parameterSpace.ranges, T]).toEqual([{ exponent: [1, 2] }, 0.3]);
  expect(at(burgersProblem({ initialDataType: 'bump' }).initialData, [0.4, 0.7, 1.1])).toEqual([0, 1, 0]);
});
