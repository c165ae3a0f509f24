import { checkOptions, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { CsrMatrix, type Factorization, matrix, type Matrix, type MatrixData } from '@mor/linalg';
import { TwoLevelSolver, weightedInner, weightedInnerPays } from '@mor/linalg/internal';
import { NdVectorSpace, type VectorArray, type VectorSpace } from '@mor/vectorarrays';
import { type InverseOptions, Operator, type OperatorOptions, type Restriction } from '../interface/operator.js';
import { entriesAt } from '../projection/bases.js';
import { checkFinite, inversionFailure, requireSquare } from '../solvers/errors.js';
import { factorizationOfMultiple, leastSquaresSolver, prepareSolver } from '../solvers/solver.js';
import { realForm } from './blocks.js';
import { adjointOf, type AnyMatrix, dense, scaled, shapeOf, transposed, withoutZeroImaginary } from './data.js';
import { multiplyRows } from './product.js';
import { filledRows, restrictMatrix } from './restrict.js';
import { mapJoinedParts, mapParts, rowByRow, type RowMap } from './rows.js';

/** Options of `MatrixOperator`. */
export interface MatrixOperatorOptions extends OperatorOptions {
  /** Default: an `NdVectorSpace`. Any kind of space of the right dimension will do. */
  readonly source?: VectorSpace | undefined;
  /** Default: an `NdVectorSpace`. */
  readonly range?: VectorSpace | undefined;
}

/** A dense or sparse, real or complex matrix. It is factorised once, by the first solve. */
export class MatrixOperator extends Operator {
  readonly #data: MatrixData;
  #factorization: Factorization | undefined;
  /** Derives the factorisation from that of another operator. */
  #borrow: (() => Factorization) | undefined;
  #adjoint: MatrixOperator | undefined;
  #hermitian: boolean | undefined;

  /** The matrix is not copied, and must not be changed afterwards. */
  constructor(entries: Matrix | CsrMatrix | MatrixData, options: MatrixOperatorOptions = {}) {
    checkOptions('MatrixOperator', options, ['source', 'range', 'name', 'solver']);
    const data = typeof entries === 'object' && 're' in entries ? entries : { re: entries };
    const [rows, cols] = checkedShape(data);
    const { source = new NdVectorSpace(cols), range = new NdVectorSpace(rows), name, solver } = options;
    if (source.dim !== cols || range.dim !== rows) {
      throw new InputError(`A ${rows} × ${cols} matrix cannot map ${source.toString()} to ${range.toString()}.`);
    }
    super({ source, range, linear: true, name, solver });
    this.#data = withoutZeroImaginary(data);
  }

  /** The matrix, which must be real. */
  get matrix(): Matrix | CsrMatrix {
    if (this.#data.im)
      throw new InputError(`The matrix of ${this.name} is complex. toMatrixComplex returns both parts.`);
    return this.#data.re;
  }

  /** Whether the matrix is a `CsrMatrix`. */
  get sparse(): boolean {
    return this.#data.re instanceof CsrMatrix;
  }

  override get H(): MatrixOperator {
    if (this.isHermitian() && this.source.equals(this.range)) return this;
    const { source: range, range: source, solver } = this;
    this.#adjoint ??= new MatrixOperator(adjointOf(this.#data), {
      source,
      range,
      solver,
      name: `${this.name} adjoint`,
    });
    return this.#adjoint;
  }

  override with(changes: MatrixOperatorOptions): MatrixOperator {
    checkOptions('with', changes, ['source', 'range', 'name', 'solver']);
    const { source, range, name, solver } = this;
    const result = new MatrixOperator(this.#data, { source, range, name, solver, ...changes });
    if (result.solver === solver) result.#borrow = () => this.#factorize();
    return result;
  }

  apply(U: VectorArray, _mu?: Mu): VectorArray {
    this.source.check(U, 'The argument');
    const times = (A: AnyMatrix): VectorArray => mapParts(U, this.range, (X) => multiplyRows(A, X));
    const { re, im } = this.#data;
    return im ? times(re).axpy({ re: 0, im: 1 }, times(im)) : times(re);
  }

  /** `apply`, which may overwrite `spent`, an earlier result that the caller has no more use for. */
  applyReusing(U: VectorArray, spent: VectorArray): VectorArray {
    const { re, im } = this.#data;
    const inMemory = U.space instanceof NdVectorSpace && spent.space instanceof NdVectorSpace;
    const real = !im && !U.isComplex && !spent.isComplex;
    if (!(inMemory && real && re instanceof CsrMatrix) || spent.length < U.length) return this.apply(U);
    this.source.check(U, 'The argument');
    const out = spent.toNdarray({ copy: false }).data.subarray(0, U.length * this.range.dim);
    return mapParts(U, this.range, (X) => re.multiplyRows(X, out));
  }

  /** @internal Uᵀ A V, where the kernels can form it without A V. */
  fusedInner(U: VectorArray, V: VectorArray): Matrix | undefined {
    const { re, im } = this.#data;
    const plain = (W: VectorArray): boolean => W.space instanceof NdVectorSpace && !W.isComplex;
    const fits = U.space.equals(this.range) && V.space.equals(this.source);
    if (im || !(re instanceof CsrMatrix && plain(U) && plain(V) && fits)) return undefined;
    if (!weightedInnerPays(U.length, re, V.length)) return undefined;
    const [u, v] = [U, V].map((W) => W.toNdarray({ copy: false }));
    return weightedInner(u, re, v, U === V && this.isHermitian());
  }

  override applyAdjoint(V: VectorArray, _mu?: Mu): VectorArray {
    this.range.check(V, 'The argument');
    return this.H.apply(V);
  }

  override applyInverse(V: VectorArray, _mu?: Mu, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    this.range.check(V, 'The right-hand side');
    if (options.leastSquares)
      return this.#solve(V, this.source, () => leastSquaresSolver(realForm(this.#data), this.solver));
    return this.#solve(V, this.source, () => {
      const factorization = this.#factorize();
      return (B) =>
        B.shape[0] === 1 ? matrix(1, B.shape[1], factorization.solve(B.data)) : factorization.solveRows(B);
    });
  }

  /** @internal `applyInverse`, to a relative error of `tolerance` in the energy norm if the solver iterates. */
  solveRoughly(V: VectorArray, tolerance: number | readonly number[]): VectorArray {
    return this.#solve(V, this.source, () => {
      const solver = this.#factorize();
      return (B) => (solver instanceof TwoLevelSolver ? solver.solveRows(B, tolerance) : solver.solveRows(B));
    });
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    this.source.check(U, 'The right-hand side');
    if (options.leastSquares || (U.length > 1 && this.H === this)) return this.H.applyInverse(U, mu, options);
    return this.#solve(U, this.range, () => {
      const factorization = this.#factorize();
      return rowByRow(factorization.size, (b) => factorization.solveTransposed(b));
    });
  }

  override asRangeArray(_mu?: Mu): VectorArray {
    return vectorsOf(transposed(this.#data), this.range);
  }

  override asSourceArray(_mu?: Mu): VectorArray {
    return vectorsOf(this.#data, this.source).conj();
  }

  override assemble(_mu?: Mu): this {
    return this;
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    this.range.checkDofs(dofs);
    const { data, sourceDofs } = restrictMatrix(this.#data, dofs);
    return { operator: new MatrixOperator(data, { name: this.name }), sourceDofs };
  }

  override isHermitian(): boolean {
    const { re, im } = this.#data;
    return (this.#hermitian ??= !im && this.source.dim === this.range.dim && isSymmetric(re));
  }

  override explicitMatrix(_mu?: Mu): MatrixData {
    return this.#data;
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    const rows = rangeBasis && sourceBasis && filledRows(this.#data);
    if (!rows || 2 * rows.length > this.range.dim) return super.project(rangeBasis, sourceBasis);
    // A term of small support needs only the entries of the bases that it touches.
    const { operator, sourceDofs } = this.restricted(rows);
    const entries = operator.apply2Complex(entriesAt(rangeBasis, rows), entriesAt(sourceBasis, sourceDofs));
    if (rangeBasis === sourceBasis && this.isHermitian()) mirrorLowerTriangle(entries.re);
    return new MatrixOperator(entries, { name: this.name });
  }

  /** @internal Spares the test of a matrix that was made symmetric. */
  declareHermitian(): void {
    this.#hermitian = true;
  }

  /** @internal `factor` times this operator. It solves with this operator's factorisation, unless `factor` is 0. */
  multiple(factor: number, name: string): MatrixOperator {
    const { re, im } = this.#data;
    const { source, range, solver } = this;
    const result = new MatrixOperator(
      { re: scaled(re, factor), im: im && scaled(im, factor) },
      { source, range, name, solver },
    );
    if (factor !== 0) result.#borrow = () => factorizationOfMultiple(this.#factorize(), factor);
    return result;
  }

  #factorize(): Factorization {
    requireSquare(this);
    return (this.#factorization ??= this.#borrow?.() ?? prepareSolver(realForm(this.#data), this.solver));
  }

  #solve(V: VectorArray, space: VectorSpace, prepare: () => RowMap): VectorArray {
    if (V.length === 0 || V.dim + space.dim === 0) return space.zeros(V.length);
    try {
      const solve = prepare();
      return (this.#data.im ? mapJoinedParts : mapParts)(V, space, (B) => checkFinite(solve(B)));
    } catch (error) {
      throw inversionFailure(this, error);
    }
  }
}

function checkedShape({ re, im }: MatrixData): readonly number[] {
  const shape: readonly number[] | undefined = shapeOf(re);
  if (shape?.length !== 2 || !(re instanceof CsrMatrix || re.data instanceof Float64Array)) {
    throw new InputError(
      'A MatrixOperator needs a CsrMatrix or a 2D ndarray of doubles. fromRows makes one from lists.',
    );
  }
  if (im && shapeOf(im).join() !== shape.join()) {
    throw new InputError(
      `The real part is ${shape.join(' × ')}, but the imaginary part is ${shapeOf(im).join(' × ')}.`,
    );
  }
  return shape;
}

function vectorsOf({ re, im }: MatrixData, space: VectorSpace): VectorArray {
  return space.fromNdarray(im ? { re: dense(re), im: dense(im) } : dense(re));
}

/** Removes the asymmetry that rounding has left, so that the matrix reaches the Cholesky solver. */
function mirrorLowerTriangle(M: Matrix): void {
  for (let i = 0; i < M.shape[0]; i++) for (let j = 0; j < i; j++) M.set(j, i, M.get(i, j));
}

function isSymmetric(A: AnyMatrix): boolean {
  if (A instanceof CsrMatrix) return A.isSymmetric();
  for (let i = 0; i < A.shape[0]; i++) for (let j = 0; j < i; j++) if (A.get(i, j) !== A.get(j, i)) return false;
  return true;
}
