import { expect, test } from '@jest/globals';
import {
  burgersProblem2d,
  discretizeInstationaryFv,
  InstationaryProblem,
  LineDomain,
  StationaryProblem,
} from '@mor/discretizers';
import { ExpressionFunction, GenericFunction } from '@mor/functions';
import { norm } from '@mor/linalg';
import { ExplicitEulerTimeStepper, ImplicitEulerTimeStepper, ImplicitMidpointTimeStepper } from '@mor/models';
import { InstationaryRBReductor, interpolateOperators, pod } from '@mor/reductors';
import { readSurrogate, writeSurrogate } from '@mor/surrogate';

function reduced(problem, options, withProduct = false) {
  const { model: fom } = discretizeInstationaryFv(problem, options);
  const samples = problem.parameterSpace.sampleUniformly(3);
  const { model, snapshots } = interpolateOperators(fom, samples, { maxInterpolationDofs: 18 });
  const product = withProduct ? fom.products.l2 : undefined;
  return new InstationaryRBReductor(model, { basis: pod(snapshots, { modes: 10, product }).modes, product });
}

/** The library's reduced model calls the fluxes' own code, and the saved one only their text. */
function expectSameAsLibrary(problem, reductor, mu) {
  const saved = readSurrogate(writeSurrogate(reductor.toSurrogate(problem.parameterSpace)));
  const states = reductor.reconstruct(reductor.reduce().solve(mu));
  for (const k of [0, 3, states.length - 1]) {
    const expected = states.toArray(k);
    const difference = saved.solve(mu, { time: saved.data.times[k] }).map((value, i) => value - expected[i]);
    expect(norm(difference) / norm(expected)).toBeLessThan(1e-6);
  }
}

test.each([
  ['lax_friedrichs', true, new ImplicitEulerTimeStepper(6)],
  ['engquist_osher', false, new ExplicitEulerTimeStepper(12)],
  ['simplified_engquist_osher', false, new ImplicitMidpointTimeStepper(6)],
])("Burgers' equation is saved with the flux %s", (numFlux, torus, timeStepper) => {
  const problem = burgersProblem2d({ range: [1.2, 2], torus, vy: -0.5 });
  const reductor = reduced(problem, { cells: [8, 4], gridType: 'rect', numFlux, timeStepper }, torus);
  expectSameAsLibrary(problem, reductor, { exponent: 1.7 });
});

const withReaction = (nonlinearReaction) =>
  new InstationaryProblem({
    stationaryPart: new StationaryProblem({
      domain: new LineDomain(),
      diffusion: new ExpressionFunction('0.01 * a', { dimDomain: 1, parameters: { a: 1 } }),
      rhs: new ExpressionFunction('a * t * x[0]', { dimDomain: 1, parameters: { a: 1, t: 1 } }),
      dirichletData: new ExpressionFunction('a / 2 + t', { dimDomain: 1, parameters: { a: 1, t: 1 } }),
      nonlinearAdvection: new ExpressionFunction('[x[0]**2 / 4]', { dimDomain: 1 }),
      nonlinearReaction,
    }),
    initialData: new ExpressionFunction('1 + sin(3 * x[0])', { dimDomain: 1 }),
    T: 0.2,
    parameterRanges: { a: [1, 2] },
  });

test('diffusion, a reaction, and data that depend on a parameter and on the time are saved too', () => {
  const problem = withReaction(new ExpressionFunction('a * x[0]**3', { dimDomain: 1, parameters: { a: 1 } }));
  const reductor = reduced(problem, { cells: [24], timeStepper: new ImplicitMidpointTimeStepper(10), numValues: 6 });
  expectSameAsLibrary(problem, reductor, { a: 1.3 });
});

test('a reaction that is code is refused', () => {
  const problem = withReaction(new GenericFunction((u) => u[0] ** 3, { dimDomain: 1 }));
  const reductor = reduced(problem, { cells: [12], timeStepper: new ExplicitEulerTimeStepper(20) });
  expect(() => reductor.toSurrogate(problem.parameterSpace)).toThrow(
    /cannot be saved, since a model file holds no code/,
  );
});
