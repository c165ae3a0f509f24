import { expect, test } from '@jest/globals';
import { intervalMesh, Mesh } from '@mor/mesh';
import { MESHES, pointsOf } from '../../../packages/surrogate/test/models.js';
import { Curve } from '../src/page/views/curve.js';
import { surfaceOf } from '../src/page/views/surface.js';

const distance = (a, b) => Math.hypot(...a.map((x, k) => x - b[k]));
function heron(a, b, c) {
  const sides = [distance(a, b), distance(b, c), distance(c, a)];
  const half = (sides[0] + sides[1] + sides[2]) / 2;
  return Math.sqrt(sides.reduce((product, side) => product * (half - side), half));
}

test.each(Object.keys(MESHES).filter((type) => !type.startsWith('line')))(
  'the surface of %s cells is whole',
  (type) => {
    const mesh = MESHES[type]();
    const { nodes, triangles, outline } = surfaceOf(mesh);
    const points = pointsOf(mesh);
    const total = (indices, measure) => {
      let sum = 0;
      for (let at = 0; at < indices.length; at += measure.length) {
        sum += measure(...Array.from(indices.subarray(at, at + measure.length), (vertex) => points[nodes[vertex]]));
      }
      return sum;
    };
    // A 2 × 1 rectangle, or a 2 × 1 × 1 box.
    expect(total(triangles, heron)).toBeCloseTo(mesh.dimension === 2 ? 2 : 10, 12);
    expect(total(outline, distance)).toBeCloseTo(mesh.dimension === 2 ? 6 : 16, 12);
    expect(new Set(triangles).size).toBe(nodes.length);
  },
);

test('a curve runs from left to right through the parabolas of its cells', () => {
  const forward = intervalMesh([0, 3], 3, { order: 2 });
  const mesh = forward.withNodes(forward.nodes.map((x) => -x));
  const curve = new Curve(mesh, mesh.nodeCount);
  const y = curve.trace(mesh.nodes.map((x) => x * x));
  expect(curve.x.length).toBeGreaterThan(100);
  expect(curve.x.every((x, i) => i === 0 || x > curve.x[i - 1])).toBe(true);
  expect(Math.max(...curve.x.map((x, i) => Math.abs(y[i] - x * x)))).toBeLessThan(1e-14);
});

test('a curve does not bridge the space between two bars', () => {
  const blocks = [{ type: 'line2', connectivity: Int32Array.of(0, 1, 2, 3) }];
  const curve = new Curve(new Mesh({ dimension: 1, nodes: Float64Array.of(0, 1, 2, 3), blocks }), 4);
  const gap = curve.x.findIndex(Number.isNaN);
  expect([curve.x[gap - 1], curve.x[gap + 1]]).toEqual([1, 2]);
});
