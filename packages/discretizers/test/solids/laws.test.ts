import { describe, expect, test } from '@jest/globals';
import { ComputationError, Random } from '@mor/core';
import { ParameterSpace } from '@mor/functions';
import { dot, norm } from '@mor/linalg';
import { elasticLaw, lameParameters } from '@mor/materials';
import { raiseOrder, rectangleMesh } from '@mor/mesh';
import { discretizeElasticity } from '../../src/index.js';
import { distortedMesh, ELEMENTS, nodeAt, pointsOf, relativeError, withCellGroups } from '../fem/meshes.js';

const LAWS = ['linear', 'saint-venant-kirchhoff', 'neo-hookean'] as const;
const NONLINEAR = LAWS.slice(1);

describe.each([...ELEMENTS, 'mixed'])('%s', (type) => {
  test.each(LAWS)('passes the patch test with the %s law', (law) => {
    const mesh = distortedMesh(type, type === 'tet10' ? 2 : 3);
    const d = mesh.dimension;
    const H = [
      [0.2, 0.1, -0.05],
      [-0.15, -0.1, 0.1],
      [0.05, 0.2, 0.1],
    ]
      .slice(0, d)
      .map((row) => row.slice(0, d));
    const displacement = H.map((row) => row.map((value, k) => `${value} * ${'xyz'[k]}`).join(' + '));
    const { model, energy } = discretizeElasticity({
      mesh,
      law,
      materials: [{ E: 7, nu: 0.3 }],
      boundaries: [{ group: 'rim', displacement }],
    });
    const u = model.solve().toArray();
    const exact = pointsOf(mesh).flatMap((x) => H.map((row) => row.reduce((sum, value, k) => sum + value * x[k], 0)));
    expect(relativeError(u, exact)).toBeLessThan(1e-12);
    const { lambda, mu } = lameParameters(7, 0.3, { dimension: d });
    expect(energy(u)).toBeCloseTo(elasticLaw(law).energy(H.flat(), d, lambda, mu), 12);
  });
});

// From an independent solver in NumPy and SciPy: the energy, the displacement of the far corner, and the nodal norm.
test.each([
  ['tri3', LAWS[0], -0.0042904419036525815, [0.1, -0.19798506041375566], 1.0310020578294328],
  ['tri3', LAWS[1], 0.0055614592467000575, [0.1, -0.13398826412919745], 0.7247466449260713],
  ['tet4', LAWS[0], -0.004718492986022165, [0.1, -0.20127607079104384, 0.0717562366018172], 1.7641609135645182],
  ['tet4', LAWS[1], 0.004899628898220685, [0.1, -0.1378663235455116, 0.04085004603108555], 1.2641596207552006],
])('%s with the %s law matches an independent solver', (type, law, potential, corner, size) => {
  const mesh = distortedMesh(type, 4);
  const d = mesh.dimension;
  const { model, energy } = discretizeElasticity({
    mesh,
    law,
    materials: [{ E: '2 + 4 * (x >= 0.4)', nu: 0.3, bodyForce: [0.05, -0.3, 0.1].slice(0, d) }],
    boundaries: [
      { group: 'left', displacement: Array(d).fill(0) },
      { group: 'right', displacement: [0.1, undefined, undefined].slice(0, d) },
    ],
  });
  const u = model.solve().toArray();
  const first = d * nodeAt(mesh, [1, 1, 1]);
  expect(energy(u) / potential).toBeCloseTo(1, 11);
  expect(relativeError(u.subarray(first, first + d), corner)).toBeLessThan(1e-11);
  expect(norm(u) / size).toBeCloseTo(1, 11);
});

describe.each(NONLINEAR)('%s', (law) => {
  const SETTINGS = [
    ['line3', undefined],
    ['mixed', 'strain'],
    ['tri6', 'stress'],
    ['tet4', undefined],
  ];
  const body = (type, plane, changes) => {
    const mesh = withCellGroups(distortedMesh(type, 2), { near: ([x]) => x < 0.5 });
    const zero = Array(mesh.dimension).fill(0);
    return discretizeElasticity({
      mesh,
      plane,
      parameterSpace: new ParameterSpace({ p: 1, load: 1 }, { p: [1, 3], load: [0, 1] }),
      materials: [
        { group: 'near', E: '1 + x**p', nu: 0.4 },
        { E: 2, nu: 0.2, bodyForce: zero.map(() => 'load') },
      ],
      boundaries: [{ group: 'left', displacement: zero }],
      ...changes,
    });
  };

  test.each(SETTINGS)('on %s it differs from the linear law in proportion to the load', (type, plane) => {
    const [linear, nonlinear] = ['linear', law].map((name) => body(type, plane, { law: name }).exactModel);
    const gap = (load) =>
      relativeError(nonlinear.solve({ p: 2, load }).toArray(), linear.solve({ p: 2, load }).toArray());
    expect(gap(1e-8)).toBeLessThan(1e-7);
    expect(gap(1e-5) / gap(1e-8) / 1e3).toBeCloseTo(1, 2);
    expect(nonlinear.solve({ p: 2, load: 0 }).supNorm()[0]).toBe(0);
  });

  test.each(SETTINGS)('on %s its forces and tangents match differences', (type, plane) => {
    const { model, dirichletDofs } = body(type, plane, { law });
    const { operator, solutionSpace: space } = model;
    const [mu, h, random] = [{ p: 2, load: 0 }, 1e-6, new Random(1)];
    const [U, V] = [0.02, 1].map((size) =>
      space.fromArrays([Array.from({ length: space.dim }, () => size * random.uniform(-1, 1))]),
    );
    const [up, down] = [h, -h].map((step) => U.add(V.mul(step)));
    const forces = new Float64Array(space.dim);
    operator.energy(U.toArray(), mu, forces);
    const slope = (operator.energy(up.toArray(), mu) - operator.energy(down.toArray(), mu)) / (2 * h);
    expect(dot(forces, V.toArray()) / slope).toBeCloseTo(1, 6);
    const change = operator
      .apply(up, mu)
      .sub(operator.apply(down, mu))
      .mul(1 / (2 * h));
    expect(relativeError(operator.jacobian(U, mu).apply(V).toArray(), change.toArray())).toBeLessThan(1e-7);

    const free = V.toArray().map((value, dof) => (dirichletDofs.includes(dof) ? 0 : value));
    const tangent = operator.tangent(U.toArray(), mu);
    expect(
      relativeError(
        tangent.multiply(free),
        operator
          .jacobian(U, mu)
          .apply(space.fromArrays([free]))
          .toArray(),
      ),
    ).toBeLessThan(1e-14);
    expect(operator.tangent(up.toArray(), mu).columns).toBe(tangent.columns);
  });

  // A strip of length 1 with the bending stiffness EI = 1.
  const strip = (traction) => {
    const mesh = raiseOrder(
      rectangleMesh(
        [
          [0, -0.005],
          [1, 0.005],
        ],
        [30, 1],
        { gridType: 'rect' },
      ),
    );
    const { model } = discretizeElasticity({
      mesh,
      law,
      plane: 'stress',
      parameterSpace: new ParameterSpace({ force: 1 }, [0, 10]),
      materials: [{ E: 12e6, nu: 0 }],
      boundaries: [
        { group: 'left', displacement: [0, 0] },
        { group: 'right', traction },
      ],
    });
    return (force) =>
      model
        .solve({ force })
        .toArray()
        .subarray(2 * nodeAt(mesh, [1, 0]));
  };

  test('a cantilever bends like the elastica', () => {
    // The elliptic integrals of the elastica give these for P L² / EI = 10.
    const tip = strip([0, '100 * force'])(10);
    expect(Math.abs(tip[0] / -0.555 - 1)).toBeLessThan(3e-3);
    expect(Math.abs(tip[1] / 0.81061 - 1)).toBeLessThan(3e-3);
  });

  test("a column is stable up to Euler's load, and the error says how far that is", () => {
    const column = strip(['-100 * force', 0]);
    expect(column(2.4)[0] / (-240 / 12e6)).toBeCloseTo(1, 3);
    expect(() => column(5)).toThrow(ComputationError);
    // π²/4 is 49.3 % of 5.
    expect(() => column(5)).toThrow(/for force = 5 beyond 49\.[23] % of the load: the body loses stability/);
  });
});

test('a Saint Venant-Kirchhoff bar carries a pressure of E/√27 and no more', () => {
  const press = (pressure) =>
    discretizeElasticity({
      mesh: distortedMesh('line2'),
      law: 'saint-venant-kirchhoff',
      materials: [{ E: Math.sqrt(27) }],
      boundaries: [
        { group: 'left', displacement: [0] },
        { group: 'right', pressure },
      ],
    }).model.solve();
  const stretch = 1 - press(0.9).supNorm()[0];
  expect((Math.sqrt(27) * stretch * (1 - stretch ** 2)) / 2).toBeCloseTo(0.9, 12);
  expect(() => press(2)).toThrow(/No stable equilibrium was found beyond (49\.9|50\.0) % of the load/);
});

test('a state that turns cells inside out has no energy and no forces', () => {
  const mesh = distortedMesh('line2');
  const problem = { mesh, materials: [{ E: 1 }], boundaries: [{ group: 'left', displacement: [0] }] };
  const { model, energy } = discretizeElasticity({ ...problem, law: 'neo-hookean' });
  const mirrored = mesh.nodes.map((x) => -2 * x);
  expect(energy(mirrored)).toBe(Infinity);
  expect(() => model.operator.apply(model.solutionSpace.fromArrays([mirrored]))).toThrow(/inside out/);
});
