import { describe, expect, test } from '@jest/globals';
import { ExpressionFunction, ExpressionParameterFunctional, LincombFunction } from '@mor/functions';
import { toRows } from '@mor/linalg';
import { ExplicitEulerTimeStepper, ImplicitEulerTimeStepper, ImplicitMidpointTimeStepper } from '@mor/models';
import { affineTerms, toMatrix } from '@mor/operators';
import { burgersProblem, CircleDomain, CylindricalDomain, InstationaryProblem, LineDomain } from '../../src/index.js';
import { discretizeInstationaryCg, discretizeStationaryCg } from '../../src/index.js';
import { RectDomain, StationaryProblem, thermalBlockProblem } from '../../src/index.js';
import { nodeAt, pointsOf, relativeError, UNIT_SQUARE } from '../fem/meshes.js';

const f = (text, dimDomain = 2) => new ExpressionFunction(text, { dimDomain, parameters: { p: 1, q: 1, t: 1 } });

test('a problem with every term balances its sources with its fluxes', () => {
  const terms = {
    diffusion: f('[[2 + (x[0] > 0.5), 0.7], [0.2, 1]]'),
    advection: f('[1, -0.5]'),
    reaction: f('0.5'),
    rhs: f('x[0] * x[1]'),
    neumannData: f('0.4'),
    robinData: [f('2'), f('-1')],
    outputs: [
      { kind: 'l2', weight: 0.5 },
      { kind: 'l2_boundary', weight: f('2 * (x[1] == 1)') },
    ],
  };
  const domain = new RectDomain(
    [
      [0, 0],
      [2, 1],
    ],
    { left: 'neumann', right: 'neumann', bottom: 'neumann', top: 'robin' },
  );
  const { model } = discretizeStationaryCg(new StationaryProblem({ domain, ...terms }), {
    cells: [12, 8],
    gridType: 'rect',
  });
  const [[absorbed, convected]] = toRows(model.output());
  // ∫ f = 1 leaves by reaction, through 4 units of Neumann side, and by 2 (u + 1) through 2 units of Robin side.
  expect(absorbed + 0.4 * 4 + convected + 2 * 2).toBeCloseTo(1, 11);
});

test('the Dirichlet value holds at a corner with a Robin side', () => {
  const domain = new RectDomain(UNIT_SQUARE, { top: 'robin', right: 'neumann' });
  const problem = new StationaryProblem({ domain, diffusion: 1, dirichletData: 3, robinData: [50, -1] });
  const { model, mesh } = discretizeStationaryCg(problem, { cells: 4 });
  const u = model.solve().toArray();
  expect(u[nodeAt(mesh, [0, 1])]).toBeCloseTo(3, 14);
  expect(u[nodeAt(mesh, [1, 1])]).toBeLessThan(0);
});

describe('parameters', () => {
  test('a thermal block has one compact symmetric term for each block', () => {
    const { model } = discretizeStationaryCg(thermalBlockProblem({ blocks: [3, 2] }), { cells: 12 });
    const matrices = affineTerms(model.operator)
      .filter(({ coefficient }) => coefficient.parameters.dimension > 0)
      .map(({ operator }) => toMatrix(operator));
    expect(matrices.map((A) => A.isSymmetric())).toEqual(Array(6).fill(true));
    const whole = toMatrix(model.products.h1_0_semi);
    for (const A of matrices) expect(A.nnz).toBeLessThan(whole.nnz / 4);
    expect(relativeError(toMatrix(model.operator, { diffusion: Array(6).fill(1) }).values, whole.values)).toBeLessThan(
      1e-14,
    );
    expect(model.lifting).toBeUndefined();
  });

  test.each([
    ['separable', 'p', true],
    ['not separable', 'p + 0.5 * (x[0] > 2 + p)', false],
  ])('-(p u′)′ = 1 with u(1) = q has its exact nodal values when the data are %s', (_, diffusion, affine) => {
    const problem = new StationaryProblem({
      domain: new LineDomain(),
      diffusion: f(diffusion, 1),
      rhs: 1,
      dirichletData: f('q * x[0]', 1),
    });
    const { model } = discretizeStationaryCg(problem, { cells: 4 });
    expect([model.operator, model.rhs].map((part) => affineTerms(part) !== undefined)).toEqual([affine, affine]);
    for (const mu of [
      { p: 0.1, q: 1 },
      { p: 4, q: -2 },
    ]) {
      const exact = [0, 0.25, 0.5, 0.75, 1].map((x) => mu.q * x + (x * (1 - x)) / (2 * mu.p));
      expect(relativeError(model.solve(mu).toArray(), exact)).toBeLessThan(1e-14);
      expect(relativeError(model.lifting.asRangeArray(mu).toArray(), [0, 0, 0, 0, mu.q])).toBe(0);
    }
  });

  test('400 strips stay 400 small terms', () => {
    const strips = Array.from({ length: 400 }, (_, i) => f(`(x[0] >= ${i / 400}) * (x[0] < ${(i + 1) / 400})`, 1));
    const coefficients = strips.map(
      (_, i) => new ExpressionParameterFunctional(`1 + (p < ${(i + 0.5) / 400})`, { p: 1 }),
    );
    const problem = new StationaryProblem({
      domain: new LineDomain(),
      diffusion: new LincombFunction(strips, coefficients),
      dirichletData: f('x[0]', 1),
    });
    const { model } = discretizeStationaryCg(problem, { cells: 400 });
    expect(affineTerms(model.operator).reduce((sum, { operator }) => sum + toMatrix(operator).nnz, 0)).toBeLessThan(
      5 * 400,
    );
    // Resistances in series: 0.25 / 1 and 0.75 / 2.
    expect(model.solve({ p: 0.25 }).toArray()[100]).toBeCloseTo(0.25 / 0.625, 11);
  });

  test('the energy product is the symmetric part without advection', () => {
    const domain = new RectDomain(UNIT_SQUARE, { top: 'robin' });
    const shared = { domain, reaction: f('p'), robinData: [2, 0] };
    const problem = new StationaryProblem({
      ...shared,
      diffusion: [
        [2, 0.7],
        [0.1, 1],
      ],
      advection: [1, 2],
    });
    const symmetric = new StationaryProblem({
      ...shared,
      diffusion: [
        [2, 0.4],
        [0.4, 1],
      ],
    });
    const expected = toMatrix(discretizeStationaryCg(symmetric, { cells: 3 }).model.operator, { p: 3 });
    expect(expected.isSymmetric()).toBe(true);
    const energy = (given, options) =>
      toMatrix(discretizeStationaryCg(given, { cells: 3, ...options }).model.products.energy);
    expect(relativeError(energy(problem, { muEnergyProduct: { p: 3 } }).values, expected.values)).toBeLessThan(1e-14);
    expect(relativeError(energy(problem.with({ parameterRanges: [2, 4] }), {}).values, expected.values)).toBeLessThan(
      1e-14,
    );
    expect(() => energy(problem, {})).toThrow(/Give muEnergyProduct/);
  });
});

test.each(['tria', 'rect'])('the products on a %s grid are the integrals that they name', (gridType) => {
  const { model, mesh, dirichletDofs } = discretizeStationaryCg(thermalBlockProblem(), {
    cells: 3,
    gridType,
    order: 2,
  });
  const U = model.solutionSpace.fromArrays([pointsOf(mesh).map(([x, y]) => x * y)]);
  const { l2, h1, h1_semi, l2_0, h1_0, h1_0_semi } = model.products;
  [1 / 9, 2 / 3, 7 / 9].forEach((value, k) => expect(U.norm2([l2, h1_semi, h1][k])[0]).toBeCloseTo(value, 13));
  const inner = U.toArray().map((value, dof) => (dirichletDofs.includes(dof) ? 0 : value));
  const V = model.solutionSpace.fromArrays([inner]);
  for (const [whole, cleared] of [
    [l2, l2_0],
    [h1, h1_0],
    [h1_semi, h1_0_semi],
  ]) {
    expect(U.norm2(cleared)[0]).toBeCloseTo(V.norm2(whole)[0] + U.sub(V).norm2()[0], 12);
  }
});

test('a higher quadrature order integrates a polynomial load exactly', () => {
  const problem = new StationaryProblem({ domain: new LineDomain(), diffusion: 1, rhs: f('30 * x[0]**4', 1) });
  const middle = (options) =>
    discretizeStationaryCg(problem, { cells: 2, ...options })
      .model.solve()
      .toArray()[1];
  expect(middle({ quadratureOrder: 5 })).toBeCloseTo(0.5 - 0.5 ** 6, 14);
  expect(middle({})).toBeCloseTo((30 * (0.25 ** 4 + 0.75 ** 4)) / 16, 14);
});

test.each([1, 2])('a constant state passes through an outflow side in %iD', (d) => {
  const domain =
    d === 1
      ? new LineDomain([0, 1], { left: 'outflow' })
      : new RectDomain(UNIT_SQUARE, { left: 'outflow', top: 'outflow' });
  const problem = new StationaryProblem({ domain, diffusion: 0.1, advection: [-1, 0.5].slice(0, d), dirichletData: 2 });
  for (const value of discretizeStationaryCg(problem, { cells: 5 }).model.solve().toArray())
    expect(value).toBeCloseTo(2, 12);
});

describe('periodic domains', () => {
  test('a Fourier mode on a circle is an eigenvector', () => {
    const problem = new StationaryProblem({
      domain: new CircleDomain(),
      diffusion: 1,
      reaction: 1,
      rhs: f('sin(2 * pi * x[0])', 1),
    });
    const u = discretizeStationaryCg(problem, { cells: 32, order: 2 }).model.solve();
    expect(u.dim).toBe(64);
    expect(u.supNorm()[0] * (1 + 4 * Math.PI ** 2)).toBeCloseTo(1, 5);
  });

  test.each([1, 2, 5])('a cylinder of %i cells around has the 1D solution', (around) => {
    const problem = new StationaryProblem({ domain: new CylindricalDomain(), diffusion: 1, rhs: 8 });
    const u = discretizeStationaryCg(problem, { cells: [around, 4], gridType: 'rect' })
      .model.solve()
      .toArray();
    expect(
      relativeError(
        u.toSorted(),
        [0, 0, 0.75, 0.75, 1].flatMap((value) => Array(around).fill(value)),
      ),
    ).toBeLessThan(1e-14);
  });
});

describe('in time', () => {
  const STEPPERS = [ImplicitEulerTimeStepper, ImplicitMidpointTimeStepper, ExplicitEulerTimeStepper];
  const evolve = (terms, initialData, timeStepper) => {
    const stationaryPart = new StationaryProblem({ domain: new LineDomain(), diffusion: 1, ...terms });
    return discretizeInstationaryCg(new InstationaryProblem({ stationaryPart, initialData, T: 0.1 }), {
      cells: 4,
      timeStepper,
    }).model.solve();
  };

  test.each(STEPPERS)(
    'Dirichlet data that disagree with the initial data hold from the first step of %p',
    (Stepper) => {
      const ends = toRows(evolve({ dirichletData: 1 }, 0, new Stepper(50)).dofs([0, 4]));
      for (const value of ends.flat()) expect(value).toBeCloseTo(1, 14);
    },
  );

  test.each(STEPPERS)('%p follows u = t + x²/2, whose boundary values move', (Stepper) => {
    const exact = f('t + x[0]**2 / 2', 1);
    const last = evolve({ dirichletData: exact }, exact, new Stepper(50)).toArray(50);
    expect(
      relativeError(
        last,
        [0, 0.25, 0.5, 0.75, 1].map((x) => 0.1 + (x * x) / 2),
      ),
    ).toBeLessThan(1e-13);
  });

  test('explicit Euler solves with the mass matrix', () => {
    const [h, angle] = [1 / 4, Math.PI / 4];
    const eigenvalue = ((6 / h ** 2) * (1 - Math.cos(angle))) / (2 + Math.cos(angle));
    const U = evolve({}, f('sin(pi * x[0])', 1), new ExplicitEulerTimeStepper(20));
    expect(U.toArray(20)[2]).toBeCloseTo((1 - 0.005 * eigenvalue) ** 20, 13);
  });
});

test.each([
  [{ domain: new CircleDomain(), diffusion: 1 }, {}, /no Dirichlet or Robin side/],
  [{ domain: new LineDomain(), rhs: 1 }, {}, /no term in u/],
  [
    { domain: new LineDomain(), diffusion: f('1 / (x[0] - 0.25)', 1) },
    { cells: 2 },
    /^diffusion: .*Infinity at the point \(0.25\)/,
  ],
  [{ domain: new LineDomain(), diffusion: 1 }, { quadratureOrder: 1.5 }, /quadratureOrder must be a whole number/],
  [{ domain: new LineDomain(), diffusion: 1 }, { diamter: 0.1 }, /Did you mean "diameter"/],
])('bad input %# is refused', (terms, options, message) => {
  expect(() => discretizeStationaryCg(new StationaryProblem(terms), options)).toThrow(message);
});

test('a nonlinear problem is sent to finite volumes', () => {
  expect(() => discretizeInstationaryCg(burgersProblem(), { nt: 2 })).toThrow(/Use discretizeInstationaryFv/);
});
