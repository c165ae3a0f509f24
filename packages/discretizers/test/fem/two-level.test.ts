import { Random } from '@mor/core';
import { axpy, matrix, norm, SingularMatrixError, sparseCholesky } from '@mor/linalg';
import { solverCounts, TwoLevelMethod } from '@mor/linalg/internal';
import { boxMesh, raiseOrder } from '@mor/mesh';
import { galerkinProduct } from '../../../linalg/src/multigrid/coarse-level.js';
import { coarsePattern } from '../../../linalg/src/two-level/coarse-pattern.js';
import { coarseSpace } from '../../src/fem/coarse-space.js';
import { Constraints } from '../../src/fem/constraints.js';
import { FunctionSpace } from '../../src/fem/function-space.js';
import { stiffnessSolver } from '../../src/fem/solver.js';
import { discretizeElasticity, discretizeHeat } from '../../src/index.js';

const box = (cells) =>
  raiseOrder(
    boxMesh(
      [
        [0, 0, 0],
        [2, 1, 1],
      ],
      cells,
    ),
  );
const mesh = box([12, 8, 8]);

const block = (material, more = {}) =>
  discretizeElasticity({
    mesh,
    materials: [{ E: 1000, nu: 0.3, bodyForce: [0, 0, -1], ...material }],
    boundaries: [{ group: 'left', displacement: [0, 0, 0] }],
    ...more,
  });

function distance(x, expected) {
  const difference = x.slice();
  axpy(-1, expected, difference);
  return norm(difference) / norm(expected);
}

/** The result of `run`, and the work that it took. */
function counted(run) {
  const before = { ...solverCounts };
  const result = run();
  return {
    result,
    rows: solverCounts.factorizedRows - before.factorizedRows,
    cycles: solverCounts.cycles - before.cycles,
  };
}

const { model, dirichletDofs } = block({});
const A = model.operator.explicitMatrix().re;
const load = model.rhs.asRangeArray().toArray();
const constraints = new Constraints(new FunctionSpace(mesh, 3), dirichletDofs);
const freshMethod = (maxFactorized) =>
  new TwoLevelMethod(coarseSpace(constraints.space, constraints.fixed), maxFactorized);
const direct = sparseCholesky(A);

test('the coarse space holds every linear function', () => {
  const space = new FunctionSpace(mesh);
  const { prolongation, points } = coarseSpace(space, new Uint8Array(space.size));
  const linear = (at) =>
    new Float64Array(at.length / 3).map((_, i) => 1 + at[3 * i] - 2 * at[3 * i + 1] + 3 * at[3 * i + 2]);
  expect(prolongation.cols).toBe(13 * 9 * 9);
  expect(distance(prolongation.multiply(linear(points)), linear(mesh.nodes))).toBeLessThan(1e-14);
});

test.each([1e-20, 1, 1e20])('a bar under its weight is exact without factorising it, in units of %d', (E) => {
  const { model } = block({ E, nu: 0, bodyForce: [1, 0, 0] });
  const { result, rows, cycles } = counted(() => model.solve().toArray());
  const exact = mesh.nodes.map((x, i) => (i % 3 === 0 ? (2 * x - (x * x) / 2) / E : 0));
  expect(distance(result, exact)).toBeLessThan(1e-10);
  expect(rows).toBe(3 * 13 * 9 * 9);
  expect(cycles).toBeLessThan(25);
});

test('many right-hand sides agree with Cholesky, and fixed unknowns are exact', () => {
  const random = new Random(3);
  const B = matrix(
    6,
    A.rows,
    new Float64Array(6 * A.rows).map((_, i) => (i < A.rows ? 0 : random.normal())),
  );
  const solver = freshMethod().prepare(A);
  const X = solver.solveRows(B);
  expect(solver.iterates).toBe(true);
  expect(distance(X.data, direct.solveRows(B).data)).toBeLessThan(1e-9);
  expect(norm(X.data.subarray(0, A.rows))).toBe(0);
  for (const dof of dirichletDofs) expect(X.get(5, dof)).toBe(B.get(5, dof));
});

test('a level of rigid aggregates can stand in for the coarse factor', () => {
  const { result, rows, cycles } = counted(() => freshMethod(100).prepare(A).solve(load));
  expect(distance(result, direct.solve(load))).toBeLessThan(1e-9);
  expect(rows).toBeLessThan(1000);
  expect(cycles).toBeLessThan(40);
});

test('Cholesky soon takes over for a nearly incompressible body', () => {
  const { model } = block({ nu: 0.49999 });
  const { result, rows, cycles } = counted(() => model.solve().toArray());
  expect(rows).toBeGreaterThan(model.order);
  expect(cycles).toBeLessThan(15);
  expect(distance(result, sparseCholesky(model.operator.explicitMatrix().re).solve(load))).toBeLessThan(1e-10);
});

test('the pattern of the coarse matrix is known before its product', () => {
  const { prolongation } = coarseSpace(constraints.space, constraints.fixed);
  const product = galerkinProduct(prolongation.transpose(), A, prolongation);
  const { rowPointers, columns } = coarsePattern(A, prolongation);
  expect([rowPointers.join(), columns.join()]).toEqual([product.rowPointers.join(), product.columns.join()]);
});

test('many expected solves choose Cholesky at once', () => {
  expect(stiffnessSolver(constraints, { solves: 1000 })).toBeUndefined();
  const method = new TwoLevelMethod(coarseSpace(constraints.space, constraints.fixed));
  const { rows, cycles } = counted(() => method.prepare(A, { solves: 1000 }).solve(load));
  expect([rows, cycles]).toEqual([A.rows, 0]);
});

test('a contrast of 1e6 in the conductivity gives the exact piecewise linear temperature', () => {
  const mesh = box([16, 12, 12]);
  const { model } = discretizeHeat({
    mesh,
    materials: [{ conductivity: '1 + 999999 * (x > 1)' }],
    boundaries: [
      { group: 'right', temperature: 0 },
      { group: 'left', flux: 1 },
    ],
  });
  const { result, rows } = counted(() => model.solve().toArray());
  const exact = result.map((_, i) =>
    mesh.nodes[3 * i] > 1 ? 1e-6 * (2 - mesh.nodes[3 * i]) : 1e-6 + 1 - mesh.nodes[3 * i],
  );
  expect(rows).toBeLessThan(model.order / 4);
  expect(Math.max(...result.map((value, i) => Math.abs(value - exact[i]) / (exact[i] + 1e-8)))).toBeLessThan(1e-7);
});

test('a null vector that the load misses and the corners do not see is still refused', () => {
  const i = A.rows - 2;
  const values = A.values.slice();
  for (let row = 0; row < A.rows; row++) {
    for (let p = A.rowPointers[row]; p < A.rowPointers[row + 1]; p++) {
      if (row >= i || A.columns[p] >= i) values[p] = row >= i && A.columns[p] >= i ? 1000 : 0;
    }
  }
  const b = load.slice().fill(0, i);
  expect(() => freshMethod().prepare(A.withValues(values)).solve(b)).toThrow(SingularMatrixError);
});

test('a matrix that is not symmetric is not iterated on', () => {
  const values = A.values.slice();
  values[A.nnz - 2] += 1;
  const solver = freshMethod().prepare(A.withValues(values), { direct: () => direct });
  expect(solver).toBe(direct);
});

test("Newton's method iterates on its tangents, and meets the linear law at a tiny load", () => {
  const { model } = block({ bodyForce: [0, 0, -1e-4] }, { law: 'neo-hookean' });
  const { result, rows } = counted(() => model.solve().toArray());
  expect(
    distance(
      result.map((value) => 1e4 * value),
      direct.solve(load),
    ),
  ).toBeLessThan(1e-5);
  expect(rows).toBeLessThan(model.order);
});
