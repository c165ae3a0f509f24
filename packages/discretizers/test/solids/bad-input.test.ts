import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { ExpressionFunction, ParameterSpace } from '@mor/functions';
import { elasticLaw } from '@mor/materials';
import { boxMesh, Mesh, raiseOrder, rectangleMesh } from '@mor/mesh';
import { discretizeElasticity } from '../../src/index.js';
import { mapNodes, nodeAt, UNIT_CUBE, UNIT_SQUARE, withCellGroups } from '../fem/meshes.js';

const mesh = withCellGroups(rectangleMesh(UNIT_SQUARE, [2, 2]), { near: ([x]) => x < 0.5, far: ([x]) => x > 0.5 });
const [material, boundary] = [
  { E: 1, nu: 0.3, place: { file: 'job.toml', line: 7 } },
  { group: 'left', displacement: [0, 0], place: { file: 'job.toml', line: 12 } },
];
const parameterSpace = new ParameterSpace({ p: 1 }, [0, 2.3]);
const discretize = (changes) =>
  discretizeElasticity({ mesh, parameterSpace, materials: [material], boundaries: [boundary], ...changes });

function expectRefusal(changes, message) {
  expect(() => discretize(changes)).toThrow(InputError);
  expect(() => discretize(changes)).toThrow(message);
}

test.each([
  [{ nu: 0.5 }, /^job.toml:7: nu of the material is 0.5. Poisson's ratio must be above -1 and below 0.5/],
  [{ nu: -1 }, /nu of the material is -1\./],
  [{ nu: 'p / 4' }, /is 0.575 for p = 2.3\. .* over the whole range/],
  [{ nu: undefined }, /^job.toml:7: the material has no nu/],
  [{ E: 'p' }, /^job.toml:7: E of the material is 0 for p = 0\. It must be positive/],
  [{ E: '1.5 - p * x' }, /is -0.608333 at \(0.916667, 0.[27]5\) for p = 2.3/],
  [{ E: '(p - 1)**2' }, /is 0 for p = 1\./],
  [{ E: '1 - 2 * exp(-1e6 * (p - 0.3)**2)' }, /is -1 for p = 0.3/],
  [{ E: '1 / p' }, /^job.toml:7: E of the material: .*Infinity/],
  [{ E: '2 * pp' }, /^job.toml:7: E of the material: .*"pp"/s],
  [{ E: '[1, 2]' }, /expected one number/],
  [{ E: NaN }, /expected a finite number/],
  [{ E: new ExpressionFunction('q', { dimDomain: 2, parameters: { q: 1 } }) }, /parameterSpace has no parameter "q"/],
  [{ area: 2 }, /only a bar has/],
  [{ bodyforce: [0, 1] }, /^job.toml:7: .*Did you mean "bodyForce"/],
  [{ bodyForce: [0, 0, 1] }, /^job.toml:7: the material has 3 components as its body force, but the mesh is 2D/],
  [{ group: 'Near' }, /^job.toml:7: material group "Near" is not in .*Did you mean "near"/s],
  [{ group: 'left' }, /is a curve group, where a surface group is needed/],
  [{ group: 'near' }, /^job.toml:7: 8 of the 16 cells have no material.* for group "far"/],
])('a material with %j is refused', (changes, message) => {
  expectRefusal({ materials: [{ ...material, ...changes }] }, message);
});

test.each([
  [{ group: 'Left' }, /^job.toml:12: boundary group "Left" is not in .*Did you mean "left"/s],
  [{ group: 'near', traction: [1, 0] }, /^job.toml:12: .*is a surface group, where a curve group is needed/],
  [{ displacement: [0] }, /^job.toml:12: boundary "left" has 1 component as its displacement/],
  [{ traction: [0, '1 / p'] }, /^job.toml:12: the y traction of boundary "left": .*Infinity for p = 0/],
  [{ traction: 5 }, /has no list as its traction/],
  [{ pressure: 'sqrt(y - 0.5)' }, /^job.toml:12: pressure of boundary "left": .*NaN/],
])('a boundary with %j is refused', (changes, message) => {
  expectRefusal({ boundaries: [{ ...boundary, ...changes }] }, message);
});

test.each([
  [{ materials: [] }, /has no material/],
  [{ law: 'neohookean' }, /Did you mean "neo-hookean"/],
  [
    { law: { ...elasticLaw('neo-hookean'), name: 'mine', planeStress: undefined }, plane: 'stress' },
    /"mine" has no form for plane stress/,
  ],
  [{ plane: 'stres' }, /plane must be "stress" or "strain"/],
  [{ plane: 'stress', mesh: boxMesh(UNIT_CUBE, [1, 1, 1]) }, /needs a 2D mesh/],
  [{ mesh: rectangleMesh(UNIT_SQUARE, [3, 3], { periodic: [false, true] }) }, /not periodic/],
])('bad problem %# is refused', expectRefusal);

test('a hyperelastic solve refuses an option that it would ignore', () => {
  const { operator } = discretize({ law: 'neo-hookean' }).model;
  expect(() => operator.applyInverse(operator.range.zeros(), { p: 1 }, { tol: 1 })).toThrow(/no option "tol"/);
});

describe.each([1e-9, 1, 1e9])('supports, at scale %p', (scale) => {
  const scaled = (unit) => mapNodes(unit, (x) => x.map((value) => scale * value));
  const withPins = (given, points) => {
    const pins = { type: 'point', connectivity: Int32Array.from(points, (point) => nodeAt(given, point)) };
    return scaled(
      new Mesh({ ...given, groups: [...given.groups, { dimension: 0, tag: 9, name: 'pins', blocks: [pins] }] }),
    );
  };
  const pinned = (given, points) => ({
    mesh: withPins(given, points),
    boundaries: [{ ...boundary, group: 'pins', displacement: points[0].map(() => 0) }],
  });
  const cells = (dimension, type, nodes, connectivity) =>
    new Mesh({
      dimension,
      nodes: Float64Array.from(nodes),
      blocks: [{ type, connectivity: Int32Array.from(connectivity) }],
    });

  test('free translations are named', () => {
    expectRefusal(
      { mesh: scaled(mesh), boundaries: [] },
      /^The body is not held: rigid motion is free \(translation along x and y\)/,
    );
    expectRefusal(
      { mesh: scaled(mesh), boundaries: [{ ...boundary, displacement: [0, undefined] }] },
      /^job.toml:12: .*\(translation along y\)/,
    );
  });

  test('free rotations are named', () => {
    expectRefusal(pinned(mesh, [[1, 0]]), `(rotation about (${scale}, 0))`);
    const crossed = [
      { group: 'left', displacement: [undefined, 0] },
      { group: 'top', displacement: [0, undefined] },
    ];
    expectRefusal({ mesh: scaled(mesh), boundaries: crossed }, `(rotation about (0, ${scale}))`);
    const edge = pinned(boxMesh(UNIT_CUBE, [2, 2, 2]), [
      [1, 0, 0],
      [1, 0.5, 0],
      [1, 1, 0],
    ]);
    expectRefusal(edge, `axis through (${scale}, ${scale / 2}, 0) along (0, 1, 0)`);
  });

  test('a loose part is named', () => {
    const apart = cells(2, 'tri3', [0, 0, 1, 0, 0, 1, 2, 0, 3, 0, 2, 1], [0, 1, 2, 3, 4, 5]);
    expectRefusal(
      pinned(apart, [
        [0, 0],
        [0, 1],
      ]),
      `The part of the body at (${2 * scale}, 0) is not held`,
    );
  });

  test('a hinge is refused unless it is part of a stable arch', () => {
    const bow = cells(2, 'tri3', [0, 0, 1, 1, 0, 2, 2, 0, 2, 2], [0, 1, 2, 1, 3, 4]);
    expectRefusal(
      pinned(bow, [
        [0, 0],
        [0, 2],
      ]),
      `rotation about a hinge at (${scale}, ${scale})`,
    );
    expectRefusal(
      pinned(bow, [
        [0, 0],
        [2, 2],
      ]),
      /rigid motion is free/,
    );
    const arch = discretize({
      ...pinned(bow, [
        [0, 0],
        [2, 0],
      ]),
      materials: [{ ...material, bodyForce: [0, -1] }],
    });
    expect(arch.model.solve({ p: 1 }).toArray()[3]).toBeLessThan(0);
  });

  test('two tetrahedra of order 2 that share only an edge are hinged', () => {
    const pair = cells(3, 'tet4', [0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0], [0, 1, 2, 3, 0, 1, 4, 5]);
    expectRefusal(
      pinned(raiseOrder(pair), [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ]),
      /rotation about a hinge/,
    );
  });
});

test('a strip 10,000 times as long as it is thick counts as held', () => {
  const strip = rectangleMesh(
    [
      [0, 0],
      [1e4, 1],
    ],
    [20, 1],
  );
  expect(discretize({ mesh: strip }).dirichletDofs).toHaveLength(4);
});
