import { expect, test } from '@jest/globals';
import { boxMesh, intervalMesh, Mesh, raiseOrder, readMesh, rectangleMesh, writeMsh } from '@mor/mesh';
import { findTangle, findWorstCell } from '@mor/mesh/internal';
import { loadMesh } from '@mor/mesh/node';
import { straightenFolds } from '../src/refine/straighten.js';
import { bytes, moved, oneCell, useFolder } from './helpers.js';
import { OCC } from './parts.js';

const { write } = useFolder('native');

// prettier-ignore
const [SQUARE, CUBE] = [[[0, 0], [1, 1]], [[0, 0, 0], [1, 1, 1]]];

const reread = (mesh, options = {}) => readMesh('a.msh', () => bytes(writeMsh(mesh)), options);

/** Moves the node at one place to another. */
const drag = (mesh, from, to) => moved(mesh, (x) => (x.every((value, k) => Math.abs(value - from[k]) < 1e-9) ? to : x));

test.each([
  ['line', drag(intervalMesh([0, 1], 4), [0.5], [0.9])],
  ['triangle', drag(rectangleMesh(SQUARE, [1, 1]), [0.5, 0.5], [1.5, 0.5])],
  ['tetrahedron', drag(boxMesh(CUBE, [2, 2, 2]), [0.5, 0.5, 0.5], [1.1, 0.45, 0.57])],
])('an inverted %s is refused at both orders, with the place', async (_, mesh) => {
  for (const tangled of [mesh, raiseOrder(mesh)]) {
    await expect(reread(tangled)).rejects.toThrow(/a.msh: the mesh is tangled: .* near \([\d., ]+\)/);
  }
});

test('cells of both orientations are no tangle', () => {
  for (const grid of [intervalMesh([0, 1], 4), rectangleMesh(SQUARE, [2, 2]), boxMesh(CUBE, [2, 2, 2])]) {
    const [{ type, connectivity }] = grid.blocks;
    for (let at = 0; at < connectivity.length; at += 3 * (grid.dimension + 1))
      connectivity.subarray(at, at + 2).reverse();
    expect(findTangle(new Mesh({ ...grid, groups: [], blocks: [{ type, connectivity }] }))).toBeUndefined();
  }
});

// Along an edge whose middle node lies at the share s, dx/dξ at the near end is 4 s - 1.
test.each([
  ['line3', [0], (s) => [2 * s - 1]],
  ['tri6', [0.5, 0], (s) => [s, 0]],
  ['quad8', [0, -1], (s) => [2 * s - 1, -1]],
  ['quad9', [0, -1], (s) => [2 * s - 1, -1]],
  ['tet10', [0.5, 0, 0], (s) => [s, 0, 0]],
])('a %s folds at its corner once a node passes the quarter point', async (type, middle, at) => {
  expect((await reread(drag(oneCell(type), middle, at(0.25)))).cellCount).toBe(1);
  await expect(reread(drag(oneCell(type), middle, at(0.22)))).rejects.toThrow(/cell near \(.*\) is folded over itself/);
});

test('a quadrangle with a reflex corner draws a warning', async () => {
  const warnings: string[] = [];
  await reread(drag(oneCell('quad4'), [1, 1], [-0.1, -0.1]), { onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining('the quad4 cell at (-0.1, -0.1) is not convex')]);
});

test('a strip that winds over itself draws a warning', async () => {
  const turn = (angle) =>
    moved(rectangleMesh(SQUARE, [30, 2]), ([s, r]) => [(2 + r) * Math.cos(angle * s), (2 + r) * Math.sin(angle * s)]);
  const warnings: string[] = [];
  for (const angle of [6.2, 7]) await reread(turn(angle), { onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining('the mesh overlaps itself near')]);
});

test('the curved cells of a thin tube are mended', async () => {
  const tube = `${OCC}Cylinder(1) = {0, 0, 0, 0, 0, 40, 10}; Cylinder(2) = {0, 0, 0, 0, 0, 40, 9.5};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };`;
  const warnings: string[] = [];
  const mesh = await loadMesh(write('tube.geo', tube), { size: 4, order: 2, onWarning: (text) => warnings.push(text) });
  expect(mesh.measure() / (40 * Math.PI * (10 ** 2 - 9.5 ** 2))).toBeCloseTo(1, 3);
  expect(findTangle(mesh)).toBeUndefined();
  expect(warnings).toEqual([expect.stringMatching(/folded over itself.* Mesh.HighOrderOptimize = \d mended/)]);
});

test('the quality of a cell is its mean ratio', () => {
  // 4 √3 area / Σ edge² for a triangle, 12 (3 volume)^(2/3) / Σ edge² for a tetrahedron, 2 a b / (a² + b²) for a rectangle.
  expect(findWorstCell(oneCell('tri6')).quality).toBeCloseTo(Math.sqrt(3) / 2, 12);
  expect(findWorstCell(moved(oneCell('tet4'), (x) => x.map((value) => 7 * value))).quality).toBeCloseTo(
    (12 * 0.5 ** (2 / 3)) / 9,
    12,
  );
  const uneven = moved(rectangleMesh(SQUARE, [2, 1], { gridType: 'rect' }), ([x, y]) => [x === 1 ? 4 : 2 * x, y]);
  expect(findWorstCell(uneven)).toEqual({ cell: 1, quality: expect.closeTo(0.6, 12), centre: [2.5, 0.5] });
});

test('without an optimiser, a folded cell is straightened as far as it must be', () => {
  // Half of the way back from 0.2 is 0.35, which is past the quarter point.
  const mended = straightenFolds(drag(oneCell('tri6'), [0.5, 0], [0.2, 0]))!;
  expect([...mended.nodes]).toEqual([0, 0, 1, 0, 0, 1, expect.closeTo(0.35, 12), 0, 0.5, 0.5, 0, 0.5]);
  expect(straightenFolds(raiseOrder(drag(intervalMesh([0, 1], 4), [0.5], [0.9])))).toBeUndefined();
});
