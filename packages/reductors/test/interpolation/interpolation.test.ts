import { expect, test } from '@jest/globals';
import {
  burgersProblem,
  discretizeInstationaryFv,
  discretizeStationaryFv,
  LineDomain,
  StationaryProblem,
} from '@mor/discretizers';
import { ExpressionFunction } from '@mor/functions';
import { ExplicitEulerTimeStepper } from '@mor/models';
import {
  deim,
  eiGreedy,
  InstationaryRBReductor,
  interpolateFunction,
  interpolateOperators,
  pod,
  reductionErrorAnalysis,
  StationaryRBReductor,
} from '@mor/reductors';
import { NdVectorSpace } from '@mor/vectorarrays';
import { expectClose, inEachKind, linspace, xy } from '../support.js';

test('quadratics need three points, in every kind of array', () => {
  const x = linspace([0, 1, 11]);
  inEachKind(11, (space) => {
    const U = space.fromArrays(linspace([0, 2, 7]).map((p) => x.map((value) => (value - p) ** 2)));
    const before = U.toNdarray().data;
    const { dofs, basis, picked, snapshotCoefficients } = eiGreedy(U);
    expect([new Set(dofs).size, new Set(deim(U).dofs).size]).toEqual([3, 3]);
    expectClose(U.select(picked).lincomb(snapshotCoefficients).toNdarray().data, basis.toNdarray().data, 0, 1e-13);
    expect(U.toNdarray().data).toEqual(before);
  });
});

test('zero snapshots need no point, and bad ones are refused', () => {
  const space = new NdVectorSpace(2);
  expect([eiGreedy(space.zeros(3)).dofs.length, deim(space.zeros(3)).dofs.length]).toEqual([0, 0]);
  expect(() => eiGreedy(space.fromArrays([[1, NaN]]))).toThrow(/Snapshot 0 is not finite/);
  expect(() => interpolateFunction(xy('x'), [{}], [[1]])).toThrow(/shape \(n, 2\)/);
});

test('a vector function of rank two is interpolated exactly, also between the points', () => {
  const f = xy('[sin(x + p), 2 * cos(y + p)]', { p: 1 });
  const points = linspace([0, 3, 7]).map((x) => [x, 1 - x]);
  const { function: g, maxErrors } = interpolateFunction(
    f,
    linspace([0, 3, 5]).map((p) => ({ p })),
    points,
  );
  expect(maxErrors.length).toBe(3);
  expectClose(g.evaluate([[0.3, 7]], { p: 1.1 }).data, [Math.sin(1.4), 2 * Math.cos(8.1)]);
});

test.each(['eiGreedy', 'deim'])(
  "Burgers' equation is reduced by %s, and no longer touches the whole mesh",
  (method) => {
    const problem = burgersProblem();
    const { model: fom } = discretizeInstationaryFv(problem, {
      cells: [200],
      timeStepper: new ExplicitEulerTimeStepper(100),
    });
    const { model, snapshots } = interpolateOperators(fom, problem.parameterSpace.sampleUniformly(5), {
      method,
      maxInterpolationDofs: 45,
    });
    const reductor = new InstationaryRBReductor(model, { basis: pod(snapshots, { modes: 30 }).modes });
    const [coarse, fine] = reductionErrorAnalysis(reductor, [{ exponent: 1.37 }, { exponent: 1.9 }], {
      fom,
      basisSizes: [5, 30],
    });
    expect(fine.maxRelativeError).toBeLessThan(1e-3);
    expect(fine.maxError).toBeLessThan(coarse.maxError / 10);
    expect(fine.estimates).toBeUndefined();
    // Each of the 45 cells has two neighbours.
    expect(reductor.reduce().operator.restrictedOperator.source.dim).toBeLessThanOrEqual(3 * 45);
  },
);

test('a stationary nonlinear model is reduced by interpolation', () => {
  const ofU = (text) => new ExpressionFunction(text, { dimDomain: 1, coordinates: ['u'], parameters: { c: 1 } });
  const problem = new StationaryProblem({
    domain: new LineDomain([0, 1]),
    diffusion: 1,
    nonlinearReaction: ofU('c * u ** 3'),
    rhs: 30,
    parameterRanges: [0.1, 3],
  });
  const { model: fom } = discretizeStationaryFv(problem, { cells: [60] });
  const { model, snapshots } = interpolateOperators(fom, problem.parameterSpace.sampleUniformly(12), { rtol: 1e-9 });
  const reductor = new StationaryRBReductor(model, { basis: pod(snapshots, { modes: 4 }).modes });
  const [row] = reductionErrorAnalysis(reductor, [{ c: 0.5 }, { c: 2.2 }], { fom, basisSizes: [4] });
  expect(row.maxRelativeError).toBeLessThan(1e-3);
});
