import { expect, test } from '@jest/globals';
import { Mesh, PointLocator, raiseOrder, rectangleMesh, refineTriangles } from '@mor/mesh';
import { integrate, oneCell, rows } from './helpers.js';

// prettier-ignore
const grid = rectangleMesh([[0, 0], [3, 1]], [2, 1]);
const west = { dimension: 2, tag: 1, name: 'west', blocks: [], cells: Int32Array.of(0, 1, 2, 3) };

function smallestAngle(mesh) {
  const nodes = rows(mesh.nodes, 2);
  const angles = rows(mesh.blocks[0].connectivity, 3).flatMap((cell) => {
    const sides = cell.map((node, i) => Math.hypot(...nodes[node].map((x, k) => x - nodes[cell[(i + 1) % 3]][k])));
    const [a, b, c] = sides.sort((x, y) => x - y);
    return Math.acos((b * b + c * c - a * a) / (2 * b * c));
  });
  return Math.min(...angles);
}

test('refining towards a point keeps the mesh conforming, its groups whole and its angles open', () => {
  let mesh = new Mesh({ ...grid, groups: [...grid.groups, west] });
  for (let level = 0; level < 10; level++) {
    const marked = new PointLocator(mesh).locate([1.4, 0.013])!.cell;
    const { mesh: fine, parents, edges } = refineTriangles(mesh, [marked]);
    expect(parents.filter((parent) => parent === marked).length).toBe(4);
    const areas = new Float64Array(mesh.cellCount);
    fine.cellMeasures().forEach((area, cell) => (areas[parents[cell]] += area));
    mesh.cellMeasures().forEach((area, cell) => expect(areas[cell] / area).toBeCloseTo(1, 10));
    const coarse = rows(mesh.nodes, 2);
    const midpoints = rows(edges, 2).map(([a, b]) => coarse[a].map((x, k) => (x + coarse[b][k]) / 2));
    expect(rows(fine.nodes, 2)).toEqual([...coarse, ...midpoints]);
    mesh = fine;
  }
  // A hanging node would add to the boundary.
  expect(integrate(mesh, mesh.boundary(), () => 1)).toBeCloseTo(8, 12);
  expect(integrate(mesh, mesh.orientOutward('bottom'), () => 1)).toBeCloseTo(3, 12);
  expect(mesh.restrictTo('west').measure()).toBeCloseTo(1.5, 12);
  expect(smallestAngle(mesh)).toBeGreaterThan(smallestAngle(grid) / 2);
});

test('the midpoint of an edge between two nodes of a group does not join it', () => {
  const corner = {
    dimension: 1,
    tag: 1,
    name: 'held',
    blocks: [{ type: 'line2', connectivity: Int32Array.of(2, 0, 0, 1) } as const],
  };
  const { mesh } = refineTriangles(new Mesh({ ...oneCell('tri3'), groups: [corner] }), [0]);
  const nodes = rows(mesh.nodes, 2);
  expect(Array.from(mesh.groupNodes('held'), (node) => nodes[node][0] * nodes[node][1])).toEqual([0, 0, 0, 0, 0]);
});

test('other cells and unknown marks are refused', () => {
  expect(() => refineTriangles(raiseOrder(grid), [0])).toThrow(/has tri6 cells/);
  expect(() => refineTriangles(grid, [8])).toThrow(/0 to 7, and 8 is not one/);
});
