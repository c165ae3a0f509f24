import { Random } from '@mor/core';
import { norm } from '../blas/vector.js';
import { CsrMatrix } from '../sparse/csr.js';
import { type CsrArrays, transposeArrays } from '../sparse/csr-arrays.js';
import { multiplyArrays } from '../sparse/csr-matmul.js';
import { CsrSum } from '../sparse/csr-sum.js';
import { tripleProduct } from '../sparse/triple-product.js';
import { aggregate } from './aggregation.js';

const POWER_ITERATIONS = 10;

/** A smaller problem that stands for the smooth part of a larger one. */
export interface CoarseLevel {
  /** The transpose of the prolongation P. */
  readonly restriction: CsrMatrix;
  /** Pᵀ A P. */
  readonly matrix: CsrMatrix;
  /** The coarse unknown whose aggregate holds each fine one, or -1. */
  readonly coarseOf: Int32Array;
}

/** Smoothed aggregation: P moves each aggregate as a whole along each component, smoothed by one Jacobi step. */
export function coarseLevel(A: CsrMatrix, diagonal: Float64Array, components: number): CoarseLevel {
  const { count, aggregateOf } = aggregate(A, diagonal, components);
  const size = count * components;
  const coarseOf = new Int32Array(A.rows).map((_, i) => {
    const group = aggregateOf[Math.floor(i / components)];
    return group >= 0 && isCoupled(A, i) ? group * components + (i % components) : -1;
  });
  const P = smoothedProlongation(A, diagonal, coarseOf, size);
  const restriction = transposed(P, A.rows, size);
  return { restriction, matrix: galerkinProduct(restriction, A, P), coarseOf };
}

/** Pᵀ A P for a symmetric A. An empty column of P, as of an unknown that is fixed, gets 1 on the diagonal. */
export function galerkinProduct(restriction: CsrMatrix, A: CsrMatrix, P: CsrArrays): CsrMatrix {
  const { rows: size, rowPointers } = restriction;
  const product = transposed(tripleProduct(restriction, A, P, size), size, size);
  const empty = new Float64Array(size).map((_, i) => Number(rowPointers[i] === rowPointers[i + 1]));
  return empty.includes(1) ? new CsrSum([product, CsrMatrix.diagonal(empty)]).combine([1, 1]) : product;
}

/** Whether a row has an entry beside its diagonal one, which that of a fixed unknown has not. */
export function isCoupled({ rowPointers, columns, values }: CsrMatrix, i: number): boolean {
  for (let p = rowPointers[i]; p < rowPointers[i + 1]; p++) if (columns[p] !== i && values[p] !== 0) return true;
  return false;
}

/** (I − ω D⁻¹ A) T, where T has a one in column `coarseOf[i]` of each row i. */
function smoothedProlongation(A: CsrMatrix, diagonal: Float64Array, coarseOf: Int32Array, size: number): CsrArrays {
  const rowPointers = new Int32Array(A.rows + 1);
  coarseOf.forEach((coarse, i) => (rowPointers[i + 1] = rowPointers[i] + (coarse >= 0 ? 1 : 0)));
  const columns = coarseOf.filter((coarse) => coarse >= 0);
  const P = multiplyArrays(A, { rowPointers, columns, values: new Float64Array(columns.length).fill(1) }, size);
  const omega = 4 / (3 * spectralRadius(A, diagonal));
  for (let i = 0; i < A.rows; i++) {
    for (let p = P.rowPointers[i]; p < P.rowPointers[i + 1]; p++) {
      P.values[p] = (P.columns[p] === coarseOf[i] ? 1 : 0) - (omega * P.values[p]) / diagonal[i];
    }
  }
  return P;
}

/** Of D⁻¹ A, by the power method on its symmetric form. */
export function spectralRadius(A: CsrMatrix, diagonal: Float64Array): number {
  const random = new Random(1);
  const roots = diagonal.map(Math.sqrt);
  const x = new Float64Array(A.rows);
  const y = roots.map(() => random.uniform(-1, 1));
  for (let step = 0; step < POWER_ITERATIONS; step++) {
    const length = norm(y);
    for (let i = 0; i < x.length; i++) x[i] = y[i] / (length * roots[i]);
    A.multiply(x, y);
    for (let i = 0; i < x.length; i++) y[i] /= roots[i];
  }
  return norm(y);
}

/** The transpose of `rows` × `cols` arrays, whose columns may be in any order. */
export function transposed(arrays: CsrArrays, rows: number, cols: number): CsrMatrix {
  const { rowPointers, columns, values } = transposeArrays(arrays, cols);
  return new CsrMatrix(cols, rows, rowPointers, columns, values);
}
