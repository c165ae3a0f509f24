import { describe, expect, test } from '@jest/globals';
import { InputError, Random } from '@mor/core';
import {
  discretizeInstationaryCg,
  discretizeStationaryCg,
  InstationaryProblem,
  thermalBlockProblem,
} from '@mor/discretizers';
import { ExpressionFunction, ExpressionParameterFunctional } from '@mor/functions';
import { ExplicitEulerTimeStepper, ImplicitEulerTimeStepper } from '@mor/models';
import { inducedNorm, VectorFunctional } from '@mor/operators';
import {
  CoerciveRBReductor,
  eiGreedy,
  InstationaryRBReductor,
  NeuralNetworkReductor,
  ParabolicRBReductor,
  rbGreedy,
  reductionErrorAnalysis,
  StationaryRBReductor,
} from '@mor/reductors';

const blocks = thermalBlockProblem({ blocks: [2, 1] });
const space = blocks.parameterSpace;
const mu = { diffusion: [0.2, 0.9] };
const coercivityEstimator = new ExpressionParameterFunctional('min(diffusion)', space.parameters);

function transient(source, T, { diameter = 0.1, nt = 10 } = {}) {
  const rhs = new ExpressionFunction(source, { dimDomain: 2, parameters: { t: 1 } });
  const problem = new InstationaryProblem({ stationaryPart: blocks.with({ rhs }), initialData: 0, T });
  const { model } = discretizeInstationaryCg(problem, { diameter, nt });
  return model.with({ outputFunctional: mean(model) });
}

function mean({ solutionSpace, products }) {
  return new VectorFunctional(products.l2.apply(solutionSpace.ones()));
}

function greedy(Reductor, fom, maxExtensions, options = { coercivityEstimator }) {
  const reductor = new Reductor(fom, { product: fom.products.h1_0_semi, ...options });
  return { reductor, ...rbGreedy(fom, reductor, space.sampleUniformly(3), { maxExtensions }) };
}

describe('an estimator after `with`', () => {
  test.each([
    ['1', 0.02, { T: 0.4, timeStepper: new ImplicitEulerTimeStepper(200) }],
    ['1 + 5 * (t > 1) * (x[1] > 0.5)', 1, { T: 2, timeStepper: new ImplicitEulerTimeStepper(20) }],
    ['1', 0.02, { T: 1 }],
    ['1', 0.02, { numValues: 3 }],
  ])('follows the time steps (%#)', (source, T, changes) => {
    const fom = transient(source, T);
    const { reductor, rom } = greedy(ParabolicRBReductor, fom, 12);
    const [longFom, longRom] = [fom.with(changes), rom.with(changes)];
    const bounds = longRom.estimateError(mu);
    const errors = longFom
      .solve(mu)
      .sub(reductor.reconstruct(longRom.solve(mu)))
      .norm(fom.products.l2);
    expect(bounds).toHaveLength(errors.length);
    // The bound is on |e|²_M / α, and α is 0.2.
    errors.forEach((error, k) => expect(bounds[k]).toBeGreaterThanOrEqual(error / Math.sqrt(0.2)));
    const anew = new ParabolicRBReductor(longFom, {
      basis: reductor.basis,
      product: reductor.product,
      coercivityEstimator,
    }).reduce();
    expect(bounds.at(-1) / anew.estimateError(mu).at(-1)).toBeCloseTo(1, 6);
    expect(longRom.estimateOutputError(mu).data.at(-1) / anew.estimateOutputError(mu).data.at(-1)).toBeCloseTo(1, 6);
  });

  test('refuses another equation, and takes the same one in another form', () => {
    const { rom } = greedy(ParabolicRBReductor, transient('1', 0.02), 2);
    const { rom: steady } = greedy(CoerciveRBReductor, discretizeStationaryCg(blocks, { diameter: 0.2 }).model, 2);
    for (const [model, parts] of [
      [rom, ['operator', 'rhs', 'mass']],
      [steady, ['operator', 'rhs']],
    ]) {
      for (const part of parts) {
        expect(() => model.with({ [part]: model[part].mul(2) }).estimateError(mu)).toThrow(`built for another ${part}`);
        const renamed = model.with({ [part]: model[part].with({ name: 'the same' }) });
        expect(renamed.estimateError(mu)).toEqual(model.estimateError(mu));
      }
    }
    expect(() => rom.with({ initialData: rom.solutionSpace.ones() }).estimateError(mu)).toThrow('another initialData');
    expect(() => rom.with({ timeStepper: new ExplicitEulerTimeStepper(10) }).estimateError(mu)).toThrow(
      /implicit Euler/,
    );
    const louder = rom.with({ outputFunctional: rom.outputFunctional.mul(100) });
    expect(() => louder.estimateOutputError(mu)).toThrow('another outputFunctional');
    expect(louder.estimateError(mu)).toEqual(rom.estimateError(mu));
  });
});

test('a lifting that `with` has left behind is refused', () => {
  const { model } = discretizeStationaryCg(blocks.with({ dirichletData: 1 }), { diameter: 0.2 });
  const doubled = model.with({ rhs: model.rhs.mul(2) });
  expect(() => new StationaryRBReductor(doubled)).toThrow(/give it the new lifting too/);
  const fom = doubled.with({ lifting: model.lifting.mul(2) });
  const reductor = new StationaryRBReductor(fom, { basis: fom.solve(mu) });
  expect(reductor.reconstruct(reductor.reduce().solve(mu)).sub(model.solve(mu).mul(2)).supNorm()[0]).toBeLessThan(
    1e-12,
  );
});

test('a model shows several arrays side by side, and says what it is', () => {
  const shown = [];
  const visualizer = {
    visualize() {},
    visualizeAll: (arrays, { names }) =>
      shown.push(
        arrays.map(({ dim }) => dim),
        names,
      ),
  };
  const { model } = discretizeStationaryCg(blocks, { cells: 2 });
  const { rom } = greedy(CoerciveRBReductor, model.with({ visualizer }), 1);
  rom.visualize([rom.solve(mu), rom.solve(mu)], { names: ['a', 'b'] });
  // Two by two squares, each with a node at its centre.
  expect(shown).toEqual([
    [13, 13],
    ['a', 'b'],
  ]);
  expect(String(model)).toMatch(/13 unknowns.*diffusion/);
  const single = model.with({ visualizer: { visualize() {} } });
  expect(() => single.visualize([model.solve(mu)])).toThrow(/one array at a time/);
});

describe('errorNorm', () => {
  const fom = transient('1', 1, { diameter: 0.2, nt: 5 });
  const samples = space.sampleUniformly(3);
  const ofEach = inducedNorm(fom.products.l2);
  const ofAll = (U) => Math.max(...ofEach(U));

  test.each([ofEach, ofAll])('measures the largest error over time in either form (%#)', (errorNorm) => {
    const reductor = new InstationaryRBReductor(fom);
    const { rom, maxErrors } = rbGreedy(fom, reductor, samples, {
      useErrorEstimator: false,
      errorNorm,
      maxExtensions: 2,
    });
    expect(rom.order).toBe(2);
    expect(maxErrors[0]).toBeCloseTo(Math.max(...samples.map((mu) => ofAll(fom.solve(mu)))), 12);
    const [row] = reductionErrorAnalysis(reductor, [mu], { errorNorm, basisSizes: [2] });
    expect(row.maxError).toBeCloseTo(ofAll(fom.solve(mu).sub(reductor.reconstruct(rom.solve(mu)))), 12);
    const U = fom.solve(mu);
    const { picked, maxErrors: misfits } = eiGreedy(U, { errorNorm });
    // A body that warms from zero is warmest at the end.
    expect(picked[0]).toBe(5);
    expect(misfits[0]).toBeCloseTo(ofAll(U), 12);
  });

  test.each([() => NaN, () => undefined, () => [1, 2], () => -1, fom.products.l2])(
    'refuses no norm (%#)',
    (errorNorm) => {
      const options = { useErrorEstimator: false, errorNorm };
      expect(() => rbGreedy(fom, new InstationaryRBReductor(fom), samples, options)).toThrow(/^errorNorm /);
    },
  );
});

describe('the error analysis', () => {
  const problem = thermalBlockProblem({ blocks: [2, 2] });
  const ranges = problem.parameterSpace;
  const { model: fom } = discretizeStationaryCg(problem, { diameter: 0.1 });
  const analyse = (reductor, samples) => {
    const warnings = [];
    const options = { basisSizes: [reductor.size], onWarning: (message) => warnings.push(message) };
    return { ...reductionErrorAnalysis(reductor, samples, options)[0], warnings };
  };

  test('notices samples whose solutions made the basis, and a stream avoids them', () => {
    const random = new Random();
    const reductor = new StationaryRBReductor(fom);
    for (const mu of ranges.sampleRandomly(4, { random })) reductor.extendBasis(fom.solve(mu));
    const repeated = analyse(reductor, ranges.sampleRandomly(6));
    expect(repeated.trainingPoints).toEqual([0, 1, 2, 3]);
    expect(repeated.warnings).toEqual([expect.stringMatching(/trained on 4 of the 6 .*\{ random \}/)]);
    expect(analyse(reductor, ranges.sampleRandomly(6, { random }))).toMatchObject({ trainingPoints: [], warnings: [] });
    expect(() => ranges.sampleRandomly(1, { random, seed: 1 })).toThrow(InputError);
  });

  test('notices the training set of a greedy search, picked or not', () => {
    const reductor = new StationaryRBReductor(fom);
    rbGreedy(fom, reductor, ranges.sampleRandomly(5), { useErrorEstimator: false, maxExtensions: 2 });
    expect(analyse(reductor, ranges.sampleRandomly(7)).trainingPoints).toEqual([0, 1, 2, 3, 4]);
  });

  test('says that an estimate with no coercivity is no bound', () => {
    const { model } = discretizeStationaryCg(blocks, { diameter: 0.1 });
    const soft = [{ diffusion: [0.13, 0.3] }];
    const residual = greedy(CoerciveRBReductor, model, 2, {});
    expect(residual.rom.errorEstimator.certified).toBe(false);
    expect(analyse(residual.reductor, soft).warnings).toEqual([expect.stringContaining('no bound')]);
    const bound = greedy(CoerciveRBReductor, model, 2);
    expect(bound.rom.errorEstimator.certified).toBe(true);
    expect(analyse(bound.reductor, soft).warnings).toEqual([]);
  });

  test.each([
    [() => analyse(new NeuralNetworkReductor(fom, ranges.sampleRandomly(4), { basisSize: 2 }), [mu]), /checkSurrogate/],
    [() => new StationaryRBReductor(fom).toSurrogate(), /needs the ranges/],
    [
      () => new StationaryRBReductor(fom).extendBasis(fom.solutionSpace.ones().mul({ re: 0, im: 1 })),
      /extendBasis takes real/,
    ],
  ])('and the reductors refuse a mistake at the call (%#)', (mistake, message) => {
    expect(mistake).toThrow(InputError);
    expect(mistake).toThrow(message);
  });
});
