import { Random } from '@mor/core';
import { ExpressionParameterFunctional } from '@mor/functions';
import { CsrMatrix, fromRows } from '@mor/linalg';
import {
  AdjointOperator,
  AffineOperator,
  BlockDiagonalOperator,
  BlockOperator,
  ComponentProjectionOperator,
  ConcatenationOperator,
  ConstantOperator,
  EmpiricalInterpolatedOperator,
  FixedParameterOperator,
  GenericOperator,
  IdentityOperator,
  InverseAdjointOperator,
  InverseOperator,
  LincombOperator,
  LinearOperator,
  MatrixBasedOperator,
  MatrixOperator,
  project,
  ProjectedOperator,
  ProxyOperator,
  SelectionOperator,
  VectorArrayOperator,
  VectorFunctional,
  VectorOperator,
  ZeroOperator,
} from '@mor/operators';
import { NdListVectorSpace, NdVectorSpace } from '@mor/vectorarrays';

export const theta = (text) => new ExpressionParameterFunctional(text, { a: 1, b: 2 });

class Stretch extends MatrixBasedOperator {
  constructor(space) {
    super({ source: space, range: space, parameters: theta('a').parameters });
  }

  assembleMatrix({ a }) {
    return CsrMatrix.diagonal(Array.from({ length: this.source.dim }, (_, i) => a ** i));
  }
}

/** Random operators of every kind. `singular` marks square ones with no inverse, `real` those for real vectors only. */
export function kinds(seed) {
  const random = new Random(seed);
  const n = 4;
  const space = new NdVectorSpace(n);
  const list = new NdListVectorSpace(n);
  const table = (rows, cols, entry) =>
    fromRows(Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => entry(i, j))));
  const entries = (rows = n, cols = n) => table(rows, cols, (i, j) => random.uniform(-1, 1) + (i === j ? 6 : 0));
  const band = () =>
    CsrMatrix.fromDense(table(n, n, (i, j) => (i === j ? 6 : j === i + 1 ? random.uniform(-1, 1) : 0)));
  const dense = (rows = n, cols = n) => new MatrixOperator(entries(rows, cols));
  const sparse = () => new MatrixOperator(band());
  const complex = () => new MatrixOperator({ re: entries(), im: band() });
  const product = () => new MatrixOperator(CsrMatrix.diagonal([1, 2, 3, 4]));
  const vectors = (count, where = space) => where.fromNdarray(entries(count, n));
  const complexVectors = (count) => vectors(count).withImag(vectors(count).scal(0.3));
  const affine = () => new LincombOperator([sparse(), sparse(), sparse()], [theta('a'), theta('b[0] * b[1]**2'), 0.5]);
  const cubic = () =>
    new GenericOperator((u) => u.map((x, i) => 3 * x + x ** 3 + u[(i + 1) % n]), {
      source: space,
      jacobian: (u) => table(n, n, (i, j) => (i === j ? 3 + 3 * u[i] ** 2 : j === (i + 1) % n ? 1 : 0)),
    });
  const nonlinear = () => new LincombOperator([cubic(), affine()], [theta('a**2'), 1]);
  const shift = () => new GenericOperator((u) => u.map((x, i) => 3 * x + u[(i + 1) % n]), { source: n, linear: true });
  const weighted = () =>
    new GenericOperator((u, { a }) => u.map((x, i) => 3 * x + (Number(a) ** i * u[(i + 1) % n]) / 4), {
      source: n,
      linear: true,
      parameters: { a: 1 },
    });
  const interpolated = (operator) => new EmpiricalInterpolatedOperator(operator, [1, 0], vectors(2));

  return {
    'dense matrix': { make: dense },
    'tall matrix': { make: () => dense(5, 3) },
    'wide matrix': { make: () => dense(2, 4) },
    'sparse matrix': { make: sparse },
    'complex matrix': { make: complex },
    'matrix on lists': { make: () => sparse().with({ source: list, range: list }) },
    'matrix with GMRES': { make: () => complex().with({ solver: { method: 'gmres', tolerance: 1e-13 } }) },
    'matrix with BiCGStab': {
      make: () => sparse().with({ solver: { method: 'bicgstab', preconditioner: 'ilu0', tolerance: 1e-13 } }),
    },
    'matrix based': { make: () => new Stretch(space), noDMu: true },
    identity: { make: () => new IdentityOperator(list) },
    zero: { make: () => new ZeroOperator(space, new NdVectorSpace(3)), singular: true },
    constant: { make: () => new ConstantOperator(complexVectors(1), space), singular: true },
    components: { make: () => new ComponentProjectionOperator([2, 0, 2], list), singular: true },
    'affine sum': { make: affine },
    'dense sum': {
      make: () =>
        new LincombOperator([dense(), dense(), dense(), dense(), sparse()], [1, theta('a'), 2, theta('b[1]'), 1]),
    },
    'complex sum': {
      make: () => new LincombOperator([complex(), affine()], [theta('a').mul({ re: 1, im: -0.5 }), { re: 2, im: 1 }]),
    },
    multiple: { make: () => dense().mul(theta('exp(a)')) },
    'complex multiple': { make: () => affine().mul({ re: 0, im: 2 }) },
    'sum that is not affine': { make: () => new Stretch(space).add(affine()), noDMu: true },
    'sum with no matrix': { make: () => shift().mul(theta('a')).add(dense()) },
    'sum with no matrix, by GMRES': {
      make: () =>
        shift()
          .add(complex())
          .with({ solver: { method: 'gmres', tolerance: 1e-13 } }),
    },
    'nonlinear sum': { make: nonlinear, real: true },
    product: { make: () => new ConcatenationOperator([affine(), complex(), affine()]) },
    'product through a wider space': { make: () => new ConcatenationOperator([dense(3, 4), affine(), dense(4, 3)]) },
    'nonlinear product': {
      make: () => new ConcatenationOperator([dense(), nonlinear(), affine().mul(0.1)]),
      real: true,
    },
    adjoint: { make: () => new AdjointOperator(affine().mul({ re: 1, im: 1 })) },
    'adjoint in products': {
      make: () => new AdjointOperator(affine(), { sourceProduct: product(), rangeProduct: product() }),
    },
    inverse: { make: () => new InverseOperator(affine()) },
    'nonlinear inverse': { make: () => new InverseOperator(cubic()), real: true },
    'inverse adjoint': { make: () => new InverseAdjointOperator(complex()) },
    proxy: { make: () => new ProxyOperator(affine()) },
    'proxy with a solver': {
      make: () => new ProxyOperator(affine(), { solver: { method: 'gmres', tolerance: 1e-13 } }),
    },
    'fixed parameters': { make: () => new FixedParameterOperator(nonlinear(), { a: 2, b: [1, 3] }), real: true },
    'marked linear': {
      make: () => new LinearOperator(new GenericOperator((u) => u.map((x) => 2 * x), { source: n }).mul(theta('a'))),
      real: true,
    },
    'affine map': { make: () => new AffineOperator(dense().add(new ConstantOperator(vectors(1), space))) },
    selection: { make: () => new SelectionOperator([dense(), affine(), complex()], theta('a'), [0.95, 1.45]) },
    'vector array': { make: () => new VectorArrayOperator(complexVectors(3)) },
    'adjoint vector array': { make: () => new VectorArrayOperator(complexVectors(3), { adjoint: true }) },
    'list of vectors': { make: () => new VectorArrayOperator(vectors(n, list)) },
    vector: { make: () => new VectorOperator(vectors(1)).mul(theta('a')).add(new VectorOperator(complexVectors(1))) },
    functional: { make: () => new VectorFunctional(complexVectors(1), { product: product() }) },
    generic: { make: shift },
    'parametric generic': { make: weighted, noDMu: true },
    'projected parametric generic': { make: () => project(weighted(), vectors(2), vectors(2)), noDMu: true },
    'sum with a parametric generic': { make: () => weighted().add(dense()).with({ name: 'sum' }), noDMu: true },
    'adjoint of a parametric generic': {
      make: () => weighted().with({ name: 'weighted' }).H.mul(dense()),
      noDMu: true,
    },
    'nonlinear generic': { make: cubic, real: true },
    blocks: {
      make: () =>
        new BlockOperator([
          [affine(), dense(4, 2).mul({ re: 0, im: 0.1 })],
          [undefined, dense(2, 2)],
        ]),
    },
    'nonlinear blocks': {
      make: () =>
        new BlockOperator([
          [nonlinear(), undefined],
          [dense(), cubic()],
        ]),
      real: true,
    },
    'diagonal blocks': { make: () => new BlockDiagonalOperator([affine(), new IdentityOperator(list), shift()]) },
    projected: {
      make: () => new ProjectedOperator(affine(), complexVectors(2), complexVectors(2), { product: product() }),
    },
    'nonlinear projected': {
      make: () => new ProjectedOperator(nonlinear(), vectors(2), vectors(2).scal(0.2)),
      real: true,
    },
    interpolated: { make: () => interpolated(affine()), singular: true },
    'nonlinear interpolated': { make: () => interpolated(nonlinear()), singular: true, real: true },
    'projected interpolated': {
      make: () => project(interpolated(nonlinear()), vectors(2), vectors(2).scal(0.2)),
      real: true,
    },
  };
}
