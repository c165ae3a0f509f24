import { describe, expect, test } from '@jest/globals';
import { ComputationError, InputError } from '@mor/core';
import { ExpressionParameterFunctional, ProjectionParameterFunctional } from '@mor/functions';
import { CsrMatrix, factorize, fromRows, toRows } from '@mor/linalg';
import { loadMatrix } from '@mor/linalg/node';
import {
  AdjointOperator,
  AffineOperator,
  affineTerms,
  BlockOperator,
  ConstantOperator,
  EmpiricalInterpolatedOperator,
  GenericOperator,
  IdentityOperator,
  inducedNorm,
  InversionError,
  LincombOperator,
  MatrixOperator,
  Operator,
  project,
  ProjectedEmpiricalInterpolatedOperator,
  SelectionOperator,
  toMatrix,
  VectorFunctional,
} from '@mor/operators';
import { exportMatrix } from '@mor/operators/node';
import { NdVectorSpace } from '@mor/vectorarrays';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const plane = new NdVectorSpace(2);
const mu = new ProjectionParameterFunctional('mu');
const dense = (rows, options?) => new MatrixOperator(fromRows(rows), options);
const sparse = (rows, options?) => new MatrixOperator(CsrMatrix.fromDense(fromRows(rows)), options);
const rowsOf = (A, values?) => {
  const M = toMatrix(A, values);
  return toRows(M instanceof CsrMatrix ? M.toDense() : M);
};
const close = (values) => values.map((value) => expect.closeTo(value, 10));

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

test('the adjoint of μ I at μ = i sends 1 to -i', () => {
  const A = new IdentityOperator(new NdVectorSpace(1)).mul(mu);
  const at = { mu: { re: 0, im: 1 } };
  const one = A.source.ones();
  for (const image of [
    A.applyAdjoint(one, at),
    A.H.apply(one, at),
    A.assemble(at).H.apply(one),
    A.applyInverse(one, at),
  ]) {
    const { re, im } = image.toArrayComplex();
    expect([re[0] + 0, im[0]]).toEqual([0, -1]);
  }
  expect(() => toMatrix(A, at)).toThrow(/toMatrixComplex/);
});

test('constructions have the matrices of their definitions', () => {
  const [A, P, Q] = [
    dense([
      [1, 2],
      [3, 4],
    ]),
    sparse([
      [2, 0],
      [0, 4],
    ]),
    sparse([
      [1, 0],
      [0, 10],
    ]),
  ];
  expect(rowsOf(A.mul(P).sub(Q))).toEqual([
    [1, 8],
    [6, 6],
  ]);
  expect(rowsOf(new AdjointOperator(A, { sourceProduct: P, rangeProduct: Q }))).toEqual([
    [0.5, 15],
    [0.5, 10],
  ]);
  expect(rowsOf(new VectorFunctional(plane.ones(), { product: P }))).toEqual([[2, 4]]);
  expect(
    rowsOf(
      new BlockOperator([
        [A, dense([[5], [6]])],
        [null, dense([[7]])],
      ]),
    ),
  ).toEqual([
    [1, 2, 5],
    [3, 4, 6],
    [0, 0, 7],
  ]);
  expect(inducedNorm(P.mul(mu))(plane.ones(), { mu: 6 })[0]).toBe(6);
  const affine = new AffineOperator(new GenericOperator(([x, y]) => [x + y + 5, 2 * y - 1], { source: 2 }));
  expect([rowsOf(affine.linearPart), [...affine.affineShift.value.toArray()]]).toEqual([
    [
      [1, 1],
      [0, 2],
    ],
    [5, -1],
  ]);
});

test('a selection takes the lower operator on a boundary', () => {
  const A = new SelectionOperator([dense([[1]]), dense([[2]]), dense([[3]])], mu, [0, 5]);
  expect([-1, 0, 0.1, 5, 6].map((value) => rowsOf(A, { mu: value })[0][0])).toEqual([1, 1, 2, 2, 3]);
});

describe('project', () => {
  test('keeps each coefficient, and leaves only small matrices', () => {
    const square = new ExpressionParameterFunctional('mu**2', { mu: 1 });
    const A = new LincombOperator(
      [
        sparse([
          [1, 0],
          [0, 2],
        ]),
        dense([
          [0, 1],
          [0, 0],
        ]).mul(square),
      ],
      [mu, 3],
    );
    const V = plane.fromArrays([[1, 2]]);
    const terms = affineTerms(
      project(A, V, V, {
        product: sparse([
          [10, 0],
          [0, 1],
        ]),
      }),
    );
    expect(terms.map(({ operator }) => operator instanceof MatrixOperator && rowsOf(operator))).toEqual([
      [[18]],
      [[20]],
    ]);
    expect(terms.map(({ coefficient }) => coefficient.evaluate({ mu: 2 }))).toEqual([2, 12]);
  });

  test('follows the rule of an outside operator inside a sum', () => {
    class Outside extends Operator {
      apply(U) {
        return U.copy();
      }
      project() {
        return dense([[42]]);
      }
    }
    const A = new Outside({ source: plane, range: plane, linear: true }).mul(mu);
    expect(rowsOf(project(A, plane.ones(), plane.ones()), { mu: 2 })).toEqual([[84]]);
  });

  test('an interpolated operator is exact at its dofs and in its span, and evaluates only those dofs', () => {
    const sizes = [];
    class Square extends GenericOperator {
      constructor(dim) {
        super((u) => (sizes.push(dim), u.map((x) => x * x)), {
          source: dim,
          jacobian: (u) => CsrMatrix.diagonal(u.map((x) => 2 * x)),
        });
      }
      restricted(dofs) {
        return { operator: new Square(dofs.length), sourceDofs: Int32Array.from(dofs) };
      }
    }
    const A = new Square(1000);
    const power = (p) => Array.from({ length: 1000 }, (_, i) => (i / 999) ** p);
    const V = A.source.fromArrays([power(0), power(1)]);
    const interpolated = new EmpiricalInterpolatedOperator(
      A,
      [0, 500, 999],
      A.range.fromArrays([power(0), power(1), power(2)]),
    );
    const [any, c] = [A.source.random(), plane.fromArrays([[2, -3]])];
    const expected = [[...A.apply(any).dofs([0, 500, 999]).data], [...V.inner(A.apply(V.lincomb([2, -3]))).data]];
    sizes.length = 0;
    const reduced = project(interpolated, V, V);
    expect(reduced).toBeInstanceOf(ProjectedEmpiricalInterpolatedOperator);
    expect([[...interpolated.apply(any).dofs([0, 500, 999]).data], [...reduced.apply(c).toArray()]]).toEqual(
      expected.map(close),
    );
    expect(reduced.jacobian(c)).toBeInstanceOf(MatrixOperator);
    expect(sizes).toEqual([3, 3]);
  });
});

test.each(['mtx', 'mat'])('a matrix is exported as .%s at the given values', (extension) => {
  const folder = mkdtempSync(join(tmpdir(), 'mor-test-'));
  try {
    const path = join(folder, `A.${extension}`);
    exportMatrix(
      sparse([
        [1, 2],
        [-2, 1],
      ]).mul(mu),
      path,
      { mu: { mu: 3 } },
    );
    expect(rowsOf(new MatrixOperator(loadMatrix(path)))).toEqual([
      [3, 6],
      [-6, 3],
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

describe('mistakes are named', () => {
  const A = dense([
    [1, 2],
    [3, 4],
  ]);
  test.each([
    [() => A.apply(new NdVectorSpace(3).ones()), /must be in NdVectorSpace\(2\)/],
    [() => A.add(dense([[1]])), /Operator 1 maps NdVectorSpace\(1\)/],
    [() => A.mul(dense([[1]])), /applied before it/],
    [() => A.mul(NaN), /finite/],
    [() => A.mul(mu).add(A).apply(plane.ones()), /"mu"/],
    [() => A.mul(mu).apply(plane.ones(), { mu: [1, 2] }), /"mu"/],
    [() => A.with({ solver: { method: 'gmers' as never } }), /Did you mean "gmres"/],
    [() => new MatrixOperator([[1, 2]] as never), /fromRows/],
    [() => new ConstantOperator(plane.ones(), plane).H, /not linear/],
    [() => new GenericOperator(() => [1], { source: 2 }).apply(plane.ones()), /must return 2 entries/],
    [() => new GenericOperator((u) => u, { source: 2 }).applyInverse(plane.ones()), /no Jacobian/],
    [() => new BlockOperator([[A, null]]), /column 1 are missing/],
    [() => project(A, undefined, plane.ones(), { product: A }), /needs a range basis/],
  ])('%#', (mistake, message) => {
    expect(mistake).toThrow(message);
    expect(mistake).toThrow(InputError);
  });
});
