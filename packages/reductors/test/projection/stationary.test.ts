import { describe, expect, test } from '@jest/globals';
import { discretizeHeat, discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { ExpressionParameterFunctional, GenericParameterFunctional } from '@mor/functions';
import { intervalMesh } from '@mor/mesh';
import { StationaryModel } from '@mor/models';
import { GenericOperator, IdentityOperator, LincombOperator, VectorFunctional, VectorOperator } from '@mor/operators';
import {
  CoerciveRBReductor,
  minThetaBound,
  pod,
  rbGreedy,
  reductionErrorAnalysis,
  StationaryRBReductor,
} from '@mor/reductors';
import { readSurrogate, writeSurrogate } from '@mor/surrogate';
import { catArrays, NdVectorSpace } from '@mor/vectorarrays';
import { expectClose, inEachKind, thermalBlock } from '../support.js';
import { band, errorOf, line, theta } from './support.js';

const plane = new NdVectorSpace(2);
const rangesOf = (fom) => fom.parameters.space([0.1, 2]);

test('the opening example works, on a coarse mesh', () => {
  const problem = thermalBlockProblem({ blocks: [3, 2], range: [0.1, 1] });
  const { model: fom } = discretizeStationaryCg(problem, { diameter: 1 / 12 });
  const product = fom.products.h1_0_semi;
  const coercivityEstimator = new ExpressionParameterFunctional('min(diffusion)', fom.parameters);
  const reductor = new CoerciveRBReductor(fom, { product, coercivityEstimator });
  const { rom, maxErrors } = rbGreedy(fom, reductor, problem.parameterSpace.sampleUniformly(2), { maxExtensions: 32 });
  // With no basis the estimate is |u| / 0.1 for -Δu = 1, and |u|² = ∫u = 0.035144 on the unit square.
  expectClose(maxErrors[0], Math.sqrt(0.035144) / 0.1, 1e-2);
  expect([rom.order, maxErrors.length]).toEqual([32, 33]);
  const mu = { diffusion: [0.1, 0.4, 1, 0.7, 0.2, 0.9] };
  const effectivity = rom.estimateError(mu)[0] / errorOf(fom, reductor, rom, mu).norm(product)[0];
  expect(effectivity).toBeGreaterThanOrEqual(1);
  expect(effectivity).toBeLessThanOrEqual(10);
});

describe('the error bound', () => {
  test.each([0, 1e-10])('is the residual %d, with no stall', (tail) => {
    const fom = new StationaryModel(new IdentityOperator(plane), plane.fromArrays([[1, tail]]));
    const rom = new CoerciveRBReductor(fom, { basis: plane.fromArrays([[1, 0]]), coercivityEstimator: 1 }).reduce();
    expectClose(rom.estimateError(), tail, 1e-6);
  });

  test.each([true, false])('is the dual norm of the residual at each of many values (symmetric: %s)', (symmetric) => {
    const space = new NdVectorSpace(20);
    const { fom: skew, product } = line(space);
    const terms = [product, band(space, [0, 1, 0], 0, 9), band(space, [0, 1, 0], 9)];
    const fom = symmetric
      ? new StationaryModel(new LincombOperator(terms, [1, theta('a'), theta('b')]), space.ones())
      : skew;
    const basis = space.random(5, { seed: 3 });
    const reductor = new CoerciveRBReductor(fom, {
      basis: pod(basis, { product }).modes,
      product,
      coercivityEstimator: 1,
    });
    const [rom, samples] = [reductor.reduce(), rangesOf(fom).sampleRandomly(131, { seed: 1 })];
    const bounds = reductor.errorIndicator()(samples);
    samples.forEach((mu, k) => {
      const residual = fom.operator.apply(reductor.reconstruct(rom.solve(mu)), mu).sub(space.ones());
      expectClose(bounds[k], product.applyInverse(residual).norm(product)[0], 1e-11);
    });
  });

  test('lies between the error and the contrast times the error, down to 1e-12', () => {
    const { fom, options, space } = thermalBlock({ cells: [12, 12] });
    const reductor = new CoerciveRBReductor(fom, options);
    rbGreedy(fom, reductor, space.sampleRandomly(300, { seed: 1 }), { atol: 1e-13, maxExtensions: 60 });
    const samples = space.sampleRandomly(20, { seed: 2 });
    const basisSizes = Array.from({ length: reductor.size + 1 }, (_, size) => size);
    const rows = reductionErrorAnalysis(reductor, samples, { basisSizes });
    const pairs = rows.flatMap((row) =>
      [...row.errors].map((error, i) => ({ error, effectivity: row.effectivities[i] })),
    );
    const counted = pairs.filter(({ error }) => error >= 1e-12);
    expect(counted.filter(({ error }) => error < 1e-11).length).toBeGreaterThan(5);
    expect(counted.filter(({ effectivity }) => !(effectivity >= 1 && effectivity <= 10))).toEqual([]);
    expect(rows[0].maxRelativeError).toBe(1);
    expect(rows.at(-1).maxError).toBeLessThan(1e-12);
    expect(rows.every(({ speedup }) => speedup > 0)).toBe(true);
  });

  test('of an output leaves out its Dirichlet entries', () => {
    const { fom: plain, product, options } = thermalBlock();
    const ones = plain.solutionSpace.ones();
    const fom = plain.with({ outputFunctional: new VectorFunctional(ones, { product: plain.products.l2 }) });
    const rom = new CoerciveRBReductor(fom, options).reduce();
    // On the free nodes this output is the load, so its dual norm is the norm of the solution for unit diffusion.
    const mu = { diffusion: [1, 1, 1, 1] };
    expectClose(rom.estimateOutputError(mu).data, fom.solve(mu).norm2(product));
  });

  test('needs a positive coercivity, of the parameters of the model, and an affine operator', () => {
    const { fom } = line(new NdVectorSpace(5));
    const reductor = new CoerciveRBReductor(fom, { coercivityEstimator: theta('a - 1') });
    expect(() => rbGreedy(fom, reductor, [{ a: 1, b: 0 }])).toThrow(/coercivity bound is 0 at \{"a":1,"b":0\}/);
    expect(() => reductor.reduce().estimateError({ a: 0.5, b: 0 })).toThrow(/must be positive/);
    expect(() => new CoerciveRBReductor(fom, { coercivityEstimator: theta('t') })).toThrow(
      /has the parameters \{t: 1\}/,
    );
    expect(() => new CoerciveRBReductor(fom, { product: fom.operator })).toThrow(/no parameters/);
    const cubic = new GenericOperator((u) => u.map((x) => x ** 3), { source: 5 });
    expect(() => new CoerciveRBReductor(fom.with({ operator: cubic }))).toThrow(/not linear/);
  });

  test('by min-theta is the least ratio of the coefficients', () => {
    const bound = minThetaBound([theta('a'), theta('b ** 2'), 3], { a: 2, b: 2 }, { alphaBar: 5 });
    expectClose(
      [
        [1, 2],
        [4, 1],
        [9, 9],
      ].map(([a, b]) => bound.evaluate({ a, b })),
      [2.5, 1.25, 5],
    );
    expect(bound.toExpression()).toMatch(/min/);
    const opaque = minThetaBound([new GenericParameterFunctional(({ a }) => a, { a: 1 })], { a: 2 });
    expectClose(opaque.evaluate({ a: 1 }), 0.5);
    expect(() => minThetaBound([theta('a')], { a: 0 })).toThrow(/positive coefficients/);
  });
});

describe('the greedy search', () => {
  test.each([true, false])(
    'ends with one vector for a multiple of the identity (estimator: %s)',
    (useErrorEstimator) => {
      const space = new NdVectorSpace(7);
      const fom = new StationaryModel(new LincombOperator([new IdentityOperator(space)], [theta('a')]), space.random());
      const reductor = new CoerciveRBReductor(fom, { coercivityEstimator: theta('a') });
      const { rom, extensions } = rbGreedy(fom, reductor, rangesOf(fom).sampleUniformly(9), {
        atol: 0,
        useErrorEstimator,
      });
      expect([rom.order, extensions]).toEqual([1, 1]);
    },
  );

  test('certifies an unsymmetric model and its output in every kind of array', () => {
    inEachKind(30, (space) => {
      const { fom, product } = line(space);
      const reductor = new CoerciveRBReductor(fom, { product, coercivityEstimator: 1 });
      const { rom, maxErrors } = rbGreedy(fom, reductor, rangesOf(fom).sampleUniformly(6), { rtol: 1e-4 });
      expect(maxErrors.findIndex((error) => error <= 1e-4 * maxErrors[0])).toBe(maxErrors.length - 1);
      const mu = { a: 0.7, b: 1.1 };
      const error = errorOf(fom, reductor, rom, mu);
      const residual = fom.operator.apply(error, mu);
      expectClose(reductor.basis.inner(residual).data, new Float64Array(rom.order), 0, 1e-12);
      expectClose(rom.estimateError(mu), product.applyInverse(residual).norm(product), 1e-8);
      expect(rom.estimateOutputError(mu).data[0]).toBeGreaterThan(
        Math.abs(fom.output(mu).data[0] - rom.output(mu).data[0]),
      );
    });
  });

  test('applies the terms only to new vectors', () => {
    const space = new NdVectorSpace(30);
    const { fom: plain, product } = line(space);
    let applied = 0;
    const counted = band(space, [0, 1, 0]);
    const apply = counted.apply.bind(counted);
    counted.apply = (U) => ((applied += U.length), apply(U));
    const fom = plain.with({ operator: new LincombOperator([product, counted], [1, theta('a')]) });
    const reductor = new CoerciveRBReductor(fom, { product, basis: space.random(10) });
    reductor.reduce();
    applied = 0;
    reductor.extendBasis(space.random(1, { seed: 5 }));
    reductor.reduce().estimateError({ a: 1 });
    reductor.reduce({ size: 4 });
    // Once for the projection, and once for the residual.
    expect(applied).toBe(2);
  });

  test('refuses an empty or wrong training set', () => {
    const { fom } = line(new NdVectorSpace(5));
    const reductor = new CoerciveRBReductor(fom);
    expect(() => rbGreedy(fom, reductor, [])).toThrow(/empty/);
    expect(() => rbGreedy(fom, reductor, [{ a: 1, b: 1, c: 1 }])).toThrow(/"c"/);
    expect(() => rbGreedy(fom, new StationaryRBReductor(fom), [{ a: 1, b: 1 }])).toThrow(/no error estimator/);
    expect(() => reductor.reduce({ size: 1 })).toThrow(/from 0 to 0/);
  });
});

describe('Dirichlet values', () => {
  const space = theta('a').parameters.space([0.1, 10]);
  const { model: fom, coercivityBound } = discretizeHeat({
    mesh: intervalMesh([0, 1], 8),
    parameterSpace: space,
    materials: [{ conductivity: 'a', source: 1 }],
    boundaries: [
      { group: 'left', temperature: 0 },
      { group: 'right', temperature: 1 },
    ],
  });

  test('hold for any basis, and two modes are exact', () => {
    const reductor = new CoerciveRBReductor(fom, {
      product: fom.products.energy_0,
      coercivityEstimator: coercivityBound,
    });
    const { extensions } = rbGreedy(fom, reductor, space.sampleUniformly(5));
    expect(extensions).toBe(2);
    const solve = (size, a) => reductor.reconstruct(reductor.reduce({ size }).solve({ a })).toArray();
    for (const size of [0, 1, 2]) expect([solve(size, 0.37)[0], solve(size, 0.37)[8]]).toEqual([0, 1]);
    expectClose(solve(2, 0.37)[4], 0.5 + 1 / (8 * 0.37));

    const arbitrary = new StationaryRBReductor(fom, { basis: fom.solutionSpace.random(2) });
    const u = arbitrary.reconstruct(arbitrary.reduce().solve({ a: 2 })).toArray();
    expect([u[0], u[8]]).toEqual([0, 1]);
    expect(arbitrary.reduce().operator.assemble({ a: 2 }).isHermitian()).toBe(true);
  });

  test('hold where only the rows of the matrix are cleared, in every kind of array', () => {
    inEachKind(9, (vectors) => {
      const ends = band(vectors, [0, 1, 0], 0, 1).add(band(vectors, [0, 1, 0], 8, 9));
      const operator = new LincombOperator([ends, band(vectors, [-64, 128, -64], 1, 8)], [1, theta('a')]);
      const lifting = new VectorOperator(vectors.fromArrays([[0, 0, 0, 0, 0, 0, 0, 0, 1]])).mul(theta('b'));
      const source = new VectorOperator(vectors.fromArrays([[0, 1, 1, 1, 1, 1, 1, 1, 0]]));
      const model = new StationaryModel(operator, source.add(lifting), { lifting });
      const snapshots = catArrays(
        rangesOf(model)
          .sampleUniformly(2)
          .map((mu) => model.solve(mu)),
      );
      const reductor = new StationaryRBReductor(model, { basis: pod(snapshots).modes });
      const u = reductor.reconstruct(reductor.reduce().solve({ a: 4, b: -3 })).toArray();
      expect(reductor.size).toBe(2);
      expectClose([u[0], u[4], u[8]], [0, -1.5 + 1 / 32, -3]);
    });
  });
});

test('a reduced model has the products of the full one', () => {
  const { fom, space } = thermalBlock();
  const reductor = new StationaryRBReductor(fom, { basis: fom.solutionSpace.random(3) });
  const rom = reductor.reduce();
  const u = rom.solve(space.center());
  expectClose(u.norm(rom.products.l2), reductor.reconstruct(u).norm(fom.products.l2));
});

describe('a saved model', () => {
  const { fom, product } = line(new NdVectorSpace(30));
  const basis = fom.solutionSpace.random(4);

  test('gives the solution, the output and the bound of the reduced model', () => {
    const reductor = new CoerciveRBReductor(fom, { product, basis, coercivityEstimator: theta('1 + a / 4') });
    const saved = readSurrogate(writeSurrogate(reductor.toSurrogate(rangesOf(fom), { size: 3 })));
    const [rom, mu] = [reductor.reduce({ size: 3 }), { a: 0.3, b: 1.7 }];
    expectClose(saved.solve(mu), reductor.reconstruct(rom.solve(mu)).toArray(), 0, 1e-12);
    expectClose(saved.outputs(mu).output_1, rom.output(mu).data);
    expectClose(saved.errorBound(mu), rom.estimateError(mu));
  });

  test('has no bound without a coercivity, and holds no callback', () => {
    const space = rangesOf(fom);
    expect(
      new CoerciveRBReductor(fom, { product, basis }).toSurrogate(space).errorBound(space.center()),
    ).toBeUndefined();
    const coercivityEstimator = new GenericParameterFunctional(() => 1, {});
    const surrogate = new CoerciveRBReductor(fom, { product, basis, coercivityEstimator }).toSurrogate(space);
    expect(() => writeSurrogate(surrogate)).toThrow(/coercivity bound cannot be saved/);
    expect(() => new StationaryRBReductor(fom).toSurrogate(theta('a').parameters.space([0, 1]))).toThrow(
      /one range for each/,
    );
  });
});
