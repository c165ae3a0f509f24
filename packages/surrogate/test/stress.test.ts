import { describe, expect, test } from '@jest/globals';
import { ComputationError } from '@mor/core';
import { intervalMesh, raiseOrder, rectangleMesh } from '@mor/mesh';
import { SeparatedMap } from '../src/index.js';
import { basisOf, factorsOf, MESHES, plate, pointsOf, relativeError, solid, withRegion } from './models.js';

const [E, nu] = [200, 0.25];
const expectField = (model, name, exact, mu = {}, tolerance = 1e-12) =>
  expect(
    relativeError(
      model.field(name, mu),
      pointsOf(model.data.mesh).map((x) => exact(...x)),
    ),
  ).toBeLessThan(tolerance);

describe.each(Object.keys(MESHES))('%s', (type) => {
  const mesh = MESHES[type]();
  const cut =
    (u) =>
    (...x) =>
      u(...x).slice(0, mesh.dimension);

  test('uniaxial tension is exact on distorted, mirrored cells', () => {
    const moved = mesh.withNodes(
      mesh.nodes.map((x, i) => (i % mesh.dimension ? x : -x - 0.1 * x * x) + 0.01 * Math.sin(7 * i)),
    );
    const model = solid(
      moved,
      cut((x, y, z) => [0.01 * x, -0.01 * nu * y, -0.01 * nu * z]),
    );
    expectField(model, 'sxx', () => 0.01 * E);
    expectField(model, 'von_mises', () => 0.01 * E);
  });

  if (mesh.order === 2) {
    test('pure bending is exact up to the boundary', () => {
      const bending = (x, y, z = 0) => [x * y, -(x * x + nu * (y * y - z * z)) / 2, -nu * y * z];
      if (mesh.dimension === 1)
        expectField(
          solid(mesh, (x) => x * x),
          'sxx',
          (x) => 2 * E * x,
        );
      else expectField(solid(mesh, cut(bending)), 'sxx', (_, y) => E * y);
    });
  }
});

test.each(['tria', 'rect'])('bending is exact in a %s strip one cell wide, too thin for a patch', (gridType) => {
  const model = solid(raiseOrder(plate([5, 1], { gridType })), (x, y) => [x * y, -(x * x + nu * y * y) / 2]);
  expectField(model, 'sxx', (_, y) => E * y);
});

test.each([1, 40])('the stress of %i modes follows their coefficients', (modes) => {
  const mesh = MESHES.tet10();
  const each = (make) => Array.from({ length: modes }, (_, m) => make(m));
  const model = solid(mesh, (...x) => x).with({
    parameters: [{ name: 'p', range: [0, 2] }],
    basis: basisOf(mesh, ...each(() => (x, y) => [y, 0, 0])),
    map: new SeparatedMap([factorsOf([0, 2], 1, ...each(() => (p) => p))]),
  });
  for (const p of [1, 2]) {
    expectField(model, 'ux', (_, y) => modes * p * y, { p });
    expectField(model, 'sxy', () => (modes * p * E) / (2 * (1 + nu)), { p });
  }
});

test('each shear has its own name', () => {
  const model = solid(MESHES.tet4(), (x, y, z) => [y, 2 * z, 3 * x]);
  const G = E / (2 * (1 + nu));
  ['sxy', 'syz', 'sxz'].forEach((name, i) => expectField(model, name, () => (i + 1) * G));
});

test('plane strain has a stress across the plane', () => {
  const lambda = (E * nu) / ((1 + nu) * (1 - 2 * nu));
  expectField(
    solid(plate(), (x) => [x, 0], { plane: 'strain' }),
    'szz',
    () => lambda,
  );
});

test.each(['saint-venant-kirchhoff', 'neo-hookean'])('under %s a quarter turn has no stress', (law) => {
  expectField(
    solid(plate(), (x, y) => [-y - x, x - y], { law }),
    'von_mises',
    () => 0,
    {},
    1e-12 * E,
  );
});

test('the stress round a hole converges with second order, to within 1 % at a corner', () => {
  // Lamé's ring between radii 1 and 2, under unit inner pressure: the hoop stress at the hole is 5/3.
  const errors = [8, 16].map((cells) => {
    const square = raiseOrder(
      rectangleMesh(
        [
          [1, 0],
          [2, Math.PI / 2],
        ],
        [cells, cells],
      ),
    );
    const ring = square.withNodes(
      Float64Array.from(pointsOf(square).flatMap(([r, a]) => [r * Math.cos(a), r * Math.sin(a)])),
    );
    const displacement = (x, y) => [x, y].map((c) => (c * (1 - nu + (4 * (1 + nu)) / (x * x + y * y))) / (3 * E));
    const { corner } = solid(ring, displacement, { outputs: [{ name: 'corner', value: 'syy', at: [1, 0] }] }).outputs();
    return Math.abs(corner / (5 / 3) - 1);
  });
  expect(errors[0]).toBeLessThan(0.01);
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.7);
});

describe('materials', () => {
  // Two bars in series under unit stress, with moduli 1 and 10.
  const series = (x) => [x < 1 ? x : 1 + (x - 1) / 10, 0];
  const parameters = [{ name: 'hard', range: [2, 20] }];

  test('go by group, the later entry wins, and the stress has no spike at the interface', () => {
    const mesh = withRegion(plate(), 'steel', (x) => x > 1);
    const materials = [
      { E: '1', nu: '0' },
      { group: 'steel', E: 'hard', nu: '0' },
    ];
    expectField(solid(mesh, series, { materials, parameters }), 'sxx', () => 1, { hard: 10 });
    const covered = solid(mesh, (x) => [x, 0], { materials: materials.toReversed(), parameters });
    expectField(covered, 'sxx', () => 1, { hard: 10 });
  });

  test('may jump inside an expression', () => {
    const materials = [{ E: '1 + (x > 1) * (hard - 1)', nu: '0' }];
    expectField(solid(plate(), series, { materials, parameters }), 'sxx', () => 1, { hard: 10 });
  });

  test('may vary with position and parameters', () => {
    const model = solid(plate(), (x) => [x, 0], { materials: [{ E: 'hard + x + z', nu: 'y / 4' }], parameters });
    for (const hard of [2, 7]) expectField(model, 'sxx', (x, y) => (hard + x) / (1 - (y / 4) ** 2), { hard }, 1e-7);
  });

  test('must cover the mesh, name its groups, and parse', () => {
    const mesh = withRegion(plate(), 'steel', (x) => x > 1);
    const build = (material) => () => solid(mesh, series, { materials: [{ E: '1', nu: '0', ...material }] });
    expect(build({ group: 'steel' })).toThrow(/has no material/);
    expect(build({ group: 'Steel' })).toThrow(/Did you mean "steel"/);
    expect(build({ E: 'soft' })).toThrow(/soft/);
    expect(build({ E: '[1, x]' })).toThrow(/scalar/);
  });
});

test('the tip of a quarter-point cell has a finite stress', () => {
  const mesh = intervalMesh([0, 1], 1, { order: 2 }).withNodes(Float64Array.of(0, 1, 0.25));
  expectField(
    solid(mesh, (x) => x),
    'sxx',
    () => E,
  );
});

test('a body turned inside out has no stress', () => {
  const model = solid(plate(), (x) => [-2 * x, 0], { law: 'neo-hookean', plane: 'strain' });
  expect(() => model.field('von_mises')).toThrow(ComputationError);
});
