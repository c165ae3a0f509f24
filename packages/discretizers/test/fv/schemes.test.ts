import { describe, expect, test } from '@jest/globals';
import { ComputationError, InputError } from '@mor/core';
import { GenericFunction } from '@mor/functions';
import { boxMesh, Mesh, rectangleMesh } from '@mor/mesh';
import { ExplicitEulerTimeStepper } from '@mor/models';
import { affineTerms, toMatrix } from '@mor/operators';
import { discretizeInstationaryFv, discretizeStationaryFv } from '../../src/fv/index.js';
import {
  burgersProblem,
  burgersProblem2d,
  CircleDomain,
  CylindricalDomain,
  InstationaryProblem,
  LineDomain,
  MeshDomain,
  PolygonalDomain,
  RectDomain,
  StationaryProblem,
  thermalBlockProblem,
  TorusDomain,
} from '../../src/problems/index.js';
import { distance, integral, largest, ofU, ofX } from './helpers.js';

const FLUXES = ['lax_friedrichs', 'engquist_osher', 'simplified_engquist_osher'];
const SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]; // prettier-ignore
const CUBE = [[0, 0, 0], [1, 1, 1]]; // prettier-ignore

const discretize = (terms, options = {}) => discretizeStationaryFv(new StationaryProblem(terms), options);

/** The L2 norm of the error at the cell centres. */
function error({ model, mesh }, exact) {
  const values = ofX(exact, mesh.dimension).evaluateFlat(mesh.centroids());
  return model
    .solve()
    .sub(model.solutionSpace.fromArrays([values]))
    .norm(model.products.l2)[0];
}

describe('diffusion', () => {
  // u = 1 + 2x - 3y. With this D, the flux -D grad u is (-1.9, 2.6).
  const linear = { diffusion: [[2, 0.7], [0.2, 1]], dirichletData: ofX('1 + 2*x - 3*y') }; // prettier-ignore
  const sides = { neumannData: -1.9, robinData: [2, ofX('1 + 2*x - 3*y - 1.3')] };

  test.each([
    [new RectDomain(undefined, { right: 'neumann', top: 'robin' }), { cells: [5, 3], gridType: 'rect' }],
    [new RectDomain(undefined, { right: 'neumann', top: 'robin' }), { cells: [5, 3], gridType: 'tria', order: 2 }],
    [new PolygonalDomain(SQUARE, { boundaryTypes: { 1: 'neumann', 2: 'robin' } }), { diameter: 0.3 }],
  ])('linear functions are exact, with a matrix and every kind of side (%#)', (domain, options) => {
    expect(error(discretize({ domain, ...linear, ...sides }, options), '1 + 2*x - 3*y')).toBeLessThan(1e-11);
  });

  const rate = (errorAt, n) => Math.log2(errorAt(n) / errorAt(2 * n));

  test.each([
    ['rectangles', new RectDomain(), (n) => ({ cells: [n, 2 * n], gridType: 'rect' })],
    ['crossed rectangles', new RectDomain(), (n) => ({ cells: [n, 2 * n] })],
    ['unstructured triangles', new PolygonalDomain(SQUARE), (n) => ({ diameter: 1 / n })],
    ['a cylinder', new CylindricalDomain(), (n) => ({ cells: [n, 2 * n] })],
  ])('the error is of second order on %s', (_, domain, options) => {
    const exact = 'sin(2*pi*x) * exp(y)';
    const terms = { domain, diffusion: 1, rhs: ofX(`(4*pi**2 - 1) * ${exact}`), dirichletData: ofX(exact) };
    expect(rate((n) => error(discretize(terms, options(n)), exact), 12)).toBeGreaterThan(1.8);
  });

  test('the error is of second order on tetrahedra', () => {
    const exact = 'exp(x + y - z)';
    const terms = { diffusion: 1, rhs: ofX(`-3 * ${exact}`, 3), dirichletData: ofX(exact, 3) };
    const errorAt = (n) => error(discretize({ ...terms, domain: new MeshDomain(boxMesh(CUBE, [n, n, n])) }), exact);
    expect(rate(errorAt, 4)).toBeGreaterThan(1.8);
  });

  test('a circle of two cells is joined on both sides', () => {
    // Two faces of conductance 1 between cells of length 1.
    const { model } = discretize({ domain: new CircleDomain([0, 2]), diffusion: 1 }, { cells: 2 });
    expect([...model.operator.apply(model.solutionSpace.fromArrays([[1, 0]])).toArray()]).toEqual([2, -2]);
  });

  test('a uniform grid gives a symmetric matrix, though its nodes are rounded', () => {
    const { model } = discretize({ domain: new LineDomain([100, 101]), diffusion: ofX('x', 1) }, { cells: 300 });
    expect(toMatrix(model.operator).isSymmetric()).toBe(true);
  });

  test('clockwise cells and other units change nothing', () => {
    const mesh = rectangleMesh([[0, 0], [2, 1]], [4, 3]); // prettier-ignore
    const solve = (s) => {
      const moved = mesh.withNodes(mesh.nodes.map((x, i) => x * (i % 2 ? Math.abs(s) : s)));
      return discretize({ domain: new MeshDomain(moved), diffusion: s * s, rhs: 1 })
        .model.solve()
        .toArray();
    };
    for (const s of [-1, 1e-9, 1e9]) expect(distance(solve(s), solve(1))).toBeLessThan(1e-13);
  });
});

describe('mass is conserved to rounding', () => {
  const drift = ({ model, mesh }, mu, gain = 0) => {
    const U = model.solve(mu);
    expect(distance(U.toArray(0), U.toArray(U.length - 1))).toBeGreaterThan(0.05);
    return Math.abs(integral(mesh, U.toArray(U.length - 1)) - integral(mesh, U.toArray(0)) - gain);
  };

  test.each(FLUXES)('by %s', (numFlux) => {
    const timeStepper = new ExplicitEulerTimeStepper(40);
    for (const gridType of ['rect', 'tria']) {
      const options = { cells: [12, 6], gridType, numFlux, timeStepper };
      expect(drift(discretizeInstationaryFv(burgersProblem2d(), options), { exponent: 1.7 })).toBeLessThan(1e-14);
    }
  });

  test('by implicit steps with a nonlinear flux', () => {
    const options = { cells: 30, numFlux: 'engquist_osher', nt: 5 };
    expect(drift(discretizeInstationaryFv(burgersProblem(), options), { exponent: 2 })).toBeLessThan(1e-13);
  });

  test('on unstructured triangles, where only the source and the Neumann data change it', () => {
    const stationaryPart = new StationaryProblem({
      domain: new PolygonalDomain(SQUARE, { otherwise: 'neumann' }),
      diffusion: ofX('0.1 + x'),
      advection: ofX('[y, 1 - x]'),
      neumannData: 0.25,
      rhs: ofX('6 * t', 2, { t: 1 }),
    });
    const problem = new InstationaryProblem({ stationaryPart, initialData: ofX('x * y') });
    // Implicit Euler takes the source at t = 1/3, 2/3 and 1; the perimeter is 4.
    expect(drift(discretizeInstationaryFv(problem, { diameter: 0.2, nt: 3 }), {}, 4 - 1)).toBeLessThan(1e-13);
  });
});

describe('where pyMOR is wrong', () => {
  test.each([
    [-1, -1, 0.5],
    [1, -2, 2.5],
    [-1, 2, 0],
  ])('the Engquist-Osher flux of u²/2 between %d and %d is %d', (left, right, flux) => {
    const domain = new LineDomain([0, 2], { left: 'neumann', right: 'neumann' });
    const { model } = discretize(
      { domain, nonlinearAdvection: ofU('u**2 / 2') },
      { cells: 2, numFlux: 'engquist_osher' },
    );
    const result = model.operator.apply(model.solutionSpace.fromArrays([[left, right]])).toArray();
    expect(distance(result, [flux, -flux])).toBeLessThan(1e-14);
  });

  test('outputs are integrals', () => {
    const outputs = [
      { kind: 'l2', weight: ofX('x') },
      { kind: 'l2_boundary', weight: 1 },
    ];
    const domain = new RectDomain([[0, 0], [2, 1]]); // prettier-ignore
    const output = discretize({ domain, reaction: 1, rhs: 3, outputs }, { cells: [5, 4] }).model.output();
    expect(output.get(0, 0)).toBeCloseTo(3 * 2, 12);
    expect(output.get(0, 1)).toBeCloseTo(3 * 6, 12);
  });

  test('linear advection heeds lambda and the Dirichlet inflow', () => {
    // With λ = 1 / b the flux is upwind, so u′ + u = 0 with u(0) = 3 becomes (1 + h) u_k = u_(k-1).
    const domain = new LineDomain([0, 1], { right: 'outflow' });
    const { model } = discretize(
      { domain, advection: 4, reaction: 4, dirichletData: 3 },
      { cells: 4, lxfLambda: 1 / 4 },
    );
    const expected = [1, 2, 3, 4].map((k) => 3 / 1.25 ** k);
    expect(distance(model.solve().toArray(), expected)).toBeLessThan(1e-14);
  });
});

test('linear advection is the Lax-Friedrichs scheme for F = b u, on every kind of side', () => {
  const domain = new RectDomain(undefined, { right: 'outflow', top: 'neumann' });
  const common = { domain, diffusion: 0.01, reaction: 1, dirichletData: ofX('1 + x - y') };
  const [linear, nonlinear] = [{ advection: [1, 0.5] }, { nonlinearAdvection: ofU('[u, u / 2]') }].map((term) =>
    discretize({ ...common, ...term }, { cells: [4, 5], lxfLambda: 0.7 })
      .model.solve()
      .toArray(),
  );
  expect(distance(linear, nonlinear)).toBeLessThan(1e-12);
});

test('more Gauss intervals bring Engquist-Osher to its integrals, F(0) included', () => {
  // F′ = u - 1 changes sign at 1, the end of an interval if [0, 3] has three.
  const terms = { domain: new LineDomain([0, 1], { left: 'neumann' }), nonlinearAdvection: ofU('(u - 1)**2 / 2') };
  const { model } = discretize(terms, { cells: 1, numFlux: 'engquist_osher', eoGausspoints: 1, eoIntervals: 3 });
  expect(model.operator.apply(model.solutionSpace.full(3)).toArray()[0]).toBeCloseTo(0.5 + 2, 14);
});

test('a shock that enters by a Dirichlet side moves at the Rankine-Hugoniot speed', () => {
  const { stationaryPart } = burgersProblem({ circle: false });
  const problem = new InstationaryProblem({ stationaryPart, initialData: 0, T: 2 });
  const options = { cells: 100, numFlux: 'simplified_engquist_osher', timeStepper: new ExplicitEulerTimeStepper(200) };
  const u = discretizeInstationaryFv(problem, options).model.solve({ exponent: 2 }).toArray(200);
  // F(0.5) / 0.5 = 0.5, so it has reached x = 1.
  expect(u.findIndex((value) => value < 0.25)).toBe(50);
});

test('Newton steps that leave the domain of a reaction are shortened', () => {
  const terms = { domain: new LineDomain(), nonlinearReaction: ofU('log(1 + u)'), rhs: -3 };
  expect(discretize(terms, { cells: 1 }).model.solve().toArray()[0]).toBeCloseTo(Math.exp(-3) - 1, 10);
});

describe('parameters', () => {
  const mu = { a: 0.7, b: 1.3 };
  const terms = (diffusion, fixed) => {
    const f = (text) => (fixed ? ofX(text.replace(/\b[ab]\b/g, (name) => mu[name])) : ofX(text, 2, { a: 1, b: 1 }));
    return {
      domain: new RectDomain(undefined, { right: 'neumann', top: 'robin' }),
      diffusion: f(diffusion),
      advection: f('[b * y, 0.5]'),
      reaction: f('a * b + x'),
      rhs: f('b * x + 1'),
      dirichletData: f('b * y - x'),
      neumannData: f('a'),
      robinData: [f('a + x'), f('b')],
      outputs: [{ kind: 'l2', weight: f('a * x') }],
    };
  };

  test.each([
    ['1 + a * x', true],
    ['exp(a * x)', false],
  ])('a model with the diffusion %s is that of its values, and affine if they separate', (diffusion, isAffine) => {
    const [parametric, fixed] = [false, true].map(
      (isFixed) => discretize(terms(diffusion, isFixed), { cells: 3 }).model,
    );
    expect(distance(parametric.solve(mu).toArray(), fixed.solve().toArray())).toBeLessThan(1e-13);
    expect(parametric.output(mu).get(0, 0)).toBeCloseTo(fixed.output().get(0, 0), 13);
    expect(affineTerms(parametric.operator) !== undefined).toBe(isAffine);
    expect(affineTerms(parametric.rhs) !== undefined).toBe(isAffine);
    expect(affineTerms(parametric.outputFunctional)).toHaveLength(1);
  });

  test('the thermal block has one term for each block', () => {
    const { model } = discretizeStationaryFv(thermalBlockProblem({ blocks: [2, 2] }), { cells: 4, gridType: 'rect' });
    expect(affineTerms(model.operator)).toHaveLength(4);
    const [low, high] = [1, 2].map((d) => model.solve({ diffusion: [d, d, d, d] }).toArray());
    expect(largest(low) / largest(high)).toBeCloseTo(2, 12);
  });
});

describe('mistakes', () => {
  const domain = new RectDomain();
  const callback = new GenericFunction(([u]) => u, { dimDomain: 1 });

  test.each([
    [() => discretize({ domain, diffusion: 1 }, { numFlux: 'engquist-osher' }), /Did you mean "engquist_osher"/],
    [() => discretize({ domain, diffusion: 1 }, { diamter: 0.1 }), /Did you mean "diameter"/],
    [() => discretize({ domain, advection: [1, 0] }, { cells: 2, lxfLambda: 0 }), /must be positive/],
    [() => discretize({ domain, rhs: 1 }, { cells: 2 }), /no term in u/],
    [() => discretize({ domain, diffusion: ofX('1 / x') }, { cells: 1 }), /diffusion: .*Infinity at/],
    [
      () => discretize({ domain, nonlinearReaction: callback, rhs: 1 }, { cells: 1 }).model.solve(),
      /Give nonlinearReactionDerivative/,
    ],
    [() => discretizeStationaryFv(burgersProblem()), /discretizeInstationaryFv/],
    [() => discretizeInstationaryFv(burgersProblem(), { cells: 4 }), /nt.*timeStepper/],
  ])('are named (%#)', (action, message) => {
    expect(action).toThrow(InputError);
    expect(action).toThrow(message);
  });

  test('data need not be finite where no flux uses them', () => {
    const terms = { domain: new LineDomain([0, 1], { left: 'neumann' }), diffusion: ofX('1 / x', 1), rhs: 1 };
    expect(discretize(terms, { cells: 1 }).model.solve().toArray()[0]).toBeCloseTo(0.5, 14);
  });

  test('a condition between two cells is refused', () => {
    const mesh = rectangleMesh([[0, 0], [2, 1]], [2, 1], { gridType: 'rect' }); // prettier-ignore
    const wire = { dimension: 1, tag: 9, name: 'wire', blocks: [{ type: 'line2', connectivity: Int32Array.of(1, 4) }] };
    const wired = new MeshDomain(new Mesh({ ...mesh, groups: [wire] }), { wire: 'dirichlet' });
    expect(() => discretize({ domain: wired, diffusion: 1 })).toThrow(/between two cells/);
  });

  test('steps that are too long, and a problem with no unique solution, end in an error', () => {
    const timeStepper = new ExplicitEulerTimeStepper(30);
    const { model } = discretizeInstationaryFv(burgersProblem().with({ T: 30 }), { cells: 50, timeStepper });
    expect(() => model.solve({ exponent: 2 })).toThrow(ComputationError);
    const floating = discretize({ domain: new TorusDomain(), diffusion: 1, rhs: 1 }, { cells: 4 });
    expect(() => floating.model.solve()).toThrow(ComputationError);
  });
});
