import { describe, expect, test } from '@jest/globals';
import { boxMesh, Mesh, rectangleMesh, writeMsh } from '@mor/mesh';
import { findContacts, findPieces } from '@mor/mesh/internal';
import { loadMesh } from '@mor/mesh/node';
import { integrate, moved, useFolder } from './helpers.js';
import { filled, named, OCC, rectangle } from './parts.js';

const { write } = useFolder('native');
const { PI } = Math;

async function load(script, options = {}, name = 'a.geo') {
  const warnings: string[] = [];
  const mesh = await loadMesh(write(name, script), { size: 0.4, ...options, onWarning: (text) => warnings.push(text) });
  // The coarse curved shapes here have slivers that need mending, which is tested elsewhere.
  return { mesh, warnings: warnings.filter((text) => !text.includes('mended that')) };
}

const measureOf = (mesh, name) => integrate(mesh, mesh.group(name).blocks, () => 1, 4);

const BARS = (from) => `Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {${from}, 0, 0}; Point(4) = {3, 0, 0};
Line(1) = {1, 2}; Line(2) = {3, 4}; Physical Point("rim") = {4}; ${named('Curve')}`;
const TWO = (corner, sides, size = 0.17) =>
  `${rectangle(1, [0, 0], [1, 1])}${rectangle(2, corner, sides, size)}${named('Surface')}`;
const BOXES = (second) => `${OCC}Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {${second}};\n${named('Volume')}`;
const SQUARE = 'Rectangle#{-1, -1, 0, 2, 2}';
const CUBE = 'Box#{-1, -1, -1, 2, 2, 2}';
const TOP = 'Physical Surface("rim") = {6};';

// The measures of the whole, of "a", of "b" and of the group "rim", once the parts are joined.
// prettier-ignore
const FAULTY = [
  ['bars end to end', BARS(1), 'touch', [3, 1, 2, 1]],
  ['bars that overlap', BARS(0.5), 'overlap', [3, 1, 2.5, 1]],
  ['squares with matching meshes', `${TWO([1, 0], [1, 1], 1)}Physical Curve("rim") = {12, 24};`, 'touch', [2, 1, 1, 1]],
  ['squares with other meshes', `${TWO([1, 0], [1, 1])}Physical Curve("rim") = {12, 22};`, 'touch', [2, 1, 1, 2]],
  ['a small square on a large one', `${TWO([0.3, 1], [0.2, 0.2])}Physical Curve("rim") = {13};`, 'touch', [1.04, 1, 0.04, 1]],
  ['squares that share a sliver of a side', `${TWO([1, 0.95], [1, 1], 1)}Physical Curve("rim") = {12};`, 'touch', [2, 1, 1, 1]],
  ['a square inside another', `${TWO([0.3, 0.3], [0.2, 0.2])}Physical Curve("rim") = {21:24};`, 'overlap', [1, 1, 0.04, 0.8]],
  ['a disc in its hole', `${filled('Surface', SQUARE, 'Disk#{0, 0, 0, 0.6}')}Physical Curve("rim") = Boundary{ Surface{2}; };`, 'touch', [4, 4 - 0.36 * PI, 0.36 * PI, 1.2 * PI]],
  ['a chip on a block', BOXES('0.2, 0.2, 1, 0.3, 0.3, 0.01') + TOP, 'touch', [1.0009, 1, 0.0009, 1]],
  ['a block inside another', BOXES('0.2, 0.2, 0.2, 0.5, 0.5, 0.5') + TOP, 'overlap', [1, 1, 0.125, 1]],
  ['a block that sticks out of another', BOXES('0.2, 0.2, 0.5, 0.5, 0.5, 1') + TOP, 'overlap', [1.125, 1, 0.25, 1]],
  ['a pin in its bore', `${filled('Volume', CUBE, 'Cylinder#{0, 0, -1, 0, 0, 2, 0.6}')}Physical Surface("rim") = Boundary{ Volume{2}; };`, 'touch', [8, 8 - 0.72 * PI, 0.72 * PI, 3.12 * PI]],
  ['a ball in its cavity', `${filled('Volume', CUBE, 'Sphere#{0, 0, 0, 0.6}')}Physical Surface("rim") = Boundary{ Volume{2}; };`, 'touch', [8, 8 - 0.288 * PI, 0.288 * PI, 1.44 * PI]],
  ['two copies of a block', BOXES('0, 0, 0, 1, 1, 1') + TOP, 'overlap', [1, 1, 1, 1]],
  ['thin bars that cross', `${OCC}Box(1) = {0, 1, 0, 4, 0.02, 0.02}; Box(2) = {1.13, -1, 0.01, 0.02, 4, 0.02};\n${named('Volume')}${TOP}`, '(touch|overlap)', [0.003196, 0.0016, 0.0016, 0.08]],
  ['squares far from the origin', `${rectangle(1, [1e5, 0], [1, 1])}${rectangle(2, [1e5 + 1, 0.5], [1, 1])}${named('Surface')}Physical Curve("rim") = {12};`, 'touch', [2, 1, 1, 1]],
  ['extruded squares', `${rectangle(1, [0, 0], [1, 1])}${rectangle(2, [1, 0.5], [1, 1])}Extrude {0, 0, 1} { Surface{1, 2}; }\n${named('Volume')}Physical Surface("rim") = {1};`, 'touch', [2, 1, 1, 1]],
] as const;

const isCurved = (name) => /disc|pin|ball/.test(name);

describe.each([1, 2])('at order %i', (order) => {
  // The order matters little to flat contacts, so these take turns.
  test.each(FAULTY.filter(([name], i) => isCurved(name) || i % 2 === order % 2))(
    '%s are named, and glue joins them with their groups',
    async (name, script, kind, expected) => {
      const apart = await load(script, { order });
      expect(apart.warnings).toEqual([
        expect.stringMatching(`a.geo: "a" \\(1\\) and "b" \\(2\\) ${kind} near \\(.*glue`),
      ]);
      expect(findPieces(apart.mesh).map(({ groups }) => groups.map(({ name }) => name))).toEqual([['a'], ['b']]);

      const { mesh, warnings } = await load(script, { order, glue: true });
      expect([findPieces(mesh).length, findContacts(mesh), mesh.order, warnings]).toEqual([1, [], order, []]);
      // Straight faces of a quarter of the radius cut a tenth off a ball.
      const tolerance = isCurved(name) ? [0.15, 2e-3][order - 1] : 1e-9;
      const measures = [mesh.measure(), ...['a', 'b', 'rim'].map((group) => measureOf(mesh, group))];
      measures.forEach((measure, i) => expect(Math.abs(measure / expected[i] - 1)).toBeLessThan(tolerance));
    },
  );

  test.each([
    ['bars with a gap', BARS(1.01), 2],
    ['squares a thousandth apart', TWO([1.001, 0], [1, 1]), 2],
    [
      'a pin with play',
      filled('Volume', CUBE, 'Cylinder#{0, 0, -1, 0, 0, 2, 0.6}', 'Cylinder#{0, 0, -1, 0, 0, 2, 0.55}'),
      2,
    ],
    ['joined blocks', `${BOXES('0, 0, 1, 1, 1, 1')}Coherence;`, 1],
    ['a torus', `${OCC}Torus(1) = {0, 0, 0, 1, 0.6};`, 1],
    [
      'a sharp notch',
      `Point(1) = {0, 0, 0}; Point(2) = {1, 0.001, 0}; Point(3) = {1, 1, 0}; Point(4) = {-1, 0, 0}; Point(5) = {1, -1, 0}; Point(6) = {1, -0.001, 0};
For i In {1:6}\nLine(i) = {i, i % 6 + 1};\nEndFor\nCurve Loop(1) = {1:6}; Plane Surface(1) = {1};`,
      1,
    ],
  ])('%s draw no warning, and glue leaves them', async (_, script, pieces) => {
    const { mesh, warnings } = await load(script, { order });
    expect([warnings, findContacts(mesh), findPieces(mesh).length]).toEqual([[], [], pieces]);
    expect((await load(script, { order, glue: true })).mesh.nodes).toEqual(mesh.nodes);
  });
});

test('glue = false silences the warning', async () => {
  const { mesh, warnings } = await load(BARS(1), { glue: false });
  expect([warnings, findPieces(mesh).length]).toEqual([[], 2]);
});

test.each([
  [`${TWO([1, 1], [1, 1])}Coherence;`, 'joined only at the point (1, 1)'],
  [`${BOXES('1, 1, 1, 1, 1, 1')}Coherence;`, 'joined only at the point (1, 1, 1)'],
  [`${BOXES('1, 1, 0, 1, 1, 1')}Coherence;`, 'joined only along an edge, through (1, 1, '],
])('a hinge is named: %#', async (script, words) => {
  expect((await load(script)).warnings).toEqual([expect.stringContaining(`"a" (1) and "b" (2) are ${words}`)]);
});

/** Two squares that share the lower half of a side. The upper half is there twice. */
const HALF_JOINED = `Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {2, 1, 0};
Point(5) = {1, 1, 0}; Point(6) = {1, 1, 0}; Point(7) = {0, 1, 0}; Point(8) = {1, 0.5, 0};
Line(1) = {1, 2}; Line(2) = {2, 8}; Line(3) = {8, 6}; Line(4) = {6, 7}; Line(5) = {7, 1};
Line(6) = {2, 3}; Line(7) = {3, 4}; Line(8) = {4, 5}; Line(9) = {5, 8};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Curve Loop(2) = {6:9, -2}; Plane Surface(2) = {2};
`;

test('parts joined over half of their contact are named, but a crack within a part is not', async () => {
  const { warnings } = await load(HALF_JOINED + named('Surface'));
  expect(warnings).toEqual([expect.stringMatching(/touch near \(1, 0\.[5-9]\d*\), and are joined only elsewhere/)]);
  const cracked = await load(`${HALF_JOINED}Physical Surface("body") = {1, 2};`);
  expect([cracked.warnings, findContacts(cracked.mesh).map(({ kind }) => kind)]).toEqual([[], ['crack']]);
});

test('glue closes a gap that a CAD export left', async () => {
  const { mesh } = await load(BOXES('0.2, 0.2, 1.000002, 0.5, 0.5, 0.5'), { glue: true });
  expect([findPieces(mesh).length, measureOf(mesh, 'b')]).toEqual([1, expect.closeTo(0.125, 5)]);
});

test('regions that overlap from a common edge are refused, and glue joins them', async () => {
  const script = `${rectangle(1, [0, 0], [1, 1])}Point(5) = {0.5, 0.5, 0}; Line(5) = {12, 5}; Line(6) = {5, 11};
Curve Loop(2) = {11, 5, 6}; Plane Surface(2) = {2}; ${named('Surface')}`;
  await expect(load(script)).rejects.toThrow(/two cells overlap at the face near \(0.\d+, 0\)/);
  const { mesh } = await load(script, { glue: true });
  expect([mesh.measure(), measureOf(mesh, 'b')]).toEqual([expect.closeTo(1, 12), expect.closeTo(0.25, 12)]);
});

test('many like contacts are told once', async () => {
  const fins = `${OCC}Rectangle(1) = {0, 0, 0, 4, 1};\nFor i In {2:5}\nRectangle(i) = {i - 1.7, 1, 0, 0.2, 2};\nEndFor
Physical Surface("base") = {1}; Physical Surface("fins") = {2:5};`;
  const { warnings } = await load(fins);
  expect(warnings).toEqual([
    expect.stringMatching(/a.geo: "base" .1. and "fins" .2. touch near [^;]*, and there are 3 more/),
  ]);
});

test('glue leaves out what was in no group', async () => {
  const script = `${OCC}Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0.5, 0, 1, 1}; Rectangle(3) = {-1, 0, 0, 1.5, 1};\n${named('Surface')}`;
  const { mesh, warnings } = await load(script, { glue: true });
  expect([mesh.measure(), measureOf(mesh, 'a')]).toEqual([expect.closeTo(2, 12), expect.closeTo(1, 12)]);
  expect(warnings).toEqual([expect.stringContaining('surface 3')]);
});

describe('in a .msh file', () => {
  /** A grid and a moved grid, as the groups "a" and "b". */
  function pair(first, other, shift) {
    const second = moved(other, ([x, ...rest]) => [x + shift, ...rest]);
    const cells = second.blocks[0].connectivity.map((node) => node + first.nodeCount);
    const blocks = [first.blocks[0], { ...second.blocks[0], connectivity: cells }];
    const { dimension } = first;
    const groups = blocks.map((block, i) => ({ dimension, tag: i + 1, name: 'ab'[i], blocks: [block] }));
    return writeMsh(new Mesh({ dimension, nodes: Float64Array.of(...first.nodes, ...second.nodes), blocks, groups }));
  }
  // prettier-ignore
  const [square, cube] = [(n) => rectangleMesh([[0, 0], [1, 1]], [n, n], { gridType: 'rect' }), (n) => boxMesh([[0, 0, 0], [1, 1, 1]], [n, n, n])];

  test.each([
    [square, 1, 7 * 4],
    [square, 2, 13 * 7],
    [cube, 1, 7 * 4 * 4],
  ])('glue joins nodes that coincide up to rounding: %#', async (grid, order, nodes) => {
    const file = pair(grid(3), grid(3), 1 + 1e-7);
    expect((await load(file, { size: undefined }, 'a.msh')).warnings).toEqual([expect.stringContaining('touch')]);
    const { mesh } = await load(file, { order, glue: true }, 'a.msh');
    expect([mesh.nodeCount, findPieces(mesh).length]).toEqual([nodes, 1]);
    expect(measureOf(mesh, 'b')).toBeCloseTo(1, 6);
  });

  test.each([
    [square(2), square(4), 1, 'touch'],
    [cube(2), cube(3), 1, 'touch'],
    [square(2), square(2), 0.5, 'overlap'],
  ])('glue says that it cannot join meshes that do not match: %#', async (first, second, shift, kind) => {
    await expect(load(pair(first, second, shift), { glue: true }, 'a.msh')).rejects.toThrow(
      new RegExp(`a.msh: glue could not join its parts: "a" .1. and "b" .2. ${kind} near .* Give the geometry`),
    );
  });
});
