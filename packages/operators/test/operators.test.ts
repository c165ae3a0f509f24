import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { ExpressionParameterFunctional } from '@mor/functions';
import { CsrMatrix } from '@mor/linalg';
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
import { close, dense, mu, plane, rowsOf, sparse } from './support.js';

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
