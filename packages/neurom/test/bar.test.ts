import { expect, test } from '@jest/globals';
import { ExpressionFunction } from '@mor/functions';
import { BAR_LOAD, barSolution, compareBar, MeshNN, trainField, trainTwoFields, trainWeakForm } from '@mor/neurom';
import { block, distance, pulled } from './bodies.js';

const bar = { E: 175, area: 2, bodyForce: [BAR_LOAD], boundaries: pulled(1, 0.005) };
const network = (cells, order = 1) => new MeshNN(block(1, cells, { order, size: 10 }));
const errors = (trained) => compareBar(trained, barSolution(trained.field.mesh, bar, bar.E), { count: 997 });

// In 1D, linear elements are exact at their nodes.
test.each([
  ['both ends', bar.boundaries],
  ['the left end', bar.boundaries.slice(0, 1)],
  ['the right end', bar.boundaries.slice(1)],
])('the formula for two moduli, held at %s', (_, boundaries) => {
  const field = new MeshNN(block(1, 80, { size: 8 }));
  const solid = { ...bar, E: '100 * (x < 5) + 200 * (x >= 5)', boundaries };
  trainField(field, solid);
  const { u } = barSolution(field.mesh, solid, 100, 200);
  expect(
    distance(field.values, new ExpressionFunction(u, { coordinates: ['x'] }).evaluateFlat(field.mesh.nodes)),
  ).toBeLessThan(1e-9);
});

test.each([
  [1, 'gauss'],
  [2, 'gauss'],
  [1, 'trapezoidal'],
])('order %i converges at its rates with %s integration', (order, integration) => {
  const [coarse, fine] = [50, 100].map((cells) => {
    const field = network(cells, order);
    trainField(field, { ...bar, integration });
    return errors({ field });
  });
  expect(Math.log2(coarse.u.error / fine.u.error)).toBeCloseTo(order + 1, 0);
  expect(Math.log2(coarse.du.error / fine.du.error)).toBeCloseTo(order, 0);
});

test('the trapezoidal rule with two points lumps the load on the nodes', () => {
  // The middle node of two cells gets the force b(1/2) / 2, and has the stiffness 4.
  const field = new MeshNN(block(1, 2));
  trainField(field, {
    E: 1,
    bodyForce: ['x**4'],
    boundaries: pulled(1, 0),
    integration: 'trapezoidal',
    integrationPoints: 2,
  });
  expect(field.values[1]).toBeCloseTo(1 / 128, 12);
});

test('the weak form vanishes at the Galerkin solution', () => {
  const [weak, galerkin] = [network(20), network(20)];
  trainWeakForm(weak, bar);
  trainField(galerkin, bar);
  expect(distance(weak.values, galerkin.values)).toBeLessThan(1e-9);
});

test.each([
  ['both ends of u', pulled(1, 1), []],
  ['one end of each field', pulled(1, 1).slice(0, 1), [{ group: 'right', displacement: [2] }]],
])('two fields hold a parabola exactly, given %s', (_, boundaries, derivativeBoundaries) => {
  const field = new MeshNN(block(1, 3, { order: 2 }));
  const { derivative } = trainTwoFields(
    field,
    { E: 3, area: 2, bodyForce: [-12], boundaries },
    { derivativeBoundaries },
  );
  expect(distance([field.evaluate([0.4])[0], derivative.evaluate([0.4])[0]], [0.16, 0.8])).toBeLessThan(1e-10);
});

test('two fields gain from moving nodes, and need enough conditions', () => {
  const [frozen, moved] = [network(10, 2), network(10, 2).unfreezeMesh()].map((field) =>
    errors({ field, ...trainTwoFields(field, bar, { stages: [{ optimizer: 'lbfgs', epochs: 3 }] }) }),
  );
  expect(moved.du.error).toBeLessThan(frozen.du.error);
  expect(() => trainTwoFields(network(4), { ...bar, boundaries: [] })).toThrow(/not determined/);
});
