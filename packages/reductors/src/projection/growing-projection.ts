import { InputError } from '@mor/core';
import { CsrMatrix, identity, matmul, matrix, type Matrix } from '@mor/linalg';
import { type AffineTerm, type Operator, project, toMatrix } from '@mor/operators';
import type { GalerkinTerm } from '@mor/surrogate';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import { place, resized, tabulate } from '../dense.js';
import { linearTerms, requireTerms, sumOperator } from './terms.js';

/** From so many new columns on, an operator's own rule, which may look for its support first, is the faster. */
const MANY_COLUMNS = 8;

/** The bases of a projection. They may grow, but their vectors never change. */
export interface Bases {
  /** Default: the whole range, which must be small. */
  readonly tests?: VectorArray | undefined;
  /** Default: the whole source, which must be small. */
  readonly trials?: VectorArray | undefined;
  /** So many rows at the top are left zero. */
  readonly blankRows?: number | undefined;
}

/** The projection of an operator on growing bases. Of affine terms, only new rows and columns are computed. */
export class GrowingProjection {
  readonly #terms: readonly AffineTerm[] | undefined;
  readonly #blocks: Matrix[];

  /** Messages call the operator `what`. */
  constructor(
    private readonly full: Operator,
    private readonly what: string,
    private readonly bases: Bases,
  ) {
    this.#terms = linearTerms(full);
    this.#blocks = this.#terms?.map(() => matrix(0, 0)) ?? [];
  }

  /** The terms on the first `size` vectors of the bases, in the order of `linearTerms`. */
  terms(size: number): GalerkinTerm[] {
    const terms = this.#terms ?? requireTerms(this.full, this.what, 'a saved Galerkin model');
    const { tests = units(this.full.range), trials = units(this.full.source), blankRows = 0 } = this.bases;
    const [rows, columns] = this.#shape(size);
    return terms.map(({ operator, coefficient }, q) => {
      const block = (this.#blocks[q] = extended(this.#blocks[q], operator, tests, trials));
      return { coefficient, values: tabulate(rows, columns, (i, j) => (i < blankRows ? 0 : block.get(i, j))) };
    });
  }

  /** Spares a product: `images` are those of the trials from `start` on, under a term's operator. */
  useImages(operator: Operator, start: number, images: VectorArray): void {
    const { tests, trials } = this.bases;
    const q = this.#terms?.findIndex((term) => term.operator === operator) ?? -1;
    if (q < 0 || !tests || !trials || this.#blocks[q].shape[1] !== start) return;
    this.#blocks[q] = extended(this.#blocks[q], operator, tests, trials, images);
  }

  /** Spares all products: the tests and trials are the combinations, by `rows`, of those of another projection. */
  combine(other: GrowingProjection, rows: Matrix): void {
    const [count, size] = rows.shape;
    other.#blocks.forEach((block, q) => {
      if (count === 0 || block.shape[0] !== size || block.shape[1] !== size) return;
      const combined = matmul(matmul(rows, block), rows.transpose(1, 0));
      const isSymmetric = this.#terms![q].operator.isHermitian();
      this.#blocks[q] = tabulate(count, count, (i, j) =>
        isSymmetric && i > j ? combined.get(j, i) : combined.get(i, j),
      );
    });
  }

  /** The same as one operator. This also works where there are no terms. */
  operator(size: number): Operator {
    if (this.#terms) return sumOperator(this.terms(size), ...this.#shape(size), this.full.name);
    const { tests, trials, blankRows = 0 } = this.bases;
    const rows = tests?.space.zeros(blankRows, { reserve: size }).append(tests.slice(blankRows, size));
    return project(this.full, rows, trials?.slice(0, size));
  }

  #shape(size: number): [number, number] {
    const { tests, trials } = this.bases;
    return [tests ? size : this.full.range.dim, trials ? size : this.full.source.dim];
  }
}

function units(space: VectorSpace): VectorArray {
  return space.fromNdarray(identity(space.dim), { copy: false });
}

function extended(
  known: Matrix,
  operator: Operator,
  tests: VectorArray,
  trials: VectorArray,
  images?: VectorArray,
): Matrix {
  const [rows, columns] = known.shape;
  if (rows === tests.length && columns === trials.length) return known;
  const result = resized(known, tests.length, trials.length);
  if (columns < trials.length)
    place(result, images ? tests.inner(images) : block(operator, tests, trials.slice(columns)), 0, columns);
  if (tests === trials && operator.isHermitian()) {
    for (let i = rows; i < tests.length; i++) for (let j = 0; j < i; j++) result.set(i, j, result.get(j, i));
  } else if (rows < tests.length && columns > 0) {
    place(result, newRows(operator, tests.slice(rows), trials.slice(0, columns)), rows, 0);
  }
  return result;
}

function block(operator: Operator, tests: VectorArray, trials: VectorArray): Matrix {
  if (tests.length === 0) return matrix(0, trials.length);
  if (trials.length < MANY_COLUMNS) {
    const images = operator.apply(trials);
    const products = tests.inner(images);
    images.release();
    return products;
  }
  const entries = toMatrix(project(operator, tests, trials));
  return entries instanceof CsrMatrix ? entries.toDense() : entries;
}

/** The adjoint spares applying the operator to the whole old basis again. */
function newRows(operator: Operator, tests: VectorArray, trials: VectorArray): Matrix {
  if (trials.length <= tests.length) return block(operator, tests, trials);
  try {
    const images = operator.applyAdjoint(tests);
    const entries = images.inner(trials);
    images.release();
    return entries;
  } catch (error) {
    if (error instanceof InputError) return block(operator, tests, trials);
    throw error;
  }
}
