import { expect, test } from '@jest/globals';
import { ImplicitMidpointTimeStepper } from '@mor/models';
import { LincombOperator } from '@mor/operators';
import { InstationaryRBReductor, ParabolicRBReductor, rbGreedy } from '@mor/reductors';
import { readSurrogate, writeSurrogate } from '@mor/surrogate';
import { NdVectorSpace } from '@mor/vectorarrays';
import { expectClose, inEachKind } from '../support.js';
import { heatBlocks } from '../tolerance/problems.js';
import { errorOf, line, theta } from './support.js';

/** For each step, the root of |eₖ|²_M / α + dt Σ |eⱼ|². */
function boundedNorms(fom, product, error, mu, alpha) {
  const stored = fom.mass.pairwiseApply2(error, error, mu);
  let sum = 0;
  return error
    .norm2(product)
    .map((square, k) => Math.sqrt(stored[k] / alpha + (sum += k > 0 ? fom.times[1] * square : 0)));
}

test('the bounds hold at every step, down to 1e-12, for data that vary in time', () => {
  const { problem, space } = heatBlocks({ cells: [6, 3], time: { end: 1, steps: 8, initial: 'x * y' } });
  const { model: fom, coercivityBound } = problem;
  const product = fom.products.energy_0;
  const reductor = new ParabolicRBReductor(fom, { product, coercivityEstimator: coercivityBound });
  rbGreedy(fom, reductor, space.sampleRandomly(10, { seed: 1 }));
  const boundary = fom.solutionSpace.zeros(fom.times.length).dofs(problem.dirichletDofs).data;
  for (const mu of space.sampleRandomly(4, { seed: 2 })) {
    for (let size = 0; size <= reductor.size; size += 3) {
      const rom = reductor.reduce({ size });
      const error = errorOf(fom, reductor, rom, mu);
      const bounds = rom.estimateError(mu);
      const norms = boundedNorms(fom, product, error, mu, coercivityBound.evaluate(mu));
      // At step 0 the bound is the error itself, up to rounding.
      expect([...norms].filter((norm, k) => norm >= 1e-12 && !(bounds[k] >= norm * (k > 0 ? 1 : 1 - 1e-6)))).toEqual(
        [],
      );
      expectClose(error.dofs(problem.dirichletDofs).data, boundary, 0, 1e-14);
    }
    expect(reductor.reduce().estimateError(mu).at(-1)).toBeLessThan(1e-11);
  }
});

test('POD-greedy certifies a model and its output in every kind of array', () => {
  inEachKind(12, (space) => {
    const { fom, product } = line(space, { steps: 5 });
    const reductor = new ParabolicRBReductor(fom, { product, coercivityEstimator: 1 });
    const training = fom.parameters.space([0.1, 2]).sampleUniformly(2);
    const { rom } = rbGreedy(fom, reductor, training, { maxExtensions: 2, extension: { podModes: 2 } });
    expect(rom.order).toBe(4);
    const mu = { a: 0.7, b: 1.1 };
    const error = errorOf(fom, reductor, rom, mu);
    const effectivities = boundedNorms(fom, product, error, mu, 1).map((norm, k) => rom.estimateError(mu)[k] / norm);
    expectClose(effectivities[0], 1);
    expect(Math.min(...effectivities.slice(1))).toBeGreaterThan(1);
    const outputErrors = fom.outputFunctional.apply(error).toNdarray().data;
    expect(rom.estimateOutputError(mu).data.every((bound, k) => bound >= Math.abs(outputErrors[k]))).toBe(true);
  });
});

test('a saved model agrees with the reduced one, also where it keeps only some of many steps', () => {
  const space = new NdVectorSpace(12);
  const [some, all] = [4, undefined].map((numValues) => {
    const { fom, product } = line(space, { steps: 300, numValues });
    return new ParabolicRBReductor(fom, { product, basis: space.random(5), coercivityEstimator: 1 });
  });
  const mu = { a: 0.7, b: 1.1 };
  const bounds = all
    .reduce()
    .estimateError(mu)
    .filter((_, k) => k % 100 === 0);
  expectClose(some.reduce().estimateError(mu), bounds);
  const saved = readSurrogate(writeSurrogate(some.toSurrogate(some.fom.parameters.space([0.1, 2]))));
  const U = some.reconstruct(some.reduce().solve(mu));
  some.fom.times.forEach((time, k) => {
    expectClose(saved.solve(mu, { time }), U.toArray(k), 0, 1e-12);
    expectClose(saved.errorBound(mu, { time }), bounds[k], 1e-10);
  });
});

test.each(['implicit Euler', 'midpoint'])(
  'a whole basis is exact with %s, even if the initial data miss the boundary values',
  (name) => {
    const { problem, space } = heatBlocks({ cells: [4, 2], time: { end: 1, steps: 6, initial: 0 } });
    const { solutionSpace, timeStepper } = problem.model;
    const fom = problem.model.with({
      initialData: solutionSpace.random(1, { seed: 3 }),
      timeStepper: name === 'midpoint' ? new ImplicitMidpointTimeStepper(6) : timeStepper,
    });
    const reductor = new InstationaryRBReductor(fom, { product: fom.products.l2, basis: solutionSpace.random(20) });
    const [mu] = space.sampleRandomly(1);
    expect(reductor.size).toBe(fom.order - problem.dirichletDofs.length);
    expect(Math.max(...errorOf(fom, reductor, reductor.reduce(), mu).supNorm())).toBeLessThan(1e-11);
  },
);

test('the bound is refused where it would not hold', () => {
  const { fom } = line(new NdVectorSpace(4), { steps: 3 });
  const midpoint = fom.with({ timeStepper: new ImplicitMidpointTimeStepper(3) });
  const growing = fom.with({ mass: new LincombOperator([fom.mass], [theta('1 + t')]) });
  expect(() => new ParabolicRBReductor(midpoint)).toThrow(/implicit Euler/);
  expect(() => new ParabolicRBReductor(growing, { coercivityEstimator: 1 })).toThrow(/constant in time/);
  expect(() => new InstationaryRBReductor(line(new NdVectorSpace(4)).fom)).toThrow(/StationaryRBReductor/);
});
