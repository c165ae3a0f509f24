import { describe, expect, test } from '@jest/globals';
import { PointLocator } from '@mor/mesh';
import { ExplicitEulerTimeStepper, ImplicitEulerTimeStepper } from '@mor/models';
import { readFileSync } from 'node:fs';
import { discretizeInstationaryFv, discretizeStationaryFv } from '../../src/fv/index.js';
import {
  CircleDomain,
  InstationaryProblem,
  RectDomain,
  StationaryProblem,
  TorusDomain,
} from '../../src/problems/index.js';
import { integral, ofU, ofX } from './helpers.js';

const { cases } = JSON.parse(readFileSync(new URL('pymor-values.json', import.meta.url), 'utf8'));

const formula = (data) => (Array.isArray(data) ? `[${data.map(formula)}]` : String(data).replaceAll('^', '**'));

function discretize(setup) {
  const [x, y] = setup.domain;
  const space = (data) => (data === undefined ? undefined : ofX(formula(data), setup.domain.length));
  const state = (data) => data && ofU(formula(data));
  const corners = [0, 1].map((end) => [x[end], y?.[end]]);
  const periodic = () => (y ? new TorusDomain(corners) : new CircleDomain(x));
  const stationaryPart = new StationaryProblem({
    domain: setup.boundary === 'periodic' ? periodic() : new RectDomain(corners, setup.boundary),
    diffusion: space(setup.diffusion),
    advection: space(setup.advection),
    reaction: space(setup.reaction),
    rhs: space(setup.source),
    dirichletData: space(setup.g_D),
    neumannData: space(setup.g_N),
    nonlinearAdvection: state(setup.flux),
    nonlinearAdvectionDerivative: state(setup.flux_derivative),
    nonlinearReaction: state(setup.nonlinear_reaction),
    nonlinearReactionDerivative: state(setup.nonlinear_reaction_derivative),
  });
  const options = {
    cells: setup.cells,
    gridType: y && setup.grid,
    numFlux: setup.numerical_flux,
    lxfLambda: setup.lambda,
    eoGausspoints: setup.gauss_points,
    eoIntervals: setup.gauss_intervals,
  };
  if (!setup.stepper) return discretizeStationaryFv(stationaryPart, options);
  const Stepper = setup.stepper === 'explicit_euler' ? ExplicitEulerTimeStepper : ImplicitEulerTimeStepper;
  const problem = new InstationaryProblem({ stationaryPart, initialData: space(setup.initial), T: setup.T });
  return discretizeInstationaryFv(problem, { ...options, timeStepper: new Stepper(setup.steps) });
}

/** The norms of the residual after 0, 1 and 2 full Newton steps from zero. */
function newtonResiduals({ operator, rhs, solutionSpace }) {
  const U = solutionSpace.zeros(1);
  return [0, 1, 2].map(() => {
    const residual = rhs.asRangeArray().sub(operator.apply(U));
    U.axpy(1, operator.jacobian(U).applyInverse(residual));
    return residual.norm()[0];
  });
}

describe.each(cases)('$name', ({ setup: common, runs, tolerance }) => {
  test.each(runs)('run %# agrees with pyMOR', (run) => {
    const setup = { ...common, ...run.with };
    const { model, mesh } = discretize(setup);
    const locator = new PointLocator(mesh);
    const trajectory = model.solve();
    expect(trajectory.dim).toBe(run.expected.dofs);
    expect(trajectory.length).toBe((setup.steps ?? 0) + 1);

    const { states = [run.expected], first_residual_norms } = run.expected;
    const pairs = (setup.at_steps ?? [0]).flatMap((step, i) => {
      const u = trajectory.toArray(step);
      return [
        [trajectory.at(step).norm(model.products.l2)[0], states[i].l2_norm],
        [integral(mesh, u), states[i].integral],
        [Math.min(...u), states[i].min],
        [Math.max(...u), states[i].max],
        ...setup.points.map((point, k) => [u[locator.locate(point).cell], states[i].values[k]]),
      ];
    });
    if (first_residual_norms) pairs.push(...newtonResiduals(model).map((norm, k) => [norm, first_residual_norms[k]]));
    const misses = pairs.filter(
      ([got, want]) => !(Math.abs(got - want) <= tolerance.abs + tolerance.rel * Math.abs(want)),
    );
    expect(misses).toEqual([]);
  });
});
