import { expect, test } from '@jest/globals';
import { discretizeElasticity } from '@mor/discretizers';
import { NeuROM, trainPgd } from '@mor/neurom';
import { checkSurrogate } from '@mor/surrogate';
import { block, spaceOf } from './bodies.js';

function train(mesh, law, ranges, material, right, { logarithmic, ...options } = {}) {
  const space = spaceOf(ranges, { logarithmic });
  const boundaries = [
    { group: 'left', displacement: Array(mesh.dimension).fill(0) },
    { group: 'right', ...right },
  ];
  const problem = discretizeElasticity({ mesh, parameterSpace: space, law, materials: [material], boundaries });
  const network = new NeuROM(mesh, space, { components: mesh.dimension });
  return { network, space, model: problem.model, ...trainPgd(network, problem, options) };
}

function errorOf({ network, space, model }) {
  const samples = [...space.corners(), ...space.sampleRandomly(25, { seed: 11 })];
  return checkSurrogate(network.toSurrogate(), (mu) => model.solve(mu).toArray(), samples).max;
}

test.each([
  ['one parameter', { load: [0, 0.1] }, { E: 1, nu: 0.3 }, 1e-5],
  ['two, one logarithmic', { load: [-0.1, 0.1], k: [1, 100] }, { E: 'k', nu: 0.3 }, 1e-3, ['k']],
  ['three', { load: [0, 0.1], k: [1, 2], ratio: [0.1, 0.4] }, { E: 'k', nu: 'ratio' }, 1e-3],
])(
  'a Neo-Hookean block with %s meets its tolerance at unseen values',
  (...[, ranges, material, tolerance, logarithmic]) => {
    const result = train(
      block(2, 2),
      'neo-hookean',
      ranges,
      material,
      { traction: [0, 'load'] },
      { tolerance, logarithmic },
    );
    expect(result.unstable).toBeUndefined();
    expect(errorOf(result)).toBeLessThan(tolerance);
  },
);

test('imposed displacements stay exact', () => {
  const result = train(
    block(1, 8),
    'neo-hookean',
    { pull: [0, 1], k: [1, 3] },
    { E: 'k', bodyForce: [1] },
    { displacement: ['pull'] },
  );
  expect(errorOf(result)).toBeLessThan(1e-3);
  expect(result.network.solve({ pull: 0.37, k: 1.9 }).at(-1)).toBeCloseTo(0.37, 13);
});

// The force s (s² - 1) / 2 at the stretch s has its least value, -1 / √27 = -0.19245, at s = 1 / √3.
const crushed = (range) =>
  train(block(1, 2), 'saint-venant-kirchhoff', { force: range }, { E: 1 }, { traction: ['force'] });

test('a Saint Venant-Kirchhoff bar loses stability where its formula says, and is accurate elsewhere', () => {
  const { network, unstable } = crushed([-0.3, 0.3]);
  expect([-0.3, -0.25, -0.193, -0.13, 0.2].map((force) => unstable.contains({ force }))).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
  const saved = network.toSurrogate().with({ untrusted: [unstable.region] });
  expect([-0.3, -0.193, -0.13, 0.2].map((force) => saved.warningsAt({ force }).length)).toEqual([1, 1, 0, 0]);
  expect(unstable.describe()).toMatch(/where force is below -0\.1\d/);
  for (const s of [0.84, 0.9, 1.05, 1.2]) {
    expect(Math.abs(network.solve({ force: (s * (s * s - 1)) / 2 })[2] / (s - 1) - 1)).toBeLessThan(1e-3);
  }
});

test('a range whose middle is unstable still trains, and one with no stable state is an error', () => {
  expect(crushed([-1, 0]).unstable.contains({ force: -0.5 })).toBe(true);
  expect(() => crushed([-2, -1])).toThrow(/No stable equilibrium/);
});
