import { expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { interpolateField, Mesh, raiseOrder, readMsh, referenceElement, writeMsh } from '@mor/mesh';
import { elevate, findContacts, findTangle, findWorstCell } from '@mor/mesh/internal';
import { loadMesh } from '@mor/mesh/node';
import { glueNodes } from '../src/glue/glue-nodes.js';
import { bisect } from '../src/refine/bisect.js';
import { bytes, integrate, moved, oneCell, rows, useFolder } from './helpers.js';
import { distorted, solidCube, SOLIDS } from './solids.js';

const { write } = useFolder('native');

function beside(mesh, other) {
  const shifted = other.blocks.map(({ type, connectivity }) => ({
    type,
    connectivity: connectivity.map((node) => node + mesh.nodeCount),
  }));
  const nodes = Float64Array.of(...mesh.nodes, ...other.nodes.map((x, at) => x + +(at % 3 === 0)));
  return new Mesh({ dimension: 3, nodes, blocks: [...mesh.blocks, ...shifted] });
}

test.each(SOLIDS)('a distorted cube of %s is closed, sound, and found at every point', (kinds) => {
  const mesh = readMsh(bytes(writeMsh(distorted(solidCube(kinds, 2)))));
  expect(mesh.measure()).toBeCloseTo(1, 13);
  expect(integrate(mesh, mesh.boundary(), () => 1)).toBeCloseTo(6, 13);
  expect(integrate(mesh, mesh.orientOutward('back'), (_, normal) => normal[2])).toBeCloseTo(1, 13);
  expect([findTangle(mesh), findContacts(mesh)]).toEqual([undefined, []]);
  const random = new Random(1);
  const points = Float64Array.from({ length: 150 }, () => Math.min(1, random.uniform(0, 1.2)));
  interpolateField(mesh, mesh.nodes, 3, points).forEach((x, at) => expect(x).toBeCloseTo(points[at], 10));
});

test.each(['hex8', 'hex20+prism15', 'prism18', 'prism15+tet10'])(
  'one order up, %s has the nodes of a lattice',
  (kinds) => {
    const mesh = solidCube(kinds, 2);
    const richer = elevate(mesh);
    const divisions = 2 * (mesh.order + 1);
    const places = rows(richer.nodes, 3).map((x) => x.map((value) => (value * divisions).toFixed(9)).join());
    expect([places.length, new Set(places).size]).toEqual([(divisions + 1) ** 3, (divisions + 1) ** 3]);
    expect(distorted(richer).measure()).toBeCloseTo(1, 12);
    expect(richer.groupNodes('back').length).toBe((divisions + 1) ** 2);
  },
);

test.each([raiseOrder, elevate])(
  'a node set gains the nodes of the faces and edges that it has whole (%#)',
  (raise) => {
    const mesh = solidCube('hex8', 1);
    // The face z = 0, and the edge up from the origin.
    const blocks = [{ type: 'point', connectivity: Int32Array.of(0, 1, 2, 3, 4) }];
    const raised = raise(
      new Mesh({ ...mesh, groups: [{ dimension: 0, tag: 1, name: 'set', blocks, isNodeSet: true }] }),
    );
    const wanted = rows(raised.nodes, 3).flatMap(([x, y, z], node) => (z === 0 || x + y === 0 ? node : []));
    expect([...raised.groupNodes('set')]).toEqual(wanted);
    expect(wanted).toHaveLength(11);
  },
);

test('a periodic mesh keeps its glue at the centres of faces', () => {
  const mesh = solidCube('hex8+prism6', 2);
  const periodic = Int32Array.from(rows(mesh.nodes, 3), ([, , z], node) => (z === 1 ? node - 18 : node));
  const raised = raiseOrder(new Mesh({ ...mesh, periodic }));
  expect(new Set(raised.periodic).size).toBe(5 * 5 * 4);
  expect(integrate(raised, raised.boundary(), () => 1)).toBeCloseTo(4, 13);
});

test('cubes side by side touch until they are glued, and 8-node faces do not join 9-node ones', () => {
  const apart = beside(solidCube('hex20+prism15', 2), solidCube('hex20', 2));
  expect(findContacts(apart).map(({ kind }) => kind)).toEqual(['touch']);
  const { mesh } = glueNodes(apart);
  expect(integrate(mesh, mesh.boundary(), () => 1)).toBeCloseTo(10, 13);
  expect(() => glueNodes(beside(solidCube('hex20', 1), solidCube('hex27', 1)))).toThrow(
    /9 nodes in one of its cells and 8/,
  );
});

test('tetrahedra do not join a quadrangle', () => {
  const [hexahedron, tetrahedra] = [solidCube('hex8', 1), solidCube('prism6+tet4', 1)];
  expect(() => glueNodes(beside(hexahedron, tetrahedra))).toThrow(/near \(1, 0.5, 0.5\) is a quadrangle on one side/);
});

test.each([1, 2])('bisection at order %i keeps a node set whole', (order) => {
  const linear = solidCube('prism6+tet4', 1);
  const mesh = order === 1 ? linear : raiseOrder(linear);
  const wanted = ({ nodes }) => rows(nodes, 3).flatMap(([x, y, z], node) => (z === 0 || x + y === 0 ? node : []));
  const blocks = [{ type: 'point', connectivity: Int32Array.from(wanted(mesh)) }];
  const groups = [{ dimension: 0, tag: 1, name: 'set', blocks, isNodeSet: true }];
  const finer = bisect(new Mesh({ ...mesh, groups }), new Int32Array(6).fill(3));
  expect([...finer.groupNodes('set')]).toEqual(wanted(finer));
  expect(wanted(finer).length).toBeGreaterThan(wanted(mesh).length);
});

test('a cube and a regular prism have quality 1, and a corner pushed in is found', () => {
  const prism = moved(oneCell('prism18'), ([r, s, t]) => [2 * r + s, Math.sqrt(3) * s, t]);
  for (const mesh of [oneCell('hex20'), prism]) expect(findWorstCell(mesh).quality).toBeCloseTo(1, 12);
  const dented = (type) => moved(oneCell(type), (x) => (x.every((value) => value === 1) ? [0.1, 0.1, 0.1] : x));
  expect(['hex8', 'hex27'].map((type) => findTangle(dented(type))?.kind)).toEqual(['concave', 'folded']);
});

test.each([
  [1, 0, ['hex8', 'prism6']],
  [2, 0, ['hex27', 'prism18']],
  [2, 1, ['hex20', 'prism15']],
  [3, 0, ['hex64', 'prism40']],
])('Gmsh numbers the nodes as we do at order %i (incomplete: %i)', async (order, incomplete, types) => {
  const path = write(
    'bar.geo',
    `Point(1) = {0, 0, 0}; Mesh.SecondOrderIncomplete = ${incomplete};
Extrude {1, 0, 0} { Point{1}; Layers{1}; }
a[] = Extrude {0, 1, 0} { Curve{1}; Layers{1}; Recombine; };
b[] = Extrude {0, 1, 0} { Curve{a[0]}; Layers{1}; };
Extrude {0, 0, 3} { Surface{a[1], b[1]}; Layers{2}; Recombine; }`,
  );
  const mesh = await loadMesh(path, { order, guide: order === 3 });
  expect(mesh.blocks.map(({ type }) => type).sort()).toEqual(types);
  const points = rows(mesh.nodes, 3);
  for (const { type, connectivity } of mesh.blocks) {
    const { nodes, nodeCount, vertexCount } = referenceElement(type);
    const weights = new Float64Array(vertexCount);
    for (const cell of rows(connectivity, nodeCount)) {
      rows(nodes, 3).forEach((xi, a) => {
        referenceElement(vertexCount === 8 ? 'hex8' : 'prism6').shape(xi, weights);
        for (const k of [0, 1, 2])
          expect(points[cell[a]][k]).toBeCloseTo(
            weights.reduce((sum, w, v) => sum + w * points[cell[v]][k], 0),
            9,
          );
      });
    }
  }
});
