import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { boxMesh, CellValues, Mesh, rectangleMesh, referenceElement } from '@mor/mesh';
import fc from 'fast-check';
import {
  CircleDomain,
  CylindricalDomain,
  discretizeDomain,
  LineDomain,
  MeshDomain,
  PolygonalDomain,
  RectDomain,
  TorusDomain,
} from '../../src/problems/index.js';

// prettier-ignore
const [SQUARE, WIDE, HOLE] = [
  [[0, 0], [1, 0], [1, 1], [0, 1]],
  [[0, 0], [2, 1]],
  [[0.25, 0.25], [0.75, 0.25], [0.75, 0.5], [0.25, 0.5]],
];

/** The measure of the boundary of each type. */
function measures({ mesh, boundary }) {
  const measure = (block) => {
    const values = new CellValues(mesh, block, referenceElement(block.type).quadrature(2));
    let sum = 0;
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      sum += values.weights.reduce((a, b) => a + b);
    }
    return sum;
  };
  const totals = Object.entries(boundary).map(([type, blocks]) => [type, blocks.reduce((s, b) => s + measure(b), 0)]);
  return Object.fromEntries(totals.filter(([, sum]) => sum > 0).map(([type, sum]) => [type, +sum.toPrecision(12)]));
}

function quality({ nodes, blocks: [{ connectivity }] }) {
  let [smallestAngle, largestAngle, longestEdge] = [180, 0, 0];
  for (let i = 0; i < connectivity.length; i++) {
    const [p, q, r] = [0, 1, 2].map((k) => 2 * connectivity[i - (i % 3) + ((i + k) % 3)]);
    const [ax, ay, bx, by] = [q, q + 1, r, r + 1].map((at, k) => nodes[at] - nodes[p + (k % 2)]);
    const angle = (Math.atan2(ax * by - ay * bx, ax * bx + ay * by) * 180) / Math.PI;
    smallestAngle = Math.min(smallestAngle, angle);
    largestAngle = Math.max(largestAngle, angle);
    longestEdge = Math.max(longestEdge, Math.hypot(ax, ay));
  }
  return { smallestAngle, largestAngle, longestEdge };
}

describe('lines and rectangles', () => {
  test.each([
    [new LineDomain(), 1 / 10, undefined, 11],
    [new LineDomain(), 1 / 49, undefined, 51],
    [new RectDomain(), 1 / 10, 'tria', 221],
    [new RectDomain(), 1 / 10, 'rect', 256],
    [new RectDomain(WIDE), 1 / 4, 'tria', 77],
    [new RectDomain(WIDE), 1 / 4, 'rect', 91],
  ])('a diameter gives as many nodes as in pyMOR (%#)', (domain, diameter, gridType, nodes) => {
    expect(discretizeDomain(domain, { diameter, gridType }).mesh.nodeCount).toBe(nodes);
  });

  test.each([1, 2])('sides have their types at order %i, and glued sides have none', (order) => {
    const of = (domain) => measures(discretizeDomain(domain, { cells: 3, order }));
    expect(of(new RectDomain(WIDE, { right: 'neumann', top: 'robin' }))).toEqual({
      dirichlet: 3,
      neumann: 1,
      robin: 2,
    });
    expect(of(new CylindricalDomain(WIDE, { top: 'neumann' }))).toEqual({ dirichlet: 2, neumann: 2 });
    expect(of(new LineDomain([0, 2], { right: 'outflow' }))).toEqual({ dirichlet: 1, outflow: 1 });
    expect(of(new TorusDomain(WIDE))).toEqual({});
    expect(of(new CircleDomain())).toEqual({});
    expect(discretizeDomain(new TorusDomain(), { cells: 3, order }).mesh.order).toBe(order);
  });

  test.each([
    [() => new RectDomain(WIDE, { rigth: 'neumann' }), /no side "rigth".*Did you mean "right"/],
    [() => new RectDomain(WIDE, { top: 'Neuman' }), /Did you mean "neumann"/],
    [() => new CylindricalDomain(WIDE, { left: 'neumann' }), /It takes bottom, top/],
    [() => new RectDomain([0, 1]), /lower left and upper right/],
    [() => new LineDomain([1, 0]), /low < high/],
    [() => discretizeDomain(new RectDomain(), { diameter: 0 }), /positive/],
    [() => discretizeDomain(new RectDomain(), { diameter: 1e-5 }), /limit/],
    [() => discretizeDomain(new RectDomain(), { diameter: 0.1, cells: 4 }), /not both/],
    [() => discretizeDomain(new RectDomain(), { cells: [4] }), /2 axes/],
    [() => discretizeDomain(new LineDomain(), { cells: 2.5 }), /whole number/],
  ])('mistakes are named (%#)', (action, message) => {
    expect(action).toThrow(InputError);
    expect(action).toThrow(message);
  });
});

describe('PolygonalDomain', () => {
  test.each([1e-9, 1, 1e9])('triangles fill a square with a hole, and are small and well shaped, at scale %d', (s) => {
    const scale = (ring) => ring.map((point) => point.map((x) => x * s));
    const domain = new PolygonalDomain(scale(SQUARE), { holes: [scale(HOLE)] });
    const { mesh } = discretizeDomain(domain, { diameter: 0.06 * s });
    expect(mesh.measure() / s ** 2).toBeCloseTo(0.875, 12);
    expect(quality(mesh).smallestAngle).toBeGreaterThanOrEqual(25);
    expect(quality(mesh).longestEdge).toBeLessThanOrEqual(0.06 * s);
    // Euler's formula for a region with one hole.
    expect(mesh.nodeCount - mesh.faces().inside.length + mesh.cellCount).toBe(0);
    // At most twice as many as equilateral triangles of that size would take.
    expect(mesh.cellCount).toBeLessThan((2 * 0.875) / ((Math.sqrt(3) / 4) * 0.06 ** 2));
  });

  test.each([1, 2])('edges have their types at order %i, whichever way the corners run', (order) => {
    for (const outline of [SQUARE, SQUARE.toReversed(), [...SQUARE, SQUARE[0]]]) {
      const domain = new PolygonalDomain(outline, { holes: [HOLE], boundaryTypes: { 1: 'neumann', 5: 'robin' } });
      const discrete = discretizeDomain(domain, { diameter: 0.2, order });
      expect(measures(discrete)).toEqual({ dirichlet: 4.25, neumann: 1, robin: 0.25 });
      expect(discrete.mesh.order).toBe(order);
    }
  });

  test('any star is filled, however sharp its points, with no angle near 180°', () => {
    const ray = fc.tuple(fc.integer({ min: 0, max: 98 }), fc.integer({ min: 1, max: 100 }));
    const property = fc.property(fc.array(ray, { minLength: 5, maxLength: 20 }), (rays) => {
      const points = rays.map(([turn, radius], i) => {
        const angle = (2 * Math.PI * (i + turn / 100)) / rays.length;
        return [radius * Math.cos(angle), radius * Math.sin(angle)];
      });
      const area = points.reduce((sum, [x, y], i) => sum + (points.at(i - 1)[0] * y - points.at(i - 1)[1] * x) / 2, 0);
      const { mesh } = discretizeDomain(new PolygonalDomain(points), { diameter: 20 });
      expect(mesh.measure() / area).toBeCloseTo(1, 10);
      const { smallestAngle, largestAngle, longestEdge } = quality(mesh);
      expect(smallestAngle).toBeGreaterThan(0);
      // Two angles of 25° leave 130°.
      expect(largestAngle).toBeLessThanOrEqual(130);
      expect(longestEdge).toBeLessThanOrEqual(20);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  // prettier-ignore
  test.each([
    [[[0, 0], [1, 1], [1, 0], [0, 1]], {}, /Edges 0 and 2 .* cross/],
    [[[0, 0], [1, 1], [2, 2]], {}, /no area/],
    [[[0, 0], [1, 0], [1, 0], [0, 1]], {}, /twice in a row/],
    [[[0, 0], [1, NaN], [0, 1]], {}, /three points/],
    [HOLE, { holes: [SQUARE] }, /holes\[0\] must lie inside/],
    [SQUARE, { holes: [[[0.5, 0], [0.6, 0.5], [0.4, 0.5]]] }, /cross or touch/],
    [SQUARE, { boundaryTypes: { 4: 'neumann' } }, /numbered 0 to 3/],
  ])('mistakes are named (%#)', (points, options, message) => {
    expect(() => new PolygonalDomain(points, options)).toThrow(message);
  });

  test('a diameter that would fill the memory is refused at once', () => {
    expect(() => discretizeDomain(new PolygonalDomain(SQUARE), { diameter: 1e-5 })).toThrow(/limit/);
  });
});

describe('MeshDomain', () => {
  const mesh = rectangleMesh(WIDE, [4, 2]);

  test.each([1, 2])('groups go by name or tag, and the rest has one type, at order %i', (order) => {
    const domain = new MeshDomain(
      mesh,
      { left: 'robin', [mesh.group('top').tag]: 'dirichlet' },
      { otherwise: 'neumann' },
    );
    expect(measures(discretizeDomain(domain, { order }))).toEqual({ robin: 1, dirichlet: 2, neumann: 3 });
  });

  test('in three dimensions the rest is Dirichlet too', () => {
    const box = boxMesh([[0, 0, 0], [1, 2, 3]], [2, 2, 2]); // prettier-ignore
    expect(measures(discretizeDomain(new MeshDomain(box, { left: 'neumann' })))).toEqual({ neumann: 6, dirichlet: 16 });
  });

  test('a facet in two groups counts once, unless their types disagree', () => {
    const twice = new Mesh({ ...mesh, groups: [...mesh.groups, { ...mesh.group('left'), name: 'inlet', tag: 99 }] });
    const of = (inlet) => discretizeDomain(new MeshDomain(twice, { left: 'neumann', inlet }));
    expect(measures(of('neumann'))).toEqual({ neumann: 1, dirichlet: 5 });
    expect(() => of('robin')).toThrow(/"left" \(neumann\) and "inlet" \(robin\) share facets/);
  });

  test('mistakes are named', () => {
    expect(() => new MeshDomain(mesh, { Left: 'neumann' })).toThrow(/Did you mean "left"/);
    expect(() => discretizeDomain(new MeshDomain(mesh), { diameter: 0.1 })).toThrow(/has its cells already/);
  });
});
