import { expect, test } from '@jest/globals';
import { discretizeElasticity } from '@mor/discretizers';
import { cellEnergies } from '@mor/discretizers/internal';
import { boxMesh, raiseOrder } from '@mor/mesh';
import { elevate } from '@mor/mesh/internal';

test('cubic tetrahedra hold the energy of a cubic field, in the matrix and cell by cell', () => {
  // prettier-ignore
  const mesh = elevate(raiseOrder(boxMesh([[0, 0, 0], [2, 1, 1]], [2, 1, 1])));
  const { statement, energy } = discretizeElasticity({
    mesh,
    materials: [{ E: 2.5, nu: 0.25 }],
    boundaries: [{ group: 'left', displacement: [0, 0, 0] }],
  });
  // For u = (x³, x² z, 0) and λ = μ = 1, a(u, u) = ∫ 27 x⁴ + 4 x² z² + x⁴.
  const u = mesh.nodes.map((_, i) => {
    const [x, , z] = mesh.nodes.subarray(i - (i % 3));
    return [x ** 3, x ** 2 * z, 0][i % 3];
  });
  const upTo = (x) => (28 * x ** 5) / 5 + (4 * x ** 3) / 9;
  expect(2 * energy(u)).toBeCloseTo(upTo(2), 9);
  const [shares] = cellEnergies(statement.weakForm, [u], {});
  const centroids = mesh.centroids();
  expect(shares.reduce((sum, share, cell) => sum + (centroids[3 * cell] < 1 ? share : 0), 0)).toBeCloseTo(upTo(1), 9);
});
