import { describe, expect, test } from '@jest/globals';
import { GenericFunction } from '@mor/functions';
import { boxMesh } from '@mor/mesh';
import { affineTerms } from '@mor/operators';
import {
  discretizeStationaryFv,
  FvDiffusionOperator,
  FvL2Functional,
  FvL2Product,
  FvReactionOperator,
  LinearAdvectionLaxFriedrichsOperator,
  nonlinearAdvectionEngquistOsherOperator,
  nonlinearAdvectionLaxFriedrichsOperator,
  nonlinearAdvectionSimplifiedEngquistOsherOperator,
  NonlinearReactionOperator,
} from '../../src/fv/index.js';
import {
  CircleDomain,
  discretizeDomain,
  LineDomain,
  MeshDomain,
  RectDomain,
  StationaryProblem,
  TorusDomain,
} from '../../src/problems/index.js';
import { distance, largest, ofU, ofX } from './helpers.js';

const mu = { p: 1.5 };
const parameters = { p: 1 };
const sides = { right: 'outflow', top: 'neumann' };

describe.each([
  ['a line', new LineDomain([0, 1], { right: 'outflow' }), { cells: 9 }],
  ['a circle', new CircleDomain(), { cells: 9 }],
  ['triangles', new RectDomain(undefined, sides), { cells: [3, 2] }],
  ['a torus', new TorusDomain(), { cells: [5, 2], gridType: 'rect' }],
  ['tetrahedra', new MeshDomain(boxMesh([[0, 0, 0], [1, 1, 1]], [2, 2, 1]), sides), {}], // prettier-ignore
])('on %s', (_, region, options) => {
  const domain = discretizeDomain(region, options);
  const d = region.dimension;
  const vector = (...components) => `[${components.slice(0, d)}]`;
  const flux = ofU(vector('abs(u)**p', '-0.7 * u**2', '0.3 * u**2'), parameters);
  const dirichletData = ofX('p - x', d, parameters);
  const whole = new StationaryProblem({
    domain: region,
    diffusion: ofX('exp(p * x)', d, parameters),
    reaction: ofX('p + x', d, parameters),
    nonlinearAdvection: flux,
    nonlinearReaction: ofU('u**3'),
    dirichletData,
  });

  describe.each([
    ['Lax-Friedrichs', () => nonlinearAdvectionLaxFriedrichsOperator(domain, flux, { dirichletData, lambda: 0.6 })],
    ['Engquist-Osher', () => nonlinearAdvectionEngquistOsherOperator(domain, flux, { dirichletData, intervals: 2 })],
    ['simplified', () => nonlinearAdvectionSimplifiedEngquistOsherOperator(domain, flux, { dirichletData })],
    ['nonlinear reaction', () => new NonlinearReactionOperator(domain, ofU('exp(p * u)', parameters))],
    ['diffusion', () => new FvDiffusionOperator(domain, whole.diffusion)],
    ['advection', () => new LinearAdvectionLaxFriedrichsOperator(domain, ofX(vector('p', 'x', '1'), d, parameters))],
    ['a model', () => discretizeStationaryFv(whole, options).model.operator],
  ])('%s', (_, make) => {
    const checkJacobian = (operator) => {
      const [U, V] = [1, 2].map((seed) => operator.source.random(1, { seed, low: -1 }));
      const [above, below] = [1e-6, -1e-6].map((h) => operator.apply(U.add(V.mul(h)), mu));
      const difference = above.sub(below).mul(0.5e6).toArray();
      expect(distance(operator.jacobian(U, mu).apply(V).toArray(), difference)).toBeLessThan(
        1e-7 * largest(difference),
      );
    };
    const checkRestriction = (operator, dofs) => {
      const U = operator.source.random(2, { seed: 3, low: -1 });
      const { operator: part, sourceDofs } = operator.restricted(dofs);
      const expected = operator.apply(U, mu).dofs(dofs).data;
      const result = part.apply(part.source.fromNdarray(U.dofs(sourceDofs)), mu).toNdarray().data;
      expect(distance(result, expected)).toBeLessThan(1e-13 * largest(expected));
      return part;
    };

    test('the Jacobian agrees with differences', () => checkJacobian(make()));

    test('a restriction gives the same entries, has a Jacobian, and can be restricted again', () => {
      const operator = make();
      const part = checkRestriction(operator, [operator.range.dim - 1, 0, 4, 0]);
      checkJacobian(part);
      checkRestriction(part, [2, 0]);
    });
  });
});

test.each([1, 1.7, 3])('the Engquist-Osher rule, summed in advance for the power %d, is the same rule', (p) => {
  const domain = discretizeDomain(new TorusDomain(), { cells: [5, 4] });
  const speed = (u) => p * Math.abs(u) ** (p - 1) * Math.sign(u);
  const callback = new GenericFunction(([u]) => [speed(u), -2 * speed(u)], { shapeRange: [2] });
  const [summed, pointwise] = [undefined, callback].map((derivative) =>
    nonlinearAdvectionEngquistOsherOperator(domain, ofU('abs(u)**p * [1, -2]', parameters), { derivative }),
  );
  const U = summed.source.random(1, { seed: 1, low: -1 });
  const expected = pointwise.apply(U, { p }).toArray();
  expect(distance(summed.apply(U, { p }).toArray(), expected)).toBeLessThan(1e-14 * largest(expected));
});

test('a restriction evaluates its data at as few points on a fine mesh as on a coarse one', () => {
  const cost = (n) => {
    let calls = 0;
    const counted = (dimDomain, shapeRange, value) =>
      new GenericFunction(() => (calls++, value), { dimDomain, shapeRange, parameters });
    const problem = new StationaryProblem({
      domain: new RectDomain(),
      diffusion: counted(2, [], 1),
      nonlinearAdvection: counted(1, [2], [1, 1]),
      nonlinearReaction: counted(1, [], 1),
      dirichletData: counted(2, [], 1),
    });
    const { model } = discretizeStationaryFv(problem, { cells: n, gridType: 'rect' });
    const { operator, sourceDofs } = model.operator.restricted([0, 3 * n + 3]);
    calls = 0;
    operator.apply(operator.source.ones(), mu);
    return { calls, cells: sourceDofs.length };
  };
  // A corner cell and an inner one: 8 cells, 8 faces, 2 of them Dirichlet; F at 8 + 2 states, r at 2.
  expect([6, 60].map(cost)).toEqual(Array(2).fill({ cells: 8, calls: 8 + 2 + 10 + 2 }));
});

test('the operators can be put together by hand', () => {
  // u = 1 + x solves -(2 u′)′ + p u = p (1 + x), and its outward flux on the right is -2.
  const domain = discretizeDomain(new LineDomain([0, 1], { right: 'neumann' }), { cells: 4 });
  const operator = new FvDiffusionOperator(domain, 2).add(new FvReactionOperator(domain, ofX('p', 1, parameters)));
  const source = ofX('p * (1 + x)', 1, parameters);
  const rhs = new FvL2Functional(domain, source, { diffusion: 2, dirichletData: 1, neumannData: -2 });
  const U = operator.applyInverse(rhs.asRangeArray(mu), mu);
  expect(distance(U.toArray(), [1.125, 1.375, 1.625, 1.875])).toBeLessThan(1e-14);
  expect(new FvL2Product(domain).apply2(U, U.space.ones()).get(0, 0)).toBeCloseTo(1.5, 14);
  expect([affineTerms(operator).length, affineTerms(rhs).length]).toEqual([2, 2]);
});

test('a flux with the wrong number of components is refused', () => {
  const domain = discretizeDomain(new RectDomain(), { cells: 1 });
  expect(() => nonlinearAdvectionLaxFriedrichsOperator(domain, ofU('u**2'))).toThrow(/must have 2 components/);
});
