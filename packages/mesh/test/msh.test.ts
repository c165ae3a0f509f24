import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import {
  boxMesh,
  CellValues,
  intervalMesh,
  Mesh,
  raiseOrder,
  readMsh,
  rectangleMesh,
  referenceElement,
  writeMsh,
} from '@mor/mesh';
import fc from 'fast-check';
import { bytes, CELL_TYPES, integrate, moved, oneCell } from './helpers.js';
import { FORMS, msh, SQUARE } from './square.js';

const [RIM, BODY] = SQUARE.sets;
const summary = ({ dimension, nodes, blocks, groups }) => ({
  dimension,
  nodes: [...nodes],
  cells: blocks.map(({ type, connectivity }) => [type, ...connectivity]),
  groups: groups.map((group) => [
    group.dimension,
    group.tag,
    group.name,
    ...group.blocks.flatMap((b) => [...b.connectivity]),
  ]),
});
const TRIANGLES = [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4];
const EXPECTED = {
  dimension: 2,
  nodes: [0, 0, 1, 0, 1, 1, 0, 1, 0.5, 0.5],
  cells: [['tri3', ...TRIANGLES]],
  groups: [
    [1, 1, 'rim', 0, 1, 1, 2, 2, 3, 3, 0],
    [2, 1, 'body', ...TRIANGLES],
  ],
};

describe.each(FORMS)('MSH %s, %s', (version, encoding) => {
  const read = (changes = {}, options = {}) => readMsh(msh({ ...SQUARE, ...changes }, version, encoding), options);

  test('gives the square, with a curve and a surface group of one tag', () => {
    expect(summary(read())).toEqual(EXPECTED);
  });

  test('may have an unknown section', () => {
    const extra = bytes('$Comments\n$Nodes\n$EndCommentsNot 1 2\n$EndComments\n');
    expect(summary(readMsh(Buffer.concat([extra, msh(SQUARE, version, encoding), extra])))).toEqual(EXPECTED);
  });

  test('may have tags out of order and with gaps', () => {
    const tags = [0, 70, 3, version === '4.1' ? 2 ** 40 : 2 ** 31 - 1, 12, 1];
    const nodes = SQUARE.nodes.map(([tag, ...point]) => [tags[tag], ...point]);
    const sets = SQUARE.sets.map((set) => ({ ...set, cells: set.cells.map((cell) => cell.map((tag) => tags[tag])) }));
    expect(summary(read({ nodes, sets }))).toEqual(EXPECTED);
  });

  test('loses a node that no cell uses, and says so if it was a group', () => {
    const warnings: string[] = [];
    const centre = { dimension: 0, type: 15, physicals: [7], cells: [[9]] };
    const changes = { nodes: SQUARE.nodes.toSpliced(2, 0, [9, 4, 4, 4]), sets: [centre, RIM, BODY] };
    expect(summary(read(changes, { file: 'a.msh', onWarning: (text) => warnings.push(text) }))).toEqual(EXPECTED);
    expect(warnings).toEqual([expect.stringMatching(/^a.msh: point group 7 is not on the domain/)]);
  });

  test('counts a cell in two groups once, and keeps it in both', () => {
    const mesh = read({ sets: SQUARE.sets.map((set) => ({ ...set, physicals: [1, 2] })) });
    expect([mesh.cellCount, mesh.measure()]).toEqual([4, 1]);
    expect(mesh.groups.map(({ blocks }) => integrate(mesh, blocks, () => 1, 0))).toEqual([4, 4, 1, 1]);
  });

  test('keeps names whole', () => {
    const names = ['bord  extérieur', '$EndPhysicalNames "体"'];
    expect(read({ names: names.map((name, i) => [i + 1, 1, name]) }).groups.map(({ name }) => name)).toEqual(names);
  });

  test('may have clockwise cells', () => {
    const mesh = read({
      sets: [RIM, { ...BODY, cells: BODY.cells.map((cell, i) => (i % 2 ? cell : cell.toReversed())) }],
    });
    expect(mesh.measure()).toBe(1);
    expect(integrate(mesh, mesh.orientOutward('rim'), (x, n) => x[0] * n[0])).toBeCloseTo(1, 14);
    // With one free node, -Δu = 1 gives u = ∫N / ∫|∇N|².
    const values = new CellValues(mesh, mesh.blocks[0], referenceElement('tri3').quadrature(1));
    let [load, stiffness] = [0, 0];
    for (let cell = 0; cell < 4; cell++) {
      values.reinit(cell);
      const a = cell % 2 ? 2 : 0;
      load += values.weights[0] * values.shape[a];
      stiffness += values.weights[0] * (values.gradient[2 * a] ** 2 + values.gradient[2 * a + 1] ** 2);
    }
    expect(load / stiffness).toBeCloseTo(1 / 12, 15);
  });

  test('needs no groups', () => {
    const sets = SQUARE.sets.map((set) => ({ ...set, physicals: [] }));
    expect(summary(read({ names: [], sets }))).toEqual({ ...EXPECTED, groups: [] });
  });

  test('gives a mesh or an InputError however it is damaged', () => {
    const valid = msh(SQUARE, version, encoding);
    const insert = fc.oneof(
      fc.uint8Array({ maxLength: 4 }),
      fc.constantFrom('999999999', '-1', '0', ' ', '\n', '1e999', '$', '4').map(bytes),
    );
    const edits = fc.array(fc.tuple(fc.nat(valid.length), fc.nat(4), insert), { minLength: 1, maxLength: 3 });
    const survives = (damaged) => {
      try {
        return readMsh(damaged).measure() > 0;
      } catch (error) {
        return error instanceof InputError;
      }
    };
    const apply = (file, [at, cut, added]) => Buffer.concat([file.subarray(0, at), added, file.subarray(at + cut)]);
    fc.assert(
      fc.property(edits, (list) => survives(list.reduce(apply, valid))),
      { seed: 1, numRuns: 600 },
    );
    for (let length = 0; length < valid.length - 1; length++)
      expect(() => readMsh(valid.subarray(0, length))).toThrow(InputError);
  });
});

describe.each(['2.2', '4.1'])('ASCII MSH %s', (version) => {
  const text = msh(
    {
      ...SQUARE,
      names: [
        [1, 1, 'côté'],
        [2, 1, 'body'],
      ],
    },
    version,
  ).toString();

  test.each([
    ['CRLF and trailing blanks', bytes(text.replaceAll('\n', ' \t\r\n'))],
    ['CR', bytes(text.replaceAll('\n', '\r'))],
    ['empty lines and tabs', bytes(`\n${text.replaceAll('\n', '\n\n').replaceAll(' ', '\t')}`)],
    ['a byte-order mark', bytes(`\uFEFF${text}`)],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['Windows-1252', Buffer.from(text, 'latin1')],
  ])('may be saved with %s', (_, saved) => {
    expect(summary(readMsh(saved))).toEqual({
      ...EXPECTED,
      groups: EXPECTED.groups.with(0, EXPECTED.groups[0].with(2, 'côté')),
    });
  });

  test.each([
    ['0.5 0.5 0', '0.5 nan 0', 'node 5 has the coordinate NaN'],
    ['0.5 0.5 0', '0.5 1e999 0', 'node 5 has the coordinate Infinity'],
    ['0.5 0.5 0', '0,5 0,5 0', 'expected a number with a decimal point, but found "0,5"'],
    ['0.5 0.5 0', '0.5 0.5 0.001', 'a 2D mesh must lie in a plane x, y or z = constant'],
    ['0.5 0.5 0', '0.5 0.5 0 0', 'this line has too many or too few numbers'],
    [' 2 3 5\n', ' 2 3 2\n', 'the tri3 cell near (1, 0.333333) is degenerate'],
    [' 2 3 5\n', ' 1 3 5\n', 'the tri3 cell near (0.5, 0.5) is degenerate'],
    [' 2 3 5\n', ' 2 3 6\n', 'this element uses node 6'],
    [`${version} 0 8`, '4 0 8', 'MSH version 4.0 is not supported'],
  ])('with %j changed to %j names the line', (from, to, message) => {
    const line = text.slice(0, text.indexOf(from)).split('\n').length;
    expect(() => readMsh(bytes(text.replace(from, to)), { file: 'a.msh' })).toThrow(`a.msh:${line}: ${message}`);
  });

  test.each([
    [92, 'hexahedra of order 3'],
    [21, 'triangles of order 3'],
  ])('refuses element type %i by name', (type, name) => {
    const file = msh({ ...SQUARE, sets: [{ ...BODY, type }] }, version);
    expect(() => readMsh(file, { file: 'a.msh' })).toThrow(new RegExp(`^a.msh:\\d+: ${name} .* not supported`));
  });
});

test('what is no mesh, or a folded one, is explained', () => {
  expect(() => readMsh(bytes('Point(1) = {0, 0, 0};'))).toThrow(/not a Gmsh mesh/);
  expect(() => readMsh(bytes('$NOD\n0\n$ENDNOD'))).toThrow(/version 1 is not supported/);
  expect(() => readMsh(bytes('$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2000000000\n'))).toThrow(/cannot hold/);
  expect(() => readMsh(msh({ ...SQUARE, nodes: [...SQUARE.nodes, [5, 2, 2, 0]] }))).toThrow(/two different nodes/);
  const bowTie = { ...SQUARE, sets: [{ ...BODY, type: 3, cells: [[1, 2, 4, 3]] }] };
  expect(() => readMsh(msh(bowTie))).toThrow(/quad4 cell .* is folded/);
});

test.each([1e-12, 1e12])('a thin mesh in a raised plane is accepted at scale %d', (scale) => {
  const nodes = SQUARE.nodes.map(([tag, x, y]) => [tag, scale * (x + 1000), scale * 1e-9 * y, 7 * scale]);
  expect(readMsh(msh({ ...SQUARE, nodes })).measure() / (1e-9 * scale * scale)).toBeCloseTo(1, 10);
});

test('coordinates are rounded as Number rounds them', () => {
  const number = fc.tuple(fc.double({ min: 1e-7, max: 1e7, noNaN: true }), fc.integer({ min: 1, max: 21 }));
  const property = fc.property(number, ([value, digits]) => {
    const written = (-value).toPrecision(digits);
    const file = {
      nodes: [
        [1, 0, 0, 0],
        [2, written, 0, 0],
      ],
      names: [],
      sets: [{ ...RIM, cells: [[1, 2]] }],
    };
    return readMsh(msh(file)).nodes[1] === Number(written);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('what writeMsh writes is read back unchanged', () => {
  const grid = rectangleMesh(
    [
      [0, 0],
      [1, 1],
    ],
    [3, 1],
  );
  const parts = [
    [0, 1, 2],
    [2, 7],
  ].map((cells, i) => ({ dimension: 2, tag: i + 1, name: '', blocks: [], cells: Int32Array.from(cells) }));
  const meshes = [
    ...CELL_TYPES.map(oneCell),
    intervalMesh([0, 1], 3),
    new Mesh({ ...grid, groups: [...grid.groups, ...parts] }),
    moved(
      raiseOrder(
        boxMesh(
          [
            [0, 0, 0],
            [1, 1, 1],
          ],
          [1, 2, 1],
        ),
      ),
      (x) => x.map((value) => value * Math.PI * 1e-8),
    ),
  ];
  for (const mesh of meshes) expect(summary(readMsh(bytes(writeMsh(mesh))))).toEqual(summary(mesh));
});

test('a mesh in the plane x = 3 has y and z as its axes', () => {
  const turned = moved(oneCell('tri3'), ([x, y]) => [x, 2 * y]);
  const text = writeMsh(turned).replace(/^(\d) (\d) (\d) 0$/gm, '$1 3 $2 $3');
  const warnings = [];
  expect(readMsh(bytes(text), { onWarning: (warning) => warnings.push(warning) }).nodes).toEqual(turned.nodes);
  expect(warnings).toEqual([expect.stringContaining('a 2D mesh in the yz plane')]);
});
