import { expect, test } from '@jest/globals';
import { GenericFunction } from '@mor/functions';
import { solverCounts } from '@mor/linalg/internal';
import { CellValues, referenceElement } from '@mor/mesh';
import { distorted, solidCube, SOLIDS } from '../../../mesh/test/solids.js';
import { discretizeElasticity, discretizeHeat } from '../../src/index.js';
import { mapNodes, nodeAt, relativeError, withRim } from '../fem/meshes.js';

const ROLLERS = ['left', 'bottom', 'front'].map((group, k) => ({
  group,
  displacement: [0, 1, 2].map((i) => (i === k ? 0 : undefined)),
}));
const solve = (problem) => discretizeElasticity(problem).model.solve().toArray();

test.each(SOLIDS)('%s passes the patch test', (kinds) => {
  const mesh = distorted(solidCube(kinds, 2));
  const loads = [
    { group: 'right', traction: [4, 0, 0] },
    { group: 'back', pressure: 2 },
  ];
  const u = solve({ mesh, materials: [{ E: 200, nu: 0.3 }], boundaries: [...ROLLERS, ...loads] });
  const strains = [4 + 0.6, -1.2 + 0.6, -1.2 - 2].map((stress) => stress / 200);
  expect(
    relativeError(
      u,
      mesh.nodes.map((x, at) => strains[at % 3] * x),
    ),
  ).toBeLessThan(1e-12);
});

test.each(['hex8+prism6', 'hex20+prism15'])('a pressure on the warped faces of %s only shrinks the body', (kinds) => {
  const mesh = mapNodes(solidCube(kinds, 2), ([x, y, z]) => [x * (1 + 0.4 * y * z), y, z * (1 + 0.3 * x * y)]);
  const loads = ['right', 'top', 'back'].map((group) => ({ group, pressure: 5 }));
  const u = solve({ mesh, materials: [{ E: 200, nu: 0.3 }], boundaries: [...ROLLERS, ...loads] });
  expect(
    relativeError(
      u,
      mesh.nodes.map((x) => -0.01 * x),
    ),
  ).toBeLessThan(1e-12);
});

test.each(['hex8+prism6', 'hex27+prism18'])('%s stretches as the law of Saint Venant and Kirchhoff says', (kinds) => {
  const mesh = distorted(solidCube(kinds, 2));
  // The first Piola stress is E λ (λ² - 1) / 2, and the strain across is -ν times that along.
  const boundaries = [...ROLLERS, { group: 'back', traction: [0, 0, 1.2 * 0.22] }];
  const u = solve({ mesh, law: 'saint-venant-kirchhoff', materials: [{ E: 1, nu: 0.25 }], boundaries });
  const corner = 3 * nodeAt(mesh, [1, 1, 1]);
  [Math.sqrt(0.89) - 1, Math.sqrt(0.89) - 1, 0.2].forEach((value, k) => expect(u[corner + k]).toBeCloseTo(value, 8));
});

test.each(SOLIDS.slice(0, 6))('%s converges with its order in the energy norm', (type) => {
  const exact = ([x, y, z]) => Math.exp(Math.SQRT2 * x) * Math.sin(y) * Math.cos(z);
  const slope = ([x, y, z]) =>
    [Math.SQRT2 * Math.sin(y) * Math.cos(z), Math.cos(y) * Math.cos(z), -Math.sin(y) * Math.sin(z)].map(
      (value) => value * Math.exp(Math.SQRT2 * x),
    );
  const [coarse, fine] = [3, 6].map((n) => {
    const mesh = withRim(distorted(solidCube(type, n)));
    const boundaries = [{ group: 'rim', temperature: new GenericFunction(exact, { dimDomain: 3 }) }];
    const u = discretizeHeat({ mesh, materials: [{ conductivity: 1 }], boundaries })
      .model.solve()
      .toArray();
    const [block] = mesh.blocks;
    const values = new CellValues(mesh, block, referenceElement(type).quadrature(6));
    const { nodeCount, gradient, points, weights } = values;
    let sum = 0;
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      weights.forEach((weight, q) => {
        const error = slope(points.subarray(3 * q));
        for (let i = 0; i < 3 * nodeCount; i++)
          error[i % 3] -= gradient[3 * nodeCount * q + i] * u[block.connectivity[cell * nodeCount + Math.floor(i / 3)]];
        sum += weight * Math.hypot(...error) ** 2;
      });
    }
    return Math.sqrt(sum);
  });
  expect(Math.abs(Math.log2(coarse / fine) - referenceElement(type).order)).toBeLessThan(0.15);
});

test.each([
  ['hex20+prism15', 10],
  ['hex27+prism18', 8],
])('%s is solved through its corners, in few cycles', (kinds, n) => {
  const mesh = solidCube(kinds, n);
  const before = { ...solverCounts };
  const materials = [{ E: 1, nu: 0, bodyForce: [1, 0, 0] }];
  const u = solve({ mesh, materials, boundaries: [{ group: 'left', displacement: [0, 0, 0] }] });
  const exact = mesh.nodes.map((x, at) => (at % 3 === 0 ? x - (x * x) / 2 : 0));
  expect(relativeError(u, exact)).toBeLessThan(1e-9);
  expect(solverCounts.factorizedRows - before.factorizedRows).toBe(3 * (n + 1) ** 3);
  expect(solverCounts.cycles - before.cycles).toBeLessThan(40);
});
