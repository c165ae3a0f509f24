import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { ExpressionFunction } from '@mor/functions';
import { discretizeInstationaryCg, discretizeStationaryCg, InstationaryProblem } from '../../src/index.js';
import { LineDomain, RectDomain, StationaryProblem, thermalBlockProblem } from '../../src/index.js';
import { nodeAt } from '../fem/meshes.js';

const { cases } = JSON.parse(readFileSync(new URL('pymor-values.json', import.meta.url), 'utf8'));

function discretize(setup) {
  const [x, y] = setup.domain;
  const options = { dimDomain: y ? 2 : 1, coordinates: y ? ['x', 'y'] : ['x'], parameters: { t: 1 } };
  const text = (data) => (Array.isArray(data) ? `[${data.map(text)}]` : String(data).replaceAll('^', '**'));
  const f = (data) => (data === undefined ? undefined : new ExpressionFunction(text(data), options));
  const grid = { cells: setup.cells, gridType: y && setup.grid };
  if (setup.blocks) {
    const outputs = setup.outputs.map(({ weight }) => ({ kind: 'l2', weight: f(weight) }));
    return discretizeStationaryCg(thermalBlockProblem({ blocks: setup.blocks }).with({ outputs }), grid);
  }
  const stationaryPart = new StationaryProblem({
    domain: y
      ? new RectDomain(
          [0, 1].map((end) => [x[end], y[end]]),
          setup.boundary,
        )
      : new LineDomain(x, setup.boundary),
    diffusion: f(setup.diffusion),
    advection: f(setup.advection),
    reaction: f(setup.reaction),
    rhs: f(setup.source_time_factor ? `(${setup.source}) * (${setup.source_time_factor})` : setup.source),
    dirichletData: f(setup.g_D),
    neumannData: f(setup.g_N),
    robinData: setup.robin_c && [f(setup.robin_c), f(setup.robin_g)],
  });
  if (!setup.initial) return discretizeStationaryCg(stationaryPart, grid);
  const problem = new InstationaryProblem({ stationaryPart, initialData: f(setup.initial), T: setup.T });
  return discretizeInstationaryCg(problem, { ...grid, nt: setup.steps });
}

describe.each(cases)('$name agrees with pyMOR', ({ setup: common, runs, tolerance }) => {
  function expectClose(found, expected) {
    expect([found].flat().length).toBe([expected].flat().length);
    [expected].flat().forEach((value, i) => {
      expect(Math.abs([found].flat()[i] - value)).toBeLessThanOrEqual(tolerance.abs + tolerance.rel * Math.abs(value));
    });
  }

  test.each(runs)('with $with', ({ with: changes, expected }) => {
    const setup = { ...common, ...changes };
    const { model, mesh } = discretize(setup);
    const expectState = (U, state) => {
      const u = U.toArray();
      expectClose(U.norm(model.products.l2)[0], state.l2_norm);
      expectClose(U.norm(model.products.h1_semi)[0], state.h1_seminorm);
      expectClose(U.inner(U.space.ones(), model.products.l2).get(0, 0), state.integral);
      expectClose([Math.min(...u), Math.max(...u)], [state.min, state.max]);
      expectClose(
        setup.points.map((point) => u[nodeAt(mesh, point)]),
        state.values,
      );
    };
    const mu = setup.mu && { diffusion: setup.mu };
    const U = model.solve(mu);
    expect(U.dim).toBe(expected.dofs);
    (expected.states ?? [expected]).forEach((state, k) => expectState(U.at(setup.at_steps?.[k] ?? 0), state));
    expected.output?.forEach((value, k) => expectClose(model.output(mu).get(0, k), value));
    expected.output_d_mu?.forEach((row, k) =>
      row.forEach((value, i) => expectClose(model.outputDMu(mu).get('diffusion', i).get(0, k), value)),
    );
    expected.solve_d_mu?.forEach((state, i) => expectState(model.solveDMu('diffusion', i, mu), state));
  });
});
