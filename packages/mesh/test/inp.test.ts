import { describe, expect, test } from '@jest/globals';
import { referenceElement } from '@mor/mesh';
import { loadMesh } from '@mor/mesh/node';
import { execFileSync } from 'node:child_process';
import { ASSEMBLY, BAR, open, pointsOfGroup } from './files.js';
import { GMSH, integrate, plate, rows, useFolder } from './helpers.js';

const space = useFolder('native');
const read = (text, more = {}) => open({ 'jobs/a.inp': text, ...more });
const groupsOf = ({ groups }) => groups.map(({ name, dimension }) => `${name.toLowerCase()} ${dimension}`);
const area = (mesh, name) => integrate(mesh, mesh.group(name, { dimension: mesh.dimension - 1 }).blocks, () => 1);
const nodeLines = (points) => points.map((x, i) => `${i + 1}, ${x.join(', ')}`).join('\n');
const oneElement = (type, points, nodes = points.map((_, i) => i + 1)) =>
  `*NODE\n${nodeLines(points)}\n*ELEMENT, TYPE=${type}\n1, ${nodes.join(', ')}\n`;
const withMiddles = (points, edges) => [
  ...points,
  ...edges.split(' ').map(([i, j]) => points[i - 1].map((x, k) => (x + points[j - 1][k]) / 2)),
];

// The corners, edges and faces of the Abaqus Analysis User's Guide, "Three-dimensional solid element library".
// prettier-ignore
const [TET, WEDGE, BRICK] = [
  [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
  [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]],
  [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]],
];
const BRICK20 = withMiddles(BRICK, '12 23 34 41 56 67 78 85 15 26 37 48');

test.each([
  ['C3D10', withMiddles(TET, '12 23 31 14 24 34'), '123 142 243 341', 1 / 6],
  ['C3D15', withMiddles(WEDGE, '12 23 31 45 56 64 14 25 36'), '123 465 1254 2365 3146', 1 / 2],
  ['C3D20R', BRICK20, '1234 5876 1562 2673 3784 4851', 1],
  ['CPE8', withMiddles(BRICK.slice(0, 4), '12 23 34 41'), '12 23 34 41', 1],
])('%s has its nodes and its faces where the manual puts them', async (type, points, faces, measure) => {
  const surfaces = faces.split(' ').map((_, f) => `*SURFACE, NAME=F${f + 1}\n1, S${f + 1}\n`);
  const { mesh } = await read(oneElement(type, points) + surfaces.join(''));
  expect(mesh.measure()).toBeCloseTo(measure, 14);
  faces.split(' ').forEach((corners, f) => {
    const [{ type, connectivity }] = mesh.group(`F${f + 1}`).blocks;
    const found = [...connectivity.subarray(0, referenceElement(type).vertexCount)].map((node) => node + 1);
    expect(found.sort()).toEqual([...corners].map(Number).sort());
  });
});

describe('sets', () => {
  test('element sets, surfaces and node sets become groups', async () => {
    const { mesh, warnings, notes } = await read(BAR);
    expect(groupsOf(mesh)).toEqual(['near 3', 'far 3', 'tip 2', 'all 2', 'all 0', 'wall 2']);
    expect(['Tip', 'Wall', 'All'].map((name) => area(mesh, name).toFixed(12))).toEqual(
      [1, 1, 10].map((a) => a.toFixed(12)),
    );
    expect(pointsOfGroup(mesh, 'Tip').map(([x]) => x)).toEqual([2, 2, 2, 2]);
    expect(warnings).toEqual([]);
    expect(notes).toEqual([expect.stringMatching(/^jobs\/a.inp: only its mesh and its sets are read. Materials/)]);
  });

  test('a node set keeps its nodes where facets miss some', async () => {
    const { mesh } = await read(
      `${BAR}*NSET, NSET=Edge\n20, 30\n*NSET, NSET=Both\nwall, EDGE\n*NSET, NSET=Cut\n2, 3, 6, 7`,
    );
    expect(groupsOf(mesh).slice(6)).toEqual(['edge 0', 'both 2', 'both 0', 'cut 0']);
    expect(pointsOfGroup(mesh, 'Both', 0)).toHaveLength(6);
  });

  test('sets grow, take ranges with gaps, and come from elements', async () => {
    const more = '*ELSET, ELSET=near, GENERATE\n2, 2000000000\n*NSET, NSET=Box, ELSET=Far\n*SURFACE, NAME=Skin\nFar,';
    const { mesh } = await read(BAR + more);
    expect([...mesh.group('Near').cells]).toEqual([0, 1]);
    for (const name of ['Box', 'Skin']) expect(area(mesh, name)).toBeCloseTo(5, 13);
  });

  test('instances are moved and then turned, and have their own sets', async () => {
    const { mesh } = await read(ASSEMBLY);
    expect(mesh.measure()).toBeCloseTo(4, 13);
    // prettier-ignore
    expect(pointsOfGroup(mesh, 'End')).toEqual([[5, 2, 0], [4, 2, 0], [5, 2, 1], [4, 2, 1]]);
    expect(pointsOfGroup(mesh, 'Bar-2.Tip')).toEqual(pointsOfGroup(mesh, 'End'));
    expect([...mesh.group('Bar-2').cells]).toEqual([2, 3]);
    expect(integrate(mesh, mesh.group('Tops').blocks, ([x], normal) => x * normal[2])).toBeCloseTo(0.5 + 4.5, 13);
    expect(groupsOf(mesh).filter((group) => /end|tops/.test(group))).toEqual(['end (elements) 3', 'tops 2', 'end 2']);
  });
});

test.each([
  ['in lower case', BAR.toLowerCase()],
  ['with Windows line ends and a byte-order mark', `\uFEFF${BAR.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', new Uint8Array(Buffer.from(`\uFEFF${BAR}`, 'utf16le'))],
  ['with blanks, tabs and empty lines', BAR.replaceAll(',', ' ,\t').replaceAll('=', ' = ').replaceAll('\n', ' \n\n ')],
  ["with Fortran's numbers and empty fields", BAR.replaceAll('2.0', '.2D+1').replace('1, 0, 0, 0', '1, , ')],
  ['with a keyword line that goes on', BAR.replace('C3D8, ', 'C3D8,\n ').replace('=Wall', '=Wall,')],
  ['with its nodes last', BAR.slice(BAR.indexOf('*ELEMENT')) + BAR.slice(0, BAR.indexOf('*ELEMENT'))],
  ['as one part without an assembly', `*PART, NAME=P\n${BAR}*END PART`],
  [
    'with a step that prints nodes',
    `${BAR}*SYSTEM\n*STEP\n*NODE PRINT, NSET=All\nU\n*INCLUDE, INPUT=lost.inp\n*END STEP`,
  ],
])('a deck %s is the same', async (_, text) => {
  const [{ mesh: plain }, { mesh }] = await Promise.all([read(BAR), read(text)]);
  expect([mesh.nodes, mesh.blocks, groupsOf(mesh)]).toEqual([plain.nodes, plain.blocks, groupsOf(plain)]);
});

test('files are included anywhere, from beside the deck or beside each other, and errors name them', async () => {
  const [head, tail] = BAR.split('** The second cube\n');
  const files = { 'jobs/mesh/first.inp': `${head}*include, input="the rest.inp"`, 'jobs/mesh/the rest.inp': tail };
  const deck = '*INCLUDE, INPUT=.\\mesh\\first.inp\n';
  expect((await read(deck, files)).mesh.measure()).toBeCloseTo(2, 13);
  const damaged = { ...files, 'jobs/mesh/the rest.inp': tail.replace('30, 2.0', '30, 2.O') };
  await expect(read(deck, damaged)).rejects.toThrow('jobs/mesh/the rest.inp:2: expected a number, but found "2.O"');
});

test.each([
  ['C3D8', BRICK, [1, 2, 3, 3, 5, 6, 7, 7], 'prism6', 1 / 2],
  ['C3D8', BRICK, [1, 2, 3, 4, 5, 5, 8, 8], 'prism6', 1 / 2],
  ['C3D8', BRICK, [1, 2, 4, 4, 5, 5, 5, 5], 'tet4', 1 / 6],
  [
    'C3D20',
    withMiddles(BRICK20, '13 57'),
    [1, 2, 3, 3, 5, 6, 7, 7, 9, 10, 3, 21, 13, 14, 7, 22, 17, 18, 19, 19],
    'prism15',
    1 / 2,
  ],
  ['CPS4', BRICK, [1, 2, 3, 3], 'tri3', 1 / 2],
])('a %s that repeats corners is the simpler cell (%#)', async (type, points, nodes, cell, measure) => {
  const { mesh } = await read(oneElement(type, points, nodes));
  expect(mesh.blocks[0].type).toBe(cell);
  expect(mesh.measure()).toBeCloseTo(measure, 14);
});

test('linear elements beside quadratic ones share their middles', async () => {
  const above = BRICK.slice(4).map(([x, y]) => [x, y, 2]);
  const linear = '*ELEMENT, TYPE=C3D8\n2, 5, 6, 7, 8, 21, 22, 23, 24\n*NSET, NSET=Lid, GENERATE\n21, 24\n';
  const { mesh, notes } = await read(
    linear +
      oneElement(
        'C3D20',
        [...BRICK20, ...above],
        BRICK20.map((_, i) => i + 1),
      ),
  );
  expect([mesh.nodeCount, pointsOfGroup(mesh, 'Lid').length]).toEqual([32, 8]);
  expect(mesh.measure()).toBeCloseTo(2, 13);
  expect(notes.join()).toContain('C3D8 is solved as hex20');
});

test("Gmsh's decks have the groups of their geometry", async () => {
  const solid = `Extrude {0, 0, 3} { Surface{1}; Layers{2}; Recombine; }\nRecombine Surface{1};\nPhysical Volume("solid", 5) = {1};`;
  const options = 'Mesh.SaveGroupsOfNodes = 1; Mesh.RecombinationAlgorithm = 3; Mesh.MeshSizeMin = 1;';
  const path = space.write('block.geo', `${plate().replace('côté gauche', 'rim')}${solid}\n${options}\n`);
  execFileSync(GMSH, [path, '-3', '-order', '2', '-o', space.path('block.inp')]);
  const mesh = await loadMesh(space.path('block.inp'));
  expect(mesh.blocks.map(({ type }) => type)).toEqual(['hex27']);
  expect(mesh.measure()).toBeCloseTo(6, 9);
  expect(area(mesh, 'body')).toBeCloseTo(2, 9);
  expect(integrate(mesh, mesh.group('rim').blocks, ([, y]) => y * y)).toBeCloseTo(1 / 3, 9);
  // A wrong order of the centres would bend the cells.
  const [cell] = rows(mesh.blocks[0].connectivity, 27);
  const z = cell.map((node) => mesh.nodes[3 * node + 2]);
  rows(referenceElement('hex27').nodes, 3).forEach((xi, a) => expect(z[a]).toBeCloseTo(z[26] + 0.75 * xi[2], 9));
});

test.each([
  ['C3D8R', /C3D8R is solved as the plain, fully integrated hex8, which is too stiff in bending/],
  ['C3D8I', /C3D8I is solved as the plain, fully integrated hex8/],
])('it says what becomes of %s', async (type, note) => {
  expect((await read(BAR.replace('C3D8', type))).notes[1]).toMatch(note);
});

test.each([
  [`${BAR}*TIE, NAME=Weld\nTip, Wall`, /^jobs\/a.inp:26: \*TIE is not read/],
  [`${BAR}*NSET, NSET=Wall\n99`, /:27: a set or a surface lists nodes that the deck does not define/],
  [`${BAR}*NODE\n70, 2, 1, 1.5`, /:27: a node is given again/],
  [BAR.replace('6, 7, 8', '6, 7, 8, 20'), /:18: C3D8 elements list more than their 8 nodes/],
  [`${BAR}*ELEMENT, TYPE=C3D8\n5, 1, 2, 3, 4, 5, 6, 7, 8`, /1 of its cells repeat others/],
  [`${BAR}*SURFACE, NAME=Die, TYPE=CYLINDER\nSTART, 0, 0`, /:26: surface "Die" is left out/],
])('it warns of what it passes over (%#)', async (text, warning) => {
  expect((await read(text)).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [oneElement('S4R', BRICK.slice(0, 4)), /:6: shells \(S4R\) are not supported. Model the part as a solid/],
  [`${BAR}*ELEMENT, TYPE=B31, ELSET=Rod\n5, 1, 2\n*BEAM SECTION, ELSET=Rod`, /:26: beams \(B31\) are not supported/],
  [`${BAR}*ELEMENT, TYPE=SPRINGA\n5, 1, 2`, /:26: springs and dashpots \(SPRINGA\)/],
  [oneElement('C3D5', BRICK.slice(0, 5)), /pyramids \(C3D5\) are not supported/],
  [oneElement('C3D8', BRICK, [1, 2, 3, 4, 5, 5, 5, 5]), /:11: .* is a pyramid/],
  [oneElement('CPS3', TET.slice(1)), /lie in no coordinate plane. Shells are not supported/],
  [oneElement('C3D4', BRICK.slice(0, 4)), /:7: the tet4 cell near .* is degenerate/],
  [BAR.replace('6, 7, 8', '6, 7, 9'), /:18: element 1 uses node 9, which no \*NODE defines/],
  [BAR.replace(', 70, 7', ''), /:20: a C3D8 element has 8 nodes, but this one has 6/],
  [BAR.replace('9, 2, 20', '1, 2, 20'), /:20: two elements have the number 1/],
  [BAR.replace('2.0, 1, 1', '2,0, 1,0, 1,0'), /:16: .* decimal point/],
  [BAR.replace('2.0', '<length>'), /:13: .* Parameters are not read/],
  [BAR.replace('Far, S4', 'Farr, S4'), /:25: there is no element set "Farr".* "Far"/],
  [BAR.replace('S4', 'S7'), /:25: a C3D8 element has no face "S7"/],
  [`${BAR}*NGEN\n1, 20`, /:26: \*NGEN is not supported/],
  [`${BAR}*SYSTEM\n1, 0, 0`, /:26: \*SYSTEM is not supported/],
  [`${BAR}*INCLUDE, INPUT=steel.inp`, /:26: cannot read jobs\/steel.inp/],
  [`${BAR}*INCLUDE, INPUT=a.inp`, /:26: jobs\/a.inp includes itself/],
  [ASSEMBLY.replace('part="the bar"', 'part=Rod'), /:29: there is no part "Rod"/],
  [ASSEMBLY.replace('3., 90.', '0., 90.'), /:33: an instance takes/],
  ['1 2 3', /has no \*ELEMENT/],
])('it refuses with the place and the cause (%#)', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
