import { describe, expect, test } from '@jest/globals';
import { ExpressionParameterFunctional, GenericFunction, ParameterSpace } from '@mor/functions';
import { cholesky, matmul, solveTriangular, symmetricEigen, fromRows, toRows } from '@mor/linalg';
import { intervalMesh, raiseOrder, rectangleMesh } from '@mor/mesh';
import { affineTerms, toMatrix } from '@mor/operators';
import { discretizeElasticity } from '../../src/index.js';
import {
  distortedMesh,
  mapNodes,
  nodeAt,
  pointsOf,
  relativeError,
  UNIT_SQUARE,
  withCellGroups,
} from '../fem/meshes.js';

const spaceOf = (ranges) =>
  new ParameterSpace(Object.fromEntries(Object.keys(ranges).map((name) => [name, 1])), ranges);
const factorsOf = (operator) => affineTerms(operator).map(({ coefficient }) => coefficient.toExpression());
const CLAMPED = { group: 'left', displacement: [0, 0] };
const ROLLERS = [
  { group: 'left', displacement: [0, undefined] },
  { group: 'bottom', displacement: [undefined, 0] },
];

describe('against known solutions', () => {
  test.each([
    ['tri3', 'stress', [1, -0.3]],
    ['quad9', 'strain', [0.91, -0.39]],
    ['tet4', undefined, [1, -0.3, -0.3]],
    ['tet10', undefined, [1, -0.3, -0.3]],
    ['line3', undefined, [1]],
  ])('%s, plane %s, contracts as Hooke says under traction or pressure', (type, plane, strains) => {
    const mesh = distortedMesh(type, 2);
    const rollers = strains.map((_, k) => ({
      group: ['left', 'bottom', 'front'][k],
      displacement: strains.map((_, i) => (i === k ? 0 : undefined)),
    }));
    const exact = pointsOf(mesh).flatMap((x) => x.map((value, k) => 0.02 * strains[k] * value));
    for (const load of [{ traction: strains.map((_, k) => (k === 0 ? 4 : 0)) }, { pressure: -4 }]) {
      const boundaries = [...rollers, { group: 'right', ...load }];
      const { model, energy } = discretizeElasticity({ mesh, plane, materials: [{ E: 200, nu: 0.3 }], boundaries });
      expect(relativeError(model.solve().toArray(), exact)).toBeLessThan(1e-12);
      expect(energy(Float64Array.from(exact))).toBeCloseTo(-0.04 * strains[0], 13);
    }
  });

  test("a thick ring under inner pressure follows Lamé's solution", () => {
    const square = raiseOrder(rectangleMesh(UNIT_SQUARE, [8, 8]));
    const mesh = mapNodes(square, ([r, s]) => [
      (1 + r) * Math.cos((s * Math.PI) / 2),
      -(1 + r) * Math.sin((s * Math.PI) / 2),
    ]);
    const boundaries = [
      { group: 'left', pressure: 3 },
      { group: 'bottom', displacement: [undefined, 0] },
      { group: 'top', displacement: [0, undefined] },
    ];
    const u = discretizeElasticity({ mesh, plane: 'stress', materials: [{ E: 1, nu: 0.3 }], boundaries })
      .model.solve()
      .toArray();
    const exact = pointsOf(mesh).flatMap(([x, y]) =>
      [x, y].map((value) => value * (0.7 + (1.3 * 4) / (x * x + y * y))),
    );
    expect(relativeError(u, exact)).toBeLessThan(3e-4);
  });

  test("Cook's membrane deflects by 23.96", () => {
    const square = raiseOrder(rectangleMesh(UNIT_SQUARE, [16, 16], { gridType: 'rect' }));
    const mesh = mapNodes(square, ([r, s]) => [48 * r, 44 * r + s * (44 - 28 * r)]);
    const boundaries = [CLAMPED, { group: 'right', traction: [0, 1 / 16] }];
    const u = discretizeElasticity({ mesh, plane: 'stress', materials: [{ E: 1, nu: 1 / 3 }], boundaries })
      .model.solve()
      .toArray();
    expect(Math.abs(u[2 * nodeAt(mesh, [48, 52]) + 1] / 23.96 - 1)).toBeLessThan(2e-3);
  });

  test('a bar of two sections stretches under a line load and an end force', () => {
    const mesh = withCellGroups(intervalMesh([0, 2], 4), { thick: ([x]) => x < 1 });
    const materials = [{ group: 'thick', E: 5, area: 4, bodyForce: [2] }, { E: 5 }];
    const boundaries = [
      { group: 'left', displacement: [1] },
      { group: 'right', traction: [3] },
    ];
    const u = discretizeElasticity({ mesh, materials, boundaries }).model.solve().toArray();
    expect(u[4]).toBeCloseTo(1 + (3 + 1) / 20 + 3 / 5, 13);
  });
});

test('the later of two displacements wins on a shared node', () => {
  const mesh = rectangleMesh(UNIT_SQUARE, [2, 2]);
  const boundaries = [
    { group: 'left', displacement: [1, 2] },
    { group: 'top', displacement: [undefined, 5] },
  ];
  const u = discretizeElasticity({ mesh, materials: [{ E: 1, nu: 0 }], boundaries })
    .model.solve()
    .toArray();
  const corner = 2 * nodeAt(mesh, [0, 1]);
  expect([u[corner], u[corner + 1]]).toEqual([1, 5]);
});

test.each(['linear', 'neo-hookean'])('a %s body deforms alike in mm and MPa, and in m and Pa', (law) => {
  const solve = (length, stress) => {
    const mesh = mapNodes(distortedMesh('tri6'), (x) => x.map((value) => value * 100 * length));
    const materials = [{ E: 210e3 * stress, nu: 0.3, bodyForce: [0, (-50 * stress) / length] }];
    const boundaries = [
      { group: 'left', displacement: [0.1 * length, 0] },
      { group: 'top', pressure: 900 * stress },
    ];
    return discretizeElasticity({ mesh, law, materials, boundaries })
      .model.solve()
      .toArray()
      .map((value) => value / length);
  };
  expect(relativeError(solve(1e-3, 1e6), solve(1, 1))).toBeLessThan(1e-11);
});

describe('parameters', () => {
  const mesh = withCellGroups(distortedMesh('tri3', 4), { near: ([x]) => x < 0.5 });
  const parameterSpace = spaceOf({ p: [1, 10], a: [0, 6], n: [-0.2, 0.45], unused: [0, 1] });
  const mu = { p: 2.7, a: 1.1, n: 0.31, unused: 0 };
  const weight = { bodyForce: ['sin(a)', '-cos(a)'] };

  /** The solution of the problem in which the values of `mu` are written out. */
  function solveFixed(problem) {
    const fixed = JSON.parse(JSON.stringify(problem).replace(/\b[pan]\b/g, (name) => `(${mu[name]})`));
    const { model, energy } = discretizeElasticity({ mesh, ...fixed });
    const u = model.solve().toArray();
    return { u, energy: energy(u) };
  }

  test('a stiffness and a turning load give one matrix and two vectors', () => {
    const materials = [
      { group: 'near', E: '2 * p', nu: 0.2, ...weight },
      { E: 'p', nu: 0.3, ...weight },
    ];
    const { model, exactModel, interpolated } = discretizeElasticity({
      mesh,
      parameterSpace,
      materials,
      boundaries: [CLAMPED],
    });
    expect(factorsOf(model.operator)).toEqual(['p']);
    expect(factorsOf(model.rhs)).toEqual(['sin(a)', 'cos(a)']);
    expect(model.parameters.names).toEqual(['p', 'a', 'n', 'unused']);
    expect([interpolated, model.lifting]).toEqual([[], undefined]);
    expect(exactModel).toBe(model);
  });

  test.each([
    [{ E: 'p', nu: 0.3 }, 1],
    [{ E: '1 + p * x', nu: '0.2 + 0.1 * y' }, 2],
    [{ E: 'p', nu: 'n' }, 3],
  ])('%j is split exactly into %i matrices, with moving supports', (material, terms) => {
    const boundaries = [
      { group: 'left', displacement: ['a * y', 1] },
      { group: 'top', pressure: 'p * x' },
    ];
    const problem = { materials: [{ ...material, ...weight }], boundaries };
    const { model, interpolated, energy } = discretizeElasticity({ mesh, parameterSpace, ...problem });
    expect(interpolated).toEqual([]);
    expect(factorsOf(model.operator)).toHaveLength(terms);
    expect([...factorsOf(model.operator), ...factorsOf(model.rhs), ...factorsOf(model.lifting)]).not.toContain(
      undefined,
    );
    const expected = solveFixed(problem);
    expect(relativeError(model.solve(mu).toArray(), expected.u)).toBeLessThan(1e-12);
    expect(energy(expected.u, mu) / expected.energy).toBeCloseTo(1, 11);
  });

  test('data that are not separable are interpolated to the tolerance, and the exact model has the true ones', () => {
    const materials = [{ E: '1 + exp(-p * x * y)', nu: 'n * (1 - 0.5 * x)' }];
    const boundaries = [
      { group: 'left', displacement: ['sin(a * y)', 0] },
      { group: 'top', traction: [0, 'exp(-(3 * x - a)**2)'] },
    ];
    const { model, exactModel, interpolated } = discretizeElasticity(
      { mesh, parameterSpace, materials, boundaries },
      { interpolationTolerance: 1e-4 },
    );
    expect(interpolated.map(({ what }) => what).sort()).toEqual([
      'E of the material',
      'nu of the material (in the bulk modulus)',
      'nu of the material (in the shear modulus)',
      'the x displacement of boundary "left"',
      'the y traction of boundary "top"',
    ]);
    for (const { error, terms } of interpolated) expect([error <= 1e-4, terms < 15]).toEqual([true, true]);
    for (const [k, text] of factorsOf(model.operator).entries()) {
      const parsed = new ExpressionParameterFunctional(text, parameterSpace.parameters);
      expect(parsed.evaluate(mu)).toBeCloseTo(affineTerms(model.operator)[k].coefficient.evaluate(mu), 12);
    }
    const expected = solveFixed({ materials, boundaries }).u;
    expect(relativeError(exactModel.solve(mu).toArray(), expected)).toBeLessThan(1e-12);
    expect(relativeError(model.solve(mu).toArray(), expected)).toBeLessThan(1e-4);
  });

  test('a moving interface is exact, with a term for each column of cells that it passes', () => {
    const grid = rectangleMesh(UNIT_SQUARE, [6, 2], { gridType: 'rect' });
    const materials = [{ E: '2 * (x < a / 6) + 5 * (x >= a / 6)', nu: 0 }];
    const boundaries = [...ROLLERS, { group: 'right', traction: [1, 0] }];
    const { model, interpolated } = discretizeElasticity({ mesh: grid, parameterSpace, materials, boundaries });
    expect(interpolated[0].terms).toBeLessThanOrEqual(7);
    expect(model.solve({ ...mu, a: 2.2 }).supNorm()[0]).toBeCloseTo(1 / 3 / 2 + 2 / 3 / 5, 12);
  });

  test('a callback is interpolated too', () => {
    const E = new GenericFunction((_x, { p }) => p, { dimDomain: 2, parameters: { p: 1 } });
    const boundaries = [...ROLLERS, { group: 'right', traction: [1, 0] }];
    const { model, interpolated } = discretizeElasticity({
      mesh,
      parameterSpace,
      materials: [{ E, nu: 0 }],
      boundaries,
    });
    expect(interpolated.map(({ terms }) => terms)).toEqual([1]);
    expect(model.solve(mu).supNorm()[0]).toBeCloseTo(1 / mu.p, 12);
  });

  test('the coercivity bound lies below the smallest eigenvalue, and reaches it at the centre', () => {
    const materials = [
      { group: 'near', E: 3, nu: 0.3 },
      { E: 'p', nu: 'n' },
    ];
    const { model, coercivityBound } = discretizeElasticity({ mesh, parameterSpace, materials, boundaries: [CLAMPED] });
    const L = cholesky(toMatrix(model.products.energy_0).toDense()).lower;
    const unit = (k) => new Float64Array(L.shape[0]).with(k, 1);
    const inverse = fromRows(toRows(L).map((_, k) => [...solveTriangular(L, unit(k), { lower: true })]));
    const smallest = (at) =>
      symmetricEigen(matmul(inverse.transpose(1, 0), matmul(toMatrix(model.operator, at).toDense(), inverse)))
        .values[0];
    for (const sample of parameterSpace.sampleRandomly(4, { seed: 1 })) {
      expect(coercivityBound.evaluate(sample)).toBeLessThanOrEqual(smallest(sample) * (1 + 1e-10));
      expect(coercivityBound.evaluate(sample)).toBeGreaterThan(0.3 * smallest(sample));
    }
    expect(smallest(parameterSpace.center())).toBeCloseTo(1, 10);
    expect(coercivityBound.evaluate(parameterSpace.center())).toBeCloseTo(1, 14);
    expect(coercivityBound.toExpression()).toBeDefined();
  });

  test('there is no coercivity bound for a term of both signs', () => {
    const materials = [{ E: '20 + p * cos(9 * x)', nu: 0.3 }];
    expect(
      discretizeElasticity({ mesh, parameterSpace, materials, boundaries: [CLAMPED] }).coercivityBound,
    ).toBeUndefined();
  });
});
