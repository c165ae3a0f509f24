import { describe, expect, test } from '@jest/globals';
import { ComputationError } from '@mor/core';
import { ProjectionParameterFunctional } from '@mor/functions';
import { CsrMatrix, factorize, fromRows } from '@mor/linalg';
import {
  GenericOperator,
  IdentityOperator,
  InversionError,
  LincombOperator,
  MatrixOperator,
  project,
  toMatrix,
  VectorFunctional,
} from '@mor/operators';
import { NdVectorSpace } from '@mor/vectorarrays';
import { close, dense, mu, plane, rowsOf, sparse } from './support.js';

/** A direct solver that records the matrices it is given. */
function recording() {
  const matrices = [];
  return { matrices, solver: (A) => (matrices.push(A), factorize(A)) };
}

describe('factorisations', () => {
  test('five solves with one operator factorise once, adjoint solves included', () => {
    const { matrices, solver } = recording();
    const A = sparse(
      [
        [2, 1],
        [0, 4],
      ],
      { solver },
    );
    for (let k = 0; k < 5; k++) expect([...A.applyInverse(plane.full(4)).toArray()]).toEqual(close([1.5, 1]));
    expect([...A.applyInverseAdjoint(plane.full(4, 2)).toArray(1)]).toEqual(close([2, 0.5]));
    expect(matrices).toHaveLength(1);
  });

  test('a sum factorises once for each run of equal values, always on one pattern', () => {
    const { matrices, solver } = recording();
    const A = new LincombOperator(
      [
        sparse([
          [1, 0],
          [0, 1],
        ]),
        sparse([
          [0, 1],
          [0, 0],
        ]),
      ],
      [1, mu],
      { solver },
    );
    const values = { mu: [2] };
    for (let t = 0; t < 5; t++) A.applyInverse(plane.ones(), { ...values, t });
    expect(matrices).toHaveLength(1);
    values.mu[0] = 3;
    expect([...A.applyInverse(plane.ones(), values).toArray()]).toEqual(close([-2, 1]));
    expect(matrices).toHaveLength(2);
    expect(matrices[1].columns).toBe(matrices[0].columns);
  });

  test('a multiple of one matrix uses its factorisation for every value, also when assembled or nested', () => {
    const { matrices, solver } = recording();
    const A = dense(
      [
        [2, 1],
        [0, 4],
      ],
      { solver },
    )
      .mul(mu)
      .mul(2);
    for (const value of [1, 2, -4]) {
      const expected = close([0.75 / value, 0.5 / value]);
      expect([...A.applyInverse(plane.full(4), { mu: value }).toArray()]).toEqual(expected);
      expect([...A.assemble({ mu: value }).applyInverse(plane.full(4, 2)).toArray(1)]).toEqual(expected);
    }
    expect(matrices).toHaveLength(1);
    expect(() => A.applyInverse(plane.ones(), { mu: 0 })).toThrow(InversionError);
  });

  test('the Jacobians of a nonlinear sum share one pattern', () => {
    const pattern = CsrMatrix.fromDense(
      fromRows([
        [0, 1],
        [0, 0],
      ]),
    );
    const square = new GenericOperator((u) => [u[1] ** 2, 0], {
      source: 2,
      jacobian: (u) => pattern.withValues(Float64Array.of(2 * u[1])),
    });
    const A = square.add(new IdentityOperator(plane));
    const [first, second] = [1, 2].map((value) => toMatrix(A.jacobian(plane.full(value))) as CsrMatrix);
    expect([...second.values]).toEqual([1, 4, 1]);
    expect(second.columns).toBe(first.columns);
  });

  test.each([true, false])(
    'a small dense sum of 8 terms solves at new and at repeated values (symmetric: %s)',
    (symmetric) => {
      const terms = Array.from({ length: 8 }, (_, k) =>
        dense([
          [k + 2, 1],
          [symmetric ? 1 : -k, 3],
        ]),
      );
      const A = new LincombOperator(
        terms,
        terms.map((_, index) => new ProjectionParameterFunctional('d', { size: 8, index })),
      );
      for (const [last, seed] of [
        [1, 1],
        [1, 1],
        [1, 2],
        [5, 2],
        [-40, 2],
        [0, 3],
      ]) {
        const [d, b] = [[1, 2, 3, 4, 3, 2, 1, last], plane.random(1, { seed })];
        const x = A.applyInverse(b, { d });
        expect([...terms.reduce((sum, term, k) => sum.axpy(d[k], term.apply(x)), plane.zeros()).toArray()]).toEqual(
          close([...b.toArray()]),
        );
        x.scal(0);
      }
    },
  );

  test('a sum of 500 small terms is assembled and projected', () => {
    const n = 500;
    const terms = Array.from({ length: n }, (_, k) => new MatrixOperator(CsrMatrix.fromTriplets(n, n, [k], [k], [1])));
    const A = new LincombOperator(
      terms,
      terms.map((_, index) => new ProjectionParameterFunctional('d', { size: n, index })),
    );
    const d = terms.map((_, k) => k + 1);
    const ones = A.source.ones();
    expect([...A.applyInverse(A.range.fromArrays([d]), { d }).toArray()]).toEqual(d.map(() => 1));
    expect(rowsOf(project(A, ones, ones), { d })).toEqual([[(n * (n + 1)) / 2]]);
  });
});

describe('solves that fail', () => {
  test.each([dense, sparse])('a singular matrix is an InversionError with the row at fault', (make) => {
    const A = make(
      [
        [2, 0, 1],
        [0, 0, 0],
        [1, 0, 3],
      ],
      { name: 'stiffness' },
    );
    const solve = () => A.applyInverse(A.range.ones());
    expect(solve).toThrow(ComputationError);
    expect(solve).toThrow(
      expect.objectContaining({ name: 'InversionError', index: 1, message: expect.stringContaining('stiffness') }),
    );
  });

  test('a solution that is not finite is an error', () => {
    expect(() =>
      dense([
        [1e-200, 0],
        [1e-201, 1e-200],
      ]).applyInverse(plane.full(1e200)),
    ).toThrow(InversionError);
    expect(() =>
      dense([
        [2, 1],
        [1, 2],
      ]).applyInverse(plane.full(NaN)),
    ).toThrow(/NaN/);
  });

  test('an iteration that does not converge is an error', () => {
    const A = sparse(
      [
        [4, 1, 0],
        [1, 3, 1],
        [0, 1, 9],
      ],
      { solver: { method: 'cg', maxIterations: 1 } },
    );
    expect(() => A.applyInverse(A.range.ones())).toThrow(InversionError);
  });
});

test('a large operator with no matrix is inverted by iteration', () => {
  const A = new GenericOperator((u) => u.map((x, i) => 3 * x + (u[i + 1] ?? 0)), { source: 600, linear: true });
  const u = A.source.random();
  expect(A.applyInverse(A.apply(u)).sub(u).norm()[0]).toBeLessThan(1e-8);
  expect(() => A.applyAdjoint(u)).toThrow(/cannot apply its adjoint/);
});

test('an update of rank one is solved with, and never formed, on 100,000 unknowns', () => {
  const v = new NdVectorSpace(1e5).ones();
  const A = new IdentityOperator(v.space).add(new VectorFunctional(v).H.mul(new VectorFunctional(v)).mul(1e-5));
  expect(A.applyInverse(v).axpy(-0.5, v).supNorm()[0]).toBeLessThan(1e-10);
});
