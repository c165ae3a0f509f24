import { expect, test } from '@jest/globals';
import { intervalMesh, Mesh, referenceElement } from '@mor/mesh';
import { Vector3 } from 'three';
import { MESHES, pointsOf } from '../../../packages/surrogate/test/models.js';
import { glyphsOf } from '../src/page/setup/glyphs.js';
import { normalAt, placeOfSite, sitesOn } from '../src/page/setup/sites.js';
import { Curve } from '../src/page/views/curve.js';
import { fansOf, interpolateOn, sectionOf, vertexCount } from '../src/page/views/section.js';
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

test.each([
  // The area of the reference cell's section at x = 0.3.
  ...['tet4', 'tet10'].map((type) => [type, 0.7 ** 2 / 2]),
  ...['hex8', 'hex20', 'hex27'].map((type) => [type, 4]),
  ...['prism6', 'prism15', 'prism18'].map((type) => [type, 2 * 0.7]),
])('a plane through a %s fills its section, and takes a linear field along', (type, area) => {
  const { nodes, nodeCount } = referenceElement(type);
  const mesh = new Mesh({
    dimension: 3,
    nodes,
    blocks: [{ type, connectivity: Int32Array.from(Array(nodeCount).keys()) }],
  });
  const section = sectionOf(mesh, nodes, 0, 0.3);
  const [x, y, z] = [0, 1, 2].map((k) => {
    const out = new Float32Array(vertexCount(section));
    interpolateOn(section, (node) => nodes[3 * node + k], out);
    return out;
  });
  const { triangles } = fansOf(section);
  let sum = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = triangles.subarray(at, at + 3);
    sum += Math.abs((y[b] - y[a]) * (z[c] - z[a]) - (y[c] - y[a]) * (z[b] - z[a])) / 2;
  }
  expect(sum).toBeCloseTo(area, 6);
  expect([Math.min(...x), Math.max(...x)]).toEqual([expect.closeTo(0.3, 6), expect.closeTo(0.3, 6)]);
});

test.each(['tri3', 'quad9', 'tet10'])('on %s cells, the arrows of a pressure push from outside', (type) => {
  const mesh = MESHES[type]();
  const points = pointsOf(mesh);
  const centre = new Vector3(1, 0.5, mesh.dimension === 3 ? 0.5 : 0);
  const placeOf = (node) => new Vector3(...points[node]).sub(centre);
  const sites = sitesOn(mesh.boundary(), mesh.dimension, placeOf);
  const stands = sites.map((site) => ({ place: placeOfSite(site, placeOf), normal: normalAt(site, placeOf) }));
  const arrows = (pressure) => glyphsOf('pressure', [new Float64Array(stands.length).fill(pressure)], stands);
  // An arrow's axis runs from its tip to its tail. A side of the box is 1 or 0.5 from its centre.
  const reach = ({ axis }, i) => axis.dot(stands[i].place) / (Math.abs(axis.x) > 0.5 ? 1 : 0.5);
  expect(stands.length).toBeGreaterThan(3);
  expect(arrows(2).map(reach)).toEqual(stands.map(() => expect.closeTo(1, 12)));
  expect(arrows(-2).map(reach)).toEqual(stands.map(() => expect.closeTo(-1, 12)));
  expect(arrows(0)).toEqual([]);
});
