import { expect, test } from '@jest/globals';
import { boxMesh, CellValues, intervalMesh, raiseOrder, rectangleMesh, referenceElement } from '@mor/mesh';
import { bisect, findTangle } from '@mor/mesh/internal';

const MESHES = {
  lines: () => intervalMesh([0, 2], 3),
  triangles: () =>
    rectangleMesh(
      [
        [0, 0],
        [2, 1],
      ],
      [3, 2],
    ),
  tetrahedra: () =>
    boxMesh(
      [
        [0, 0, 0],
        [2, 1, 1],
      ],
      [2, 2, 1],
    ),
};

/** The integral of 1 + x over some cells. */
function moment(mesh, blocks) {
  let sum = 0;
  for (const block of blocks) {
    const values = new CellValues(mesh, block, referenceElement(block.type).quadrature(6));
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      values.weights.forEach((weight, q) => (sum += weight * (1 + values.points[q * mesh.dimension])));
    }
  }
  return sum;
}

/** Halves the cells at the first node `times` times. */
function atCorner(mesh, times) {
  const [{ type, connectivity }] = mesh.blocks;
  const { nodeCount } = referenceElement(type);
  const touches = (cell) => connectivity.subarray(cell * nodeCount, (cell + 1) * nodeCount).includes(0);
  return bisect(
    mesh,
    new Int32Array(mesh.cellCount).map((_, cell) => (touches(cell) ? times : 0)),
  );
}

test.each(Object.keys(MESHES).flatMap((name) => [1, 2].map((order) => [name, order])))(
  'bisected %s of order %i leave no node hanging, and keep their groups',
  (name, order) => {
    const coarse = order === 1 ? MESHES[name]() : raiseOrder(MESHES[name]());
    const fine = [1, 2, 3].reduce(atCorner, coarse);
    // A hanging node would leave inner faces unmatched, which adds them to the boundary.
    expect(moment(fine, fine.boundary())).toBeCloseTo(moment(coarse, coarse.boundary()), 10);
    expect(findTangle(fine)).toBeUndefined();
    expect(new Set(fine.blocks[0].connectivity).size).toBe(fine.nodeCount);
    expect(Math.min(...fine.cellMeasures())).toBeLessThanOrEqual(
      (1.0001 * Math.max(...coarse.cellMeasures())) / 2 ** 6,
    );
    coarse.groups.forEach((group, g) => {
      expect(moment(fine, fine.groups[g].blocks)).toBeCloseTo(moment(coarse, group.blocks), 10);
      if (group.dimension === coarse.dimension - 1) expect(() => fine.orientOutward(fine.groups[g])).not.toThrow();
    });
  },
);

test.each(['triangles', 'tetrahedra'])('curved %s keep their shape', (name) => {
  const straight = raiseOrder(MESHES[name]());
  const d = straight.dimension;
  // The map y → y (1 + x / 2) is quadratic, so the cells follow it exactly.
  const curved = straight.withNodes(straight.nodes.map((y, i, x) => (i % d === 1 ? y * (1 + x[i - 1] / 2) : y)));
  const fine = bisect(
    curved,
    new Int32Array(curved.cellCount).map((_, cell) => cell % 4),
  );
  // ∫ (1 + x)(1 + x / 2) dx from 0 to 2.
  expect(moment(fine, fine.blocks)).toBeCloseTo(19 / 3, 10);
});

test('tetrahedra do not flatten as they are halved again and again', () => {
  const flatness = (mesh) => {
    const [{ connectivity }] = mesh.blocks;
    const at = (cell, a) => mesh.nodes.subarray(3 * connectivity[4 * cell + a], 3 * connectivity[4 * cell + a] + 3);
    const longest = (cell) =>
      Math.max(
        ...referenceElement('tet4').edges.map(([a, b]) => Math.hypot(...at(cell, a).map((x, k) => x - at(cell, b)[k]))),
      );
    return Math.max(...mesh.cellMeasures().map((volume, cell) => longest(cell) ** 3 / volume));
  };
  const coarse = MESHES.tetrahedra();
  expect(flatness(Array(8).fill(3).reduce(atCorner, coarse))).toBeLessThan(4 * flatness(coarse));
});

test('quadrangles are refused by name', () => {
  const mesh = rectangleMesh(
    [
      [0, 0],
      [1, 1],
    ],
    [1, 1],
    { gridType: 'rect' },
  );
  expect(() => bisect(mesh, Int32Array.of(1))).toThrow('quad4');
});
