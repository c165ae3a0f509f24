import { describe, expect, test } from '@jest/globals';
import { cellFields, discretizeSolid, MeshNN, trainField } from '@mor/neurom';
import { block, distance, ELEMENTS, LAWS, pulled } from './bodies.js';

const LBFGS = [{ optimizer: 'lbfgs' }];
/** Clamped on one side and loaded askew, so that no symmetry keeps a node in place. */
const cantilever = (dimension) => ({
  E: 1,
  nu: 0.3,
  bodyForce: [0.02, -0.05, 0.01].slice(0, dimension),
  boundaries: pulled(dimension, 0).slice(0, 1),
});
const plate = { E: 1, nu: 0.3, bodyForce: [0.1, -0.2], boundaries: pulled(2, 0.1) };

function trained(mesh, solid, { moving = false, ...options } = {}) {
  const network = new MeshNN(mesh);
  if (moving) network.unfreezeMesh();
  const { history } = trainField(network, solid, options);
  return Object.assign(network, { history, energy: discretizeSolid(solid, network.mesh).energy(network.values) });
}

describe.each(LAWS)('the %s law', (law) => {
  // With nu = 0, stretching along x alone is in equilibrium under every law.
  test.each(ELEMENTS)('passes the patch test in %iD at order %i', (dimension, order) => {
    const solid = { law, E: 3, boundaries: pulled(dimension, 0.2) };
    const network = trained(block(dimension, 2, { order }), solid, { stages: LBFGS });
    const value = network.evaluate([0.3, 0.6, 0.1].slice(0, dimension));
    expect(distance(value, [0.06, 0, 0].slice(0, dimension))).toBeLessThan(1e-8);
    const nominal = {
      linear: 3 * 0.2,
      'saint-venant-kirchhoff': 1.5 * 1.2 * (1.2 ** 2 - 1),
      'neo-hookean': 1.5 * (1.2 - 1 / 1.2),
    };
    const { strain, stress } = cellFields(network, solid);
    expect(distance([strain[0], stress[0]], [0.2, nominal[law]])).toBeLessThan(1e-7);
  });

  test('gives the same field by Newton and by L-BFGS', () => {
    const solid = { ...plate, law, bodyForce: [0, -0.5] };
    expect(
      distance(trained(block(2, 4), solid, { stages: LBFGS }).values, trained(block(2, 4), solid).values),
    ).toBeLessThan(1e-8);
  });
});

test.each(LAWS.slice(1))('the %s law tends to the linear one under small loads', (law) => {
  const gap = (load) => {
    const solid = { ...plate, boundaries: pulled(2, 0), bodyForce: [load, load] };
    return distance(
      trained(block(2, 3), { ...solid, law }, { stages: LBFGS }).values,
      trained(block(2, 3), solid).values,
    );
  };
  expect(gap(1e-2) / gap(1e-3)).toBeCloseTo(10, 0);
});

test('Adam alone approaches the solution, in any units', () => {
  const [small, large] = [1e-3, 1e6].map((size) => {
    const solid = { nu: 0.3, E: 2e5 / size, boundaries: pulled(2, 0.1 * size) };
    const mesh = block(2, 2, { size });
    const { values } = trained(mesh, solid, { stages: [{ optimizer: 'adam', epochs: 60, learningRate: 0.05 }] });
    return distance(values, trained(mesh, solid).values);
  });
  expect(small).toBeLessThan(0.05);
  expect(small / large).toBeCloseTo(1, 3);
});

test("a user's own density and load", () => {
  // W = 2 mu (cosh u' - 1) has the force sinh u', and the load below makes u = x².
  const law = {
    energy: (H, d, lambda, mu) => 2 * mu * (Math.cosh(H[0]) - 1),
    stress: (H, d, lambda, mu, out) => (out[0] = 2 * mu * Math.sinh(H[0])),
  };
  const solid = { law, E: 1, bodyForce: ['-2 * cosh(2 * x)'], boundaries: pulled(1, 1) };
  for (const stages of [undefined, LBFGS]) {
    expect(trained(block(1, 4, { order: 2 }), solid, { stages }).evaluate([0.4])[0]).toBeCloseTo(0.16, 8);
  }
});

describe('moving nodes', () => {
  test('find the best mesh of a bar', () => {
    // The solution interpolates x³. With its middle node at s, its squared slope integrates to 1 + s + s² - s³ - s⁴.
    const solid = { E: 1, bodyForce: ['-6 * x'], boundaries: pulled(1, 1) };
    const { mesh } = trained(block(1, 2), solid, { moving: true, stages: [{ optimizer: 'newton', threshold: 0 }] });
    expect(mesh.nodes[1]).toBeCloseTo((1 + Math.sqrt(17)) / 8, 6);
  });

  test.each(ELEMENTS.slice(2))('lower the energy and keep the domain in %iD at order %i', (dimension, order) => {
    const mesh = block(dimension, dimension === 2 ? 3 : 2, { order });
    const solid = cantilever(dimension);
    const moved = trained(mesh, solid, { moving: true, stages: [{ optimizer: 'lbfgs', epochs: 3 }] });
    expect(moved.energy / trained(mesh, solid).energy).toBeGreaterThan(1 + 1e-6);
    // Cells count by their unsigned measure, so a folded one would add to this.
    expect(moved.mesh.measure()).toBeCloseTo(1, 12);
    expect(distance(moved.values, trained(moved.mesh, solid).values)).toBeLessThan(1e-8);
  });

  test('do not depend on units', () => {
    const [first, second] = [1, 1e-3].map((size) => {
      const solid = { ...cantilever(2), E: size ** -2, bodyForce: [0.02 * size ** -3, -0.05 * size ** -3] };
      return trained(block(2, 2, { size }), solid, { moving: true });
    });
    expect(second.energy / first.energy).toBeCloseTo(1, 6);
  });

  test('split the triangles that shrink, without hanging nodes or new supports', () => {
    const mesh = block(2, 2);
    let generations;
    const options = {
      moving: true,
      splitting: { maxGeneration: 3, shrinkage: 0.1 },
      onEpoch: (epoch) => ({ generations } = epoch),
    };
    const split = trained(mesh, plate, options);
    expect(Math.max(...generations)).toBe(3);
    expect(split.energy).toBeLessThan(trained(mesh, plate, { moving: true }).energy);
    // Euler's formula for a disc holds only for a conforming mesh.
    expect(split.mesh.nodeCount - split.mesh.faces().inside.length + split.mesh.cellCount).toBe(1);
    expect([...split.mesh.groupNodes('left')].filter((node) => split.mesh.nodes[2 * node] !== 0)).toEqual([]);
  });
});

test.each(['adam', 'lbfgs', 'newton'])('%s leaves frozen weights bit for bit', (optimizer) => {
  const stages = [{ optimizer, epochs: 5 }];
  const mesh = block(2, 2);
  const network = trained(mesh, plate, { stages });
  expect(network.mesh.nodes).toEqual(block(2, 2).nodes);
  const values = network.values.slice();
  trainField(network.freezeFem().unfreezeMesh(), plate, { stages });
  expect(network.values).toEqual(values);
  expect(network.mesh.nodes).not.toEqual(mesh.nodes);
});

test('a network starts from a previous one, also from a saved one', () => {
  const coarse = new MeshNN(block(2, 2));
  coarse.values.set(coarse.mesh.nodes);
  const fine = new MeshNN(block(2, 3, { order: 2 }));
  fine.initFromPrevious(MeshNN.fromSurrogate(coarse.toSurrogate()));
  expect(distance(fine.values, fine.mesh.nodes)).toBeLessThan(1e-14);
});

test.each([
  [() => trained(block(2, 2), plate, { stages: [{ optimizer: 'adan' }] }), /Did you mean "adam"/],
  [() => trained(block(2, 2), { ...plate, boundaries: [] }), /rigid/i],
  [
    () => trained(block(1, 2), { E: 1, boundaries: pulled(1, 1) }, { splitting: { maxGeneration: 2, shrinkage: 0.5 } }),
    /3-node triangles/,
  ],
  [() => trainField(new MeshNN(block(2, 2), { components: 1 }), plate), /one component for each dimension/],
  [() => new MeshNN(block(2, 2)).evaluate([2, 0]), /outside/],
  [() => new MeshNN(block(2, 2)).initFromPrevious(new MeshNN(block(1, 2))), /another dimension/],
])('misuse %# is refused', (use, message) => expect(use).toThrow(message));
