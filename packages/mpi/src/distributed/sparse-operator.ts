import { checkOptions, type Complex, InputError, MorError } from '@mor/core';
import type { Mu } from '@mor/functions';
import {
  CsrMatrix,
  CsrSum,
  ilu0,
  jacobi,
  type LinearMap,
  matrix,
  type Matrix,
  positiveDefiniteSolver,
} from '@mor/linalg';
import {
  IdentityOperator,
  type InverseOptions,
  InversionError,
  type IterativeSolver,
  Operator,
  type OperatorOptions,
} from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { distributedCg, type DistributedSystem } from './cg.js';
import { Halo } from './halo.js';
import { DistributedMatrix } from './matrix.js';
import type { Partition } from './partition.js';
import type { DistributedVectorSpace } from './space.js';

const PRECONDITIONERS = {
  jacobi,
  ilu0,
  none: (): LinearMap => (x, out) => out.set(x),
  cholesky(A: CsrMatrix): LinearMap {
    const factorization = positiveDefiniteSolver(A);
    return (x, out) => out.set(factorization.solve(x));
  },
};

/**
 * A real, square, sparse matrix of which each rank holds the rows of its own entries. Every method is collective.
 *
 * It solves by CG, so only if it is symmetric and positive definite. Each rank preconditions with its block on the
 * diagonal: by its Cholesky factor, unless `solver` names a preconditioner. Sums of these operators stay distributed.
 */
export class DistributedSparseOperator extends Operator {
  readonly #matrix: DistributedMatrix;
  readonly #settings: IterativeSolver;
  #system: DistributedSystem | undefined;
  /** The latest sum with other terms, whose pattern and halo serve for all coefficients. */
  #sum: { terms: readonly Operator[]; rows: CsrSum; halo: Halo } | undefined;

  /** `rows` has one row for each entry of this rank, and a column for each entry of `space`. It is not copied. */
  constructor(space: DistributedVectorSpace, rows: CsrMatrix, options?: OperatorOptions);
  /** @internal */
  constructor(space: DistributedVectorSpace, rows: DistributedMatrix, options?: OperatorOptions);
  constructor(
    readonly space: DistributedVectorSpace,
    rows: CsrMatrix | DistributedMatrix,
    options: OperatorOptions = {},
  ) {
    checkOptions('DistributedSparseOperator', options, ['name', 'solver']);
    const { name, solver } = options;
    super({ source: space, range: space, linear: true, name, solver });
    const settings = solver ?? { method: 'cg' };
    if (typeof settings === 'function' || settings.method !== 'cg') {
      throw new InputError(
        `${this.name} solves only by CG. Give it a solver such as { method: 'cg', tolerance: 1e-12 }.`,
      );
    }
    this.#settings = settings;
    this.#matrix = rows instanceof DistributedMatrix ? rows : distribute(space.partition, rows);
  }

  override with(changes: OperatorOptions): DistributedSparseOperator {
    return new DistributedSparseOperator(this.space, this.#matrix, {
      name: this.name,
      solver: this.solver,
      ...changes,
    });
  }

  apply(U: VectorArray, _mu?: Mu): VectorArray {
    return this.#map(U, (X) => this.#matrix.multiplyRows(X));
  }

  override applyAdjoint(V: VectorArray, _mu?: Mu): VectorArray {
    return this.#map(V, (X) => mapRows(X, (x) => this.#matrix.multiplyTransposed(x)));
  }

  override applyInverse(V: VectorArray, _mu?: Mu, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    if (options.leastSquares) throw this.#failure('A distributed matrix has no least-squares solver.');
    return this.#map(V, (B) => mapRows(B, (b) => distributedCg((this.#system ??= this.#prepare()), b)));
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    return this.applyInverse(U, mu, options);
  }

  override isHermitian(): boolean {
    return this.#matrix.isSymmetric();
  }

  override assembleLincomb(
    terms: readonly Operator[],
    coefficients: readonly (number | Complex)[],
  ): Operator | undefined {
    if (!coefficients.every((value) => typeof value === 'number')) return undefined;
    const { partition } = this.space;
    if (this.#sum?.terms.length !== terms.length || this.#sum.terms.some((term, k) => term !== terms[k])) {
      const parts = terms.map((term) => {
        if (term instanceof DistributedSparseOperator) return term.#matrix.rows;
        return term instanceof IdentityOperator ? identityRows(partition) : undefined;
      });
      if (!parts.every((part) => part !== undefined)) return undefined;
      const rows = new CsrSum(parts);
      this.#sum = { terms, rows, halo: new Halo(partition, rows.combine(coefficients)) };
    }
    const sum = new DistributedMatrix(this.#sum.rows.combine(coefficients), this.#sum.halo);
    const solver = terms.find((term) => term.solver)?.solver;
    return new DistributedSparseOperator(this.space, sum, { name: 'a sum of distributed matrices', solver });
  }

  /** Applies a real map of this rank's stretches to both parts of `U`. */
  #map(U: VectorArray, map: (X: Matrix) => Matrix): VectorArray {
    const { space } = this;
    space.check(U, 'The argument');
    const part = space.localPart(U);
    const { re, im } = U.isComplex ? part.toNdarrayComplex({ copy: false }) : { re: part.toNdarray({ copy: false }) };
    const image = space.local.fromNdarray(im ? { re: map(re), im: map(im) } : map(re), { copy: false });
    const result = space.fromLocal(image, { complex: U.isComplex });
    part.release();
    image.release();
    return result;
  }

  #prepare(): DistributedSystem {
    const { world, dim } = this.space.partition;
    const { own } = this.#matrix;
    const { preconditioner = 'cholesky', tolerance = 1e-10, maxIterations = Math.max(100, 10 * dim) } = this.#settings;
    if (world.any(!this.#matrix.rows.values.every(Number.isFinite)))
      throw this.#failure('It has entries that are not finite.');
    if (!this.isHermitian()) throw this.#failure('It is not symmetric, and a distributed matrix solves only by CG.');
    let precondition = PRECONDITIONERS.none();
    let fault: string | undefined;
    try {
      if (own.rows > 0) precondition = PRECONDITIONERS[preconditioner](own);
    } catch (error) {
      if (!(error instanceof MorError)) throw error;
      fault = `In the block of rank ${world.rank}, which starts at row ${this.space.partition.start}: ${error.message}`;
    }
    fault = world.allGather(fault).find(Boolean);
    if (fault) throw this.#failure(fault);
    const apply: LinearMap = (x, out) => this.#matrix.multiply(x, out);
    return { world, apply, precondition, tolerance, maxIterations, failure: (reason) => this.#failure(reason) };
  }

  #failure(reason: string): InversionError {
    return this.space.partition.world.shared(new InversionError(`Cannot solve with ${this.name}. ${reason}`));
  }
}

function distribute(partition: Partition, rows: CsrMatrix): DistributedMatrix {
  const { start, end, dim, world } = partition;
  if (rows.rows !== end - start || rows.cols !== dim) {
    throw new InputError(
      `Rank ${world.rank} holds ${end - start} of ${dim} entries, so its rows must be ${end - start} × ${dim}, not ${rows.rows} × ${rows.cols}. Number the columns globally.`,
    );
  }
  return new DistributedMatrix(rows, new Halo(partition, rows));
}

function identityRows({ start, end, dim }: Partition): CsrMatrix {
  const { rows, rowPointers, columns, values } = CsrMatrix.identity(end - start);
  return new CsrMatrix(
    rows,
    dim,
    rowPointers,
    columns.map((column) => column + start),
    values,
  );
}

function mapRows(X: Matrix, map: (x: Float64Array) => Float64Array): Matrix {
  const [count, dim] = X.shape;
  const result = matrix(count, dim);
  for (let k = 0; k < count; k++) result.data.set(map(X.data.subarray(k * dim, (k + 1) * dim)), k * dim);
  return result;
}
