import { describe, expect, test } from '@jest/globals';
import { boxMesh, intervalMesh, Mesh, raiseOrder, rectangleMesh } from '@mor/mesh';
import { integrate, moved, oneCell, rows } from './helpers.js';

// prettier-ignore
const [SQUARE, BOX] = [[[1, 2], [3, 5]], [[1, 2, 3], [3, 5, 7]]];
const SIDES = ['left', 'right', 'bottom', 'top', 'front', 'back'];

describe.each([
  ['bars', intervalMesh([1, 3], 4), 2, 5, 9],
  ['triangles', rectangleMesh(SQUARE, [2, 3]), 6, 18, 59],
  ['quadrangles', rectangleMesh(SQUARE, [2, 3], { gridType: 'rect' }), 6, 12, 35],
  ['tetrahedra', boxMesh(BOX, [2, 3, 1]), 24, 24, 105],
])('a grid of %s', (_, linear, measure, nodes, quadraticNodes) => {
  test('has the right number of nodes at both orders', () => {
    expect([linear.nodeCount, raiseOrder(linear).nodeCount]).toEqual([nodes, quadraticNodes]);
  });

  test.each([1, 2])('of order %i fills its box, and its sides point outward', (order) => {
    const mesh = order === 1 ? linear : raiseOrder(linear);
    const [low, high] = mesh.bounds();
    expect([low, high]).toEqual(BOX.map((corner) => corner.slice(0, mesh.dimension)));
    expect(mesh.measure()).toBeCloseTo(measure, 12);
    let surface = 0;
    SIDES.slice(0, 2 * mesh.dimension).forEach((name, side) => {
      const [axis, sign] = [side >> 1, side % 2 === 1 ? 1 : -1];
      const area = measure / (high[axis] - low[axis]);
      surface += area;
      for (const blocks of [mesh.group(name).blocks, mesh.orientOutward(name)]) {
        const moment = integrate(mesh, blocks, (x, normal) => x[axis] * normal[axis]);
        expect(moment).toBeCloseTo(sign * area * (sign > 0 ? high : low)[axis], 11);
      }
    });
    expect(integrate(mesh, mesh.boundary(), () => 1)).toBeCloseTo(surface, 11);
  });

  test.each([1e-9, -1, 1e9])('scaled by %d has normals that lead from inside to outside', (scale) => {
    const mesh = moved(linear, (x) => x.map((value) => scale * value));
    const { blocks, inside, outside } = mesh.faces();
    const centres = rows(mesh.centroids(), mesh.dimension);
    let face = 0;
    const check = (x, normal) => {
      const ahead = (cell) => normal.reduce((sum, n, k) => sum + n * (centres[cell][k] - x[k]), 0);
      expect(ahead(inside[face])).toBeLessThan(0);
      if (outside[face] >= 0) expect(ahead(outside[face])).toBeGreaterThan(0);
      return face++;
    };
    integrate(mesh, blocks, check, 0);
    expect(face).toBe(inside.length);
  });
});

describe('periodic grids', () => {
  test.each([1, 2, 3])('a torus %i cells across joins each cell to its true neighbours', (n) => {
    const mesh = rectangleMesh(
      [
        [0, 0],
        [n, n],
      ],
      [n, n],
      { gridType: 'rect', periodic: [true, true] },
    );
    const { blocks, inside, outside } = mesh.faces();
    expect(inside.length).toBe(2 * n * n);
    expect(mesh.boundary()).toEqual([]);
    let face = 0;
    const check = (_, [dx, dy]) => {
      const [i, j] = [inside[face] % n, Math.floor(inside[face] / n)];
      expect(outside[face]).toBe(((i + dx + n) % n) + n * ((j + dy + n) % n));
      return face++;
    };
    integrate(mesh, blocks, check, 0);
    expect(new Set(raiseOrder(mesh).periodic).size).toBe(4 * n * n);
  });

  test('a part keeps the gluing within it', () => {
    const torus = rectangleMesh(SQUARE, [2, 3], { gridType: 'rect', periodic: [true, true] });
    const top = torus.restrictTo({ dimension: 2, tag: 1, name: '', blocks: [], cells: Int32Array.of(4, 5) });
    expect([...top.periodic!]).toEqual([0, 1, 0, 3, 4, 3]);
  });

  test('a cylinder keeps two rims, and a circle none', () => {
    const cylinder = rectangleMesh(SQUARE, [2, 2], { periodic: [true, false] });
    expect(integrate(cylinder, cylinder.boundary(), () => 1)).toBeCloseTo(4, 13);
    const circle = intervalMesh([0, 1], 2, { periodic: true, order: 2 });
    expect(circle.boundary()).toEqual([]);
    expect([...circle.periodic!]).toEqual([0, 1, 0, 3, 4]);
  });
});

test('the centroid of a trapezium is its centre of mass', () => {
  const mesh = oneCell('quad4').withNodes(Float64Array.of(0, 0, 2, 0, 1, 1, 0, 1));
  [7 / 9, 4 / 9].forEach((x, k) => expect(mesh.centroids()[k]).toBeCloseTo(x, 14));
});

describe('groups', () => {
  const grid = rectangleMesh(
    [
      [0, 0],
      [2, 1],
    ],
    [2, 1],
    { gridType: 'rect' },
  );
  const east = { dimension: 2, tag: 1, name: 'east', blocks: [], cells: Int32Array.of(1) };
  const seam = {
    dimension: 1,
    tag: 9,
    name: '',
    blocks: [{ type: 'line2', connectivity: Int32Array.of(4, 1) } as const],
  };
  const mesh = new Mesh({ ...grid, groups: [...grid.groups, east, seam], source: 'Plate.geo' });

  test('are found by name, or by tag and dimension', () => {
    expect([...mesh.groupNodes('east')]).toEqual([1, 2, 4, 5]);
    expect(mesh.group(1, { dimension: 1 }).name).toBe('left');
    expect(mesh.group('1', { dimension: 2 }).name).toBe('east');
  });

  test('given by their blocks learn their cells', () => {
    const { blocks } = mesh.group('east');
    expect([...new Mesh({ ...grid, groups: [{ ...east, blocks, cells: undefined }] }).group(1).cells!]).toEqual([1]);
  });

  test('that are missing, ambiguous or of another kind are explained', () => {
    expect(() => mesh.group('Left', { dimension: 1 })).toThrow(
      'group "Left" is not in Plate.geo.\nIts curve groups are "left" (1), "right" (2), "bottom" (3), "top" (4) and 9. Did you mean "left"?',
    );
    expect(() => mesh.group(1)).toThrow(/ambiguous/);
    expect(() => mesh.group('east', { dimension: 1 })).toThrow(/is a surface group, where a curve group is needed/);
    expect(() => oneCell('tri3').group('wall')).toThrow(/no physical groups/);
  });

  test('between two cells keep their orientation', () => {
    expect([...mesh.orientOutward(9)[0].connectivity]).toEqual([4, 1]);
  });

  test('follow a restriction as far as they lie on it', () => {
    const part = mesh.restrictTo('east');
    expect(part.bounds()).toEqual([
      [1, 0],
      [2, 1],
    ]);
    expect(part.groups.map(({ tag, name }) => name || tag)).toEqual(['right', 'bottom', 'top', 'east', 9]);
    expect(integrate(part, part.orientOutward(9), (_, normal) => normal[0])).toBeCloseTo(-1, 14);
    expect(integrate(part, part.group('top').blocks, ([x]) => x)).toBeCloseTo(1.5, 14);
  });
});

test('arrays that do not fit together are refused', () => {
  const mesh = oneCell('tri3');
  const blocks = (...nodes) => [{ type: 'tri3', connectivity: Int32Array.from(nodes) } as const];
  expect(() => new Mesh({ ...mesh, blocks: blocks(0, 1, 3) })).toThrow(/uses node 3/);
  expect(() => new Mesh({ ...mesh, blocks: blocks(0, 1) })).toThrow(/do not make tri3 cells/);
  expect(() => new Mesh({ ...mesh, blocks: [] })).toThrow(/at least one cell/);
  expect(() => mesh.withNodes(mesh.nodes.with(3, NaN))).toThrow(/Node 1 has the coordinate NaN/);
  expect(() => new Mesh({ ...mesh, blocks: blocks(0, 1, 2, 0, 1, 2, 0, 1, 2) }).faces()).toThrow(/overlap/);
});

test('impossible grids are refused', () => {
  expect(() => intervalMesh([1, 1], 3)).toThrow(/a higher one/);
  expect(() => rectangleMesh(SQUARE, [2, 0.5])).toThrow(/whole number/);
  expect(() => boxMesh(BOX, [1000, 1000, 1000])).toThrow(/6 billion cells, and the limit is 20 million/);
});
