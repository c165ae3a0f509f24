import { describe, expect, test } from '@jest/globals';
import { ComputationError } from '@mor/core';
import { ExpressionFunction } from '@mor/functions';
import {
  ExplicitEulerTimeStepper,
  ImplicitEulerTimeStepper,
  ImplicitMidpointTimeStepper,
  InstationaryModel,
} from '@mor/models';
import { close, counting, cube, expectDerivatives, load, sparse, theta, vector } from './support.js';

const column = (U, dof = 0) => [...U.dofs([dof]).data];

describe.each([
  ['explicit Euler', ExplicitEulerTimeStepper, 1, (z) => 1 - z],
  ['implicit Euler', ImplicitEulerTimeStepper, 1, (z) => 1 / (1 + z)],
  ['implicit midpoint', ImplicitMidpointTimeStepper, 2, (z) => (1 - z / 2) / (1 + z / 2)],
])('%s', (_, Stepper, order, growth) => {
  const rate = (make, exact) => {
    const [coarse, fine] = [40, 80].map((steps) => Math.abs(make(new Stepper(steps)).solve().toArray(-1)[0] - exact));
    return Math.log2(coarse / fine);
  };

  test('2 u′ + 3 u = 0 decays by the stability function in each step', () => {
    const model = new InstationaryModel(sparse([[3]]), undefined, {
      T: 2,
      initialData: vector(1),
      mass: sparse([[2]]),
      timeStepper: new Stepper(4),
    });
    expect(column(model.solve())).toEqual(close([0, 1, 2, 3, 4].map((k) => growth(0.75) ** k)));
  });

  test(`u′ + u³ = 0 converges with order ${order}`, () => {
    const make = (timeStepper) =>
      new InstationaryModel(cube(1), undefined, { T: 1, initialData: vector(1), timeStepper });
    expect(rate(make, 1 / Math.sqrt(3))).toBeCloseTo(order, 1);
  });

  // The free unknown obeys 2 u′ + g′ + k u = f, and is exp(t) if g = sin(3 t). Both rows are scaled by k = 1 + t.
  const constrained = (timeStepper, { nonlinear = false, start = 0 } = {}) => {
    const A = sparse([
      [1, 0],
      [0, 1],
    ]).mul(theta('1 + t'));
    const source = `(3 + t) * exp(t) + 3 * cos(3 * t)${nonlinear ? ' + 0.1 * exp(3 * t)' : ''}`;
    const rhs = load(source, 1, 0).add(load('(1 + t) * sin(3 * t)', 0, 1));
    const options = {
      T: 1,
      initialData: vector(1, start),
      mass: sparse([
        [2, 1],
        [0, 0],
      ]),
      timeStepper,
    };
    return new InstationaryModel(nonlinear ? A.add(cube(0.1, 0)) : A, rhs, options);
  };

  test.each([false, true])(
    'moving Dirichlet data hold from the first step, at full order (nonlinear: %s)',
    (nonlinear) => {
      const model = constrained(new Stepper(5), { nonlinear, start: 7 });
      expect(column(model.solve(), 1)).toEqual(close([7, ...model.times.slice(1).map((t) => Math.sin(3 * t))]));
      expect(rate((stepper) => constrained(stepper, { nonlinear }), Math.E)).toBeCloseTo(order, 1);
    },
  );

  test.each([false, true])('derivatives agree with differences (nonlinear: %s)', (nonlinear) => {
    const A = sparse([
      [1, 0.5],
      [0, 1],
    ]).mul(theta('a + t'));
    const model = new InstationaryModel(
      nonlinear ? A.add(cube(1, 0.5).mul(theta('b[0]'))) : A,
      load('b[1] * cos(t)', 1, 2),
      {
        T: 0.5,
        initialData: load('b[0]**2', 1, 0),
        mass: sparse([
          [2, 1],
          [0, 0],
        ]).mul(theta('1 + b[1]')),
        timeStepper: new Stepper(4),
        numValues: 3,
        outputFunctional: nonlinear
          ? cube(1, 1).mul(theta('a * t'))
          : sparse([
              [1, 2],
              [3, 4],
            ]).mul(theta('a')),
      },
    );
    expectDerivatives(model);
  });

  test('an operator that does not depend on time is factorised once', () => {
    const { count, solver } = counting();
    const options = {
      T: 1,
      initialData: vector(1, 0),
      mass: sparse([
        [2, 1],
        [0, 0],
      ]),
      timeStepper: new Stepper(10),
    };
    new InstationaryModel(
      sparse([
        [1, 0],
        [0, 1],
      ])
        .mul(theta('a'))
        .with({ solver }),
      load('t', 1, 1),
      options,
    ).solve({ a: 2 });
    expect(count).toEqual({ factorizations: 1, solves: 10 });
  });
});

test('the midpoint rule keeps an oscillator on its circle', () => {
  const options = { T: 50, initialData: vector(3, 4), timeStepper: new ImplicitMidpointTimeStepper(40) };
  const norms = new InstationaryModel(
    sparse([
      [0, 1],
      [-1, 0],
    ]),
    undefined,
    options,
  )
    .solve()
    .norm();
  expect([...norms]).toEqual(close(new Array(41).fill(5)));
});

describe('u′ = input', () => {
  const options = { T: 1, initialData: vector(0), timeStepper: new ImplicitMidpointTimeStepper(10), numValues: 4 };
  const model = new InstationaryModel(sparse([[0]]), load('input', 1), {
    ...options,
    outputFunctional: sparse([[1]]).mul(theta('input')),
  });

  test.each([['2 * t'], [(t) => 2 * t], [new ExpressionFunction('[2 * x[0]]', { dimDomain: 1 })]])(
    'integrates 2 t, given as form %#',
    (input) => {
      expect([...model.times]).toEqual(close([0, 0.3, 0.7, 1]));
      expect(column(model.solve({}, { input }))).toEqual(close([0, 0.09, 0.49, 1]));
      expect([...model.output({}, { input }).data]).toEqual(close([0, 0.054, 0.686, 2]));
    },
  );

  test('a constant input may be a parameter value, and a wrong one is refused', () => {
    expect([model.dimInput, model.solve({ input: 3 }).toArray(-1)[0]]).toEqual(close([1, 3]));
    expect(() => model.solve({}, { input: '[t, t]' })).toThrow(/"input"/);
    expect(() => model.solve({ input: 1, t: 0 })).toThrow(/"t"/);
  });

  test('the visualizer gets the times of a trajectory', () => {
    const calls = [];
    const shown = model.with({ visualizer: { visualize: (U, given) => calls.push([U.length, given]) } });
    shown.visualize(model.solve({ input: 1 }), { file: 'u.pvd' });
    expect(calls).toEqual([[4, { file: 'u.pvd', times: model.times }]]);
  });

  test('impossible settings are refused', () => {
    expect(() => model.with({ T: 0 })).toThrow(/final time/);
    expect(() => model.with({ numValues: 12 })).toThrow(/from 2 to 11/);
    expect(() => new ImplicitEulerTimeStepper(2.5)).toThrow(/number of time steps/);
  });
});

test.each([undefined, sparse([[2]])])(
  'an unstable explicit run is an error that names the step and the cure',
  (mass) => {
    const model = new InstationaryModel(sparse([[1e100]]), undefined, {
      T: 9,
      initialData: vector(1),
      mass,
      timeStepper: new ExplicitEulerTimeStepper(9),
    });
    expect(() => model.solve()).toThrow(ComputationError);
    expect(() => model.solve()).toThrow(/step 4 of 9.*more steps/);
  },
);
