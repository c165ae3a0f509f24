import { expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import {
  boxMesh,
  interpolateField,
  intervalMesh,
  Mesh,
  PointLocator,
  raiseOrder,
  rectangleMesh,
  referenceElement,
} from '@mor/mesh';
import { CELL_TYPES, moved, oneCell, rows } from './helpers.js';

// prettier-ignore
const [SQUARE, CUBE] = [[[0, 0], [1, 1]], [[0, 0, 0], [1, 1, 1]]];

const position = (mesh, { nodes, weights }) =>
  Array.from({ length: mesh.dimension }, (_, k) =>
    weights.reduce((sum, weight, a) => sum + weight * mesh.nodes[nodes[a] * mesh.dimension + k], 0),
  );

test.each(CELL_TYPES)('the map of a bent %s is inverted at every scale, and far from the origin', (type) => {
  const element = referenceElement(type);
  const samples = [...rows(element.quadrature(5).points, element.dimension), ...rows(element.nodes, element.dimension)];
  for (const [scale, shift] of [
    [1, 0],
    [1e-9, 0],
    [-1e9, 0],
    [1, 1e5],
  ]) {
    const mesh = moved(oneCell(type), (x) => x.map((value, k) => shift + scale * (value + 0.2 * x[0] * x.at(-1 - k))));
    const locator = new PointLocator(mesh);
    for (const xi of samples) {
      const weights = new Float64Array(element.nodeCount);
      element.shape(xi, weights);
      const { local } = locator.locate(position(mesh, { nodes: mesh.blocks[0].connectivity, weights }))!;
      xi.forEach((value, k) => expect(local[k]).toBeCloseTo(value, 9));
    }
    expect(locator.locate(samples[0].map(() => shift - 1.5 * scale))).toBeUndefined();
  }
});

test('a curved edge counts where it bulges past its nodes', () => {
  // The edge from (1, 0) to (0, 1) through (0.95, 0.95) reaches x = 1.088.
  const mesh = oneCell('tri6').withNodes(Float64Array.of(0, 0, 1, 0, 0, 1, 0.5, 0, 0.95, 0.95, 0, 0.5));
  const locator = new PointLocator(mesh);
  expect(position(mesh, locator.locate([1.08, 0.53])!)[0]).toBeCloseTo(1.08, 12);
  expect(locator.locate([1.1, 0.53])).toBeUndefined();
});

test.each([
  ['bars', intervalMesh([0, 1], 50)],
  ['triangles', rectangleMesh(SQUARE, [12, 9])],
  ['quadrangles', rectangleMesh(SQUARE, [12, 9], { gridType: 'rect' })],
  ['tetrahedra', boxMesh(CUBE, [4, 5, 3])],
])('on graded %s of order 2, a quadratic field is interpolated exactly', (_, grid) => {
  const mesh = raiseOrder(moved(grid, (x) => x.map((value) => value ** 4)));
  const field = (x) => [1 + x[0] * x.at(-1), x[0] ** 2];
  const random = new Random(1);
  const points = Float64Array.from({ length: 200 * mesh.dimension }, () => random.uniform() ** 3);
  const values = interpolateField(mesh, rows(mesh.nodes, mesh.dimension).flatMap(field), 2, points);
  const exact = rows(points, mesh.dimension).flatMap(field);
  expect(Math.max(...values.map((value, i) => Math.abs(value - exact[i])))).toBeLessThan(1e-13);
});

test('the nearest node is that of a full search, and stands in outside the mesh', () => {
  const random = new Random(2);
  const mesh = moved(boxMesh(CUBE, [6, 6, 6]), (x) => x.map((value) => value + random.uniform(0, 0.03)));
  const nodes = rows(mesh.nodes, 3);
  const locator = new PointLocator(mesh);
  for (let i = 0; i < 100; i++) {
    const point = [0, 1, 2].map(() => random.uniform(-0.5, 1.5));
    const distances = nodes.map((node) => Math.hypot(...node.map((x, k) => x - point[k])));
    expect(locator.nearestNode(point)).toBe(distances.indexOf(Math.min(...distances)));
  }
  expect([...interpolateField(intervalMesh([0, 1], 2), [5, 6, 8], 1, Float64Array.of(-1, 0.75, 2))]).toEqual([5, 7, 8]);
});

test('cells are numbered across blocks, and the rim is inside but no more', () => {
  const mesh = new Mesh({
    dimension: 2,
    nodes: Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1, 2, 0),
    blocks: [
      { type: 'quad4', connectivity: Int32Array.of(0, 1, 2, 3) },
      { type: 'tri3', connectivity: Int32Array.of(1, 2, 4) },
    ],
  });
  const locator = new PointLocator(mesh);
  const points = [
    [0.5, 0.5],
    [1.2, 0.2],
    [1.7, 0.3],
    [1.7, 0.300001],
    [0.5, -1e-12],
  ];
  expect(points.map((point) => locator.locate(point)?.cell)).toEqual([0, 1, 1, undefined, 0]);
  expect(() => locator.locate([0, NaN])).toThrow(/2 finite coordinates/);
  expect(() => locator.locate([0, 0, 0])).toThrow(/2 finite coordinates/);
});

test.each([1, 2])(
  'at order %i, a point of a curved boundary is moved onto the mesh, and one farther out is not',
  (order) => {
    const polar = ([s, r, ...z]) => [(1 + r) * Math.cos(2 * s), (1 + r) * Math.sin(2 * s), ...z];
    for (const grid of [
      rectangleMesh(SQUARE, [5, 2]),
      rectangleMesh(SQUARE, [5, 2], { gridType: 'rect' }),
      boxMesh(CUBE, [5, 2, 2]),
    ]) {
      const mesh = moved(order === 2 ? raiseOrder(grid) : grid, polar);
      const locator = new PointLocator(mesh);
      for (const s of [0.03, 0.27, 0.55, 0.94]) {
        const at = (r) => polar([s, r, 0.3].slice(0, mesh.dimension));
        expect(locator.locate(at(1))).toBeUndefined();
        const found = locator.locateNear(at(1))!;
        const point = position(mesh, found);
        // The sagitta of a chord over 0.4 radians at radius 2; a parabola misses the arc by 2 × 0.4⁴ / 512.
        expect(Math.hypot(...point.map((x, k) => x - at(1)[k]))).toBeLessThan(
          order === 1 ? 2 * (1 - Math.cos(0.2)) : 1e-4,
        );
        const weights = new Float64Array(found.nodes.length);
        referenceElement(mesh.blocks[0].type).shape(found.local, weights);
        expect([...weights]).toEqual([...found.weights].map((weight) => expect.closeTo(weight, 12)));
        expect(locator.locateNear(at(1.2))).toBeUndefined();
      }
    }
  },
);

test('beside a flat boundary or a corner, only a point within a fiftieth of a cell is moved', () => {
  for (const mesh of [intervalMesh([0, 1], 1), rectangleMesh(SQUARE, [1, 1]), boxMesh(CUBE, [1, 1, 1])]) {
    const locator = new PointLocator(mesh);
    const cut = (point) => point.slice(0, mesh.dimension);
    const nearest = (point) => position(mesh, locator.locateNear(cut(point)));
    expect(nearest([1.01, 0.3, 0.4])).toEqual(cut([1, 0.3, 0.4]).map((x) => expect.closeTo(x, 12)));
    expect(nearest([1.01, 1.01, 1.01])).toEqual(cut([1, 1, 1]).map((x) => expect.closeTo(x, 12)));
    expect(locator.locateNear(cut([1.04, 0.3, 0.4]))).toBeUndefined();
  }
});
