import { expect, test } from '@jest/globals';
import { ExpressionFunction } from '@mor/functions';
import { lu } from '@mor/linalg';
import {
  CoerciveRBReductor,
  deim,
  eiGreedy,
  interpolateFunction,
  ParabolicRBReductor,
  pod,
  rbGreedy,
} from '@mor/reductors';
import { catArrays, NdVectorSpace } from '@mor/vectorarrays';
import { readFileSync } from 'node:fs';
import { expectClose, linspace, thermalBlock, xy } from './support.js';

const cases = JSON.parse(readFileSync(new URL('pymor-values.json', import.meta.url), 'utf8'));
const runsOf = (name) => cases[name].runs.map((run) => [{ ...cases[name].setup, ...run.with }, run.expected]);
const agree = (found, expected) => expectClose(found, expected, 1e-6, 1e-10);
const grid = (xs, ys) => linspace(xs).flatMap((x) => linspace(ys).map((y) => [x, y]));

/** Values with no symmetry, so that the greedy search meets no ties. */
const weyl = (count, size) =>
  Array.from({ length: count }, (_, k) => ({
    diffusion: [2, 3, 5, 7, 11, 13].slice(0, size).map((p) => 0.1 + 0.9 * (((k + 1) * Math.sqrt(p)) % 1)),
  }));

function interpolationErrors(U, basis, dofs) {
  return U.sub(basis.lincomb(lu(basis.dofs(dofs).transpose(1, 0)).solveRows(U.dofs(dofs))));
}

test.each(runsOf('pod_thermal_block'))('POD of a thermal block, run %#', (setup, expected) => {
  const { fom, space } = thermalBlock({ blocks: setup.blocks, cells: setup.cells });
  const snapshots = catArrays(space.sampleUniformly(3).map((mu) => fom.solve(mu)));
  const product = fom.products[setup.product];
  for (const method of ['auto', 'snapshots', 'qr']) {
    const { modes, singularValues, coefficients, error } = pod(snapshots, { product, modes: setup.modes, method });
    agree(singularValues, expected.singular_values);
    agree(Math.hypot(...snapshots.sub(modes.lincomb(coefficients)).norm(product)), expected.projection_error);
    agree(error, expected.projection_error);
    expect(pod(snapshots, { product, rtol: setup.rtol, method }).modes.length).toBe(expected.modes_for_rtol);
    expect(pod(snapshots, { product, l2Err: setup.l2_err, method }).modes.length).toBe(expected.modes_for_l2_err);
  }
});

test.each([
  ['weak_greedy_thermal_block', CoerciveRBReductor],
  ['parabolic_rb', ParabolicRBReductor],
])('%s', (name, Reductor) => {
  const [[setup, expected]] = runsOf(name);
  const { fom, product, options } = thermalBlock({
    blocks: setup.blocks,
    cells: setup.cells,
    weight: String(setup.outputs[0].weight),
    initial: setup.initial?.replace('^', '**'),
  });
  const training = weyl(setup.training.weyl, setup.test_mu.length);
  const reductor = new Reductor(fom, options);
  const { rom, maxErrors, maxErrorMus } = rbGreedy(fom, reductor, training, { maxExtensions: setup.basis_size });
  agree(maxErrors, expected.max_estimates);
  expect(maxErrorMus.slice(0, -1).map((mu) => training.indexOf(mu))).toEqual(expected.picked);

  const mu = { diffusion: setup.test_mu };
  const error = fom
    .solve(mu)
    .sub(reductor.reconstruct(rom.solve(mu)))
    .at(-1);
  const found = {
    estimate: rom.estimateError(mu).at(-1),
    estimate_at_step_0: rom.estimateError(mu)[0],
    h1_seminorm_error: error.norm(product)[0],
    l2_error: error.norm(fom.products.l2)[0],
    full_output: fom.output(mu).data.at(-1),
    reduced_output: rom.output(mu).data.at(-1),
    output_estimate: rom.estimateOutputError(mu).data.at(-1),
  };
  agree(
    Object.keys(expected.test).map((key) => found[key]),
    Object.values(expected.test),
  );
});

test.each(runsOf('ei_greedy'))('greedy interpolation, run %#', (setup, expected) => {
  const f = xy(setup.function.replaceAll('^', '**'), { p: 1, q: 1 });
  const points = grid(...setup.point_ranges);
  const samples = grid(...setup.parameter_ranges).map(([p, q]) => ({ p, q }));
  const snapshots = (mus) => new NdVectorSpace(points.length).fromArrays(mus.map((mu) => f.evaluate(points, mu).data));
  const options = { errorNorm: setup.norm, maxInterpolationDofs: setup.size };
  const { dofs, basis, maxErrors } = eiGreedy(snapshots(samples), options);
  agree(maxErrors.slice(0, -1), expected.max_errors);
  agree(
    [...dofs].flatMap((dof) => points[dof]),
    expected.interpolation_points.flat(),
  );
  const mu = { p: setup.test_parameter[0], q: setup.test_parameter[1] };
  agree(interpolationErrors(snapshots([mu]), basis, dofs).supNorm(), expected.test_sup_error);

  // In another order the points are new to the interpolant, which then combines snapshots.
  const interpolant = interpolateFunction(f, samples, points, options).function;
  for (const at of [points, points.toReversed()]) {
    const exact = f.evaluate(at, mu).data;
    agree(
      Math.max(...interpolant.evaluate(at, mu).data.map((value, i) => Math.abs(value - exact[i]))),
      expected.test_sup_error,
    );
  }
});

test.each(runsOf('deim'))('DEIM', (setup, expected) => {
  const f = new ExpressionFunction(setup.function, { dimDomain: 1, coordinates: ['x'], parameters: { p: 1 } });
  const points = Float64Array.from(linspace(setup.point_ranges[0]));
  const snapshots = (values) =>
    new NdVectorSpace(points.length).fromArrays(values.map((p) => f.evaluateFlat(points, { p })));
  const U = snapshots(linspace(setup.parameter_ranges[0]));
  const { dofs, basis, singularValues } = deim(U, { modes: setup.size });
  agree(singularValues, expected.singular_values);
  agree(
    [...dofs].map((dof) => points[dof]),
    expected.interpolation_points.flat(),
  );
  const largest = (m) => Math.max(...interpolationErrors(U, basis.slice(0, m), dofs.slice(0, m)).norm());
  agree(
    [...dofs].map((_, m) => largest(m + 1)),
    expected.max_errors,
  );
  agree(interpolationErrors(snapshots(setup.test_parameter), basis, dofs).supNorm(), expected.test_sup_error);
});
