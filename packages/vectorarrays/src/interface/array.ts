import { checkOptions, type Complex, InputError } from '@mor/core';
import { type Matrix, rowMajor } from '@mor/linalg';
import { type LargestEntries, largestEntries, type Rows } from './impl.js';
import { contentsOf, Part } from './part.js';
import { inner, type InnerProduct, norms, pairwiseInner, squaredNorms } from './products.js';
import {
  coefficientMatrices,
  type Coefficients,
  complexMatrix,
  type Factors,
  type Parts,
  realResult,
  spreadFactors,
} from './scalars.js';
import { VectorSequence } from './sequence.js';

/**
 * A list of real or complex vectors of one `VectorSpace`. Spaces make them.
 *
 * `scal`, `axpy`, `assign`, `append` and `delete` change the array; all else returns something new.
 * Inner products conjugate the left vector. Methods that return real numbers refuse a complex result,
 * and have a twin ending in `Complex`.
 */
export class VectorArray extends VectorSequence {
  /** Multiplies the vectors in place. A factor of 0 clears a vector, whatever it holds. */
  scal(factors: Factors): this {
    const { re, im } = spreadFactors(factors, this.length);
    const rows = this.distinctRows();
    const before = im && this.deepCopy();
    this.contents.re.writable(rows).scal(rows, re);
    this.contents.im?.writable(rows).scal(rows, re);
    if (before) this.axpy({ re: im.map(() => 0), im }, before);
    before?.release();
    return this;
  }

  /** Adds `factors` times `X` in place. `X` has the same length, or holds one vector that is added to all. */
  axpy(factors: Factors, X: VectorArray): this {
    this.space.check(X, 'The array to add');
    const rows = this.distinctRows();
    if (X.length !== rows.length && X.length !== 1) {
      throw new InputError(`Cannot add ${X.length} vectors to ${rows.length}. Give as many, or a single one.`);
    }
    const { re, im } = spreadFactors(factors, rows.length);
    const source = this.overlaps(X) ? X.deepCopy() : X;
    const own = source.rows();
    const sourceRows = own.length === rows.length ? own : rows.map(() => own[0]);
    const { re: sourceRe, im: sourceIm } = source.contents;
    const add = (target: Part, weights: number[], part: Part): void =>
      target.writable(rows).axpy(rows, weights, part.impl, sourceRows);

    add(this.contents.re, re, sourceRe);
    if (sourceIm) add(this.imaginaryPart(), re, sourceIm);
    if (im) add(this.imaginaryPart(), im, sourceRe);
    if (im && sourceIm) add(this.contents.re, im.map(negate), sourceIm);
    if (source !== X) source.release();
    return this;
  }

  /** Overwrites the vectors with those of `X`, which has the same length or length 1. */
  assign(X: VectorArray): this {
    this.space.check(X, 'The array to assign');
    if (X.length !== this.length && X.length !== 1) {
      throw new InputError(`Cannot assign ${X.length} vectors to ${this.length}. Give as many, or a single one.`);
    }
    const source = this.overlaps(X) ? X.deepCopy() : X;
    this.scal(0).axpy(1, source);
    if (source !== X) source.release();
    return this;
  }

  /** The sum, as a new array. */
  add(V: VectorArray): this {
    return this.deepCopy().axpy(1, V);
  }

  /** The difference, as a new array. */
  sub(V: VectorArray): this {
    return this.deepCopy().axpy(-1, V);
  }

  /** A multiple, as a new array. */
  mul(factors: Factors): this {
    return this.deepCopy().scal(factors);
  }

  /** The complex conjugate, as a new array. */
  conj(): this {
    const result = this.copy();
    const rows = result.rows();
    result.contents.im?.writable(rows).scal(rows, spreadFactors(-1, rows.length).re);
    return result;
  }

  /** One linear combination of the vectors for each row of `coefficients`. */
  lincomb(coefficients: Coefficients): this {
    const { re, im } = coefficientMatrices(coefficients, this.length);
    const { re: real, im: imaginary, rows } = this.storage();
    const combine = (C: Matrix): this =>
      this.sibling(contentsOf(Part.of(real.lincomb(rows, C)), imaginary && Part.of(imaginary.lincomb(rows, C))));
    const result = combine(re);
    if (im) {
      const rotated = combine(im);
      result.axpy({ re: 0, im: 1 }, rotated);
      rotated.release();
    }
    return result;
  }

  /** All inner products with the vectors of `V`, in shape (length, V.length). */
  inner(V: VectorArray, product?: InnerProduct): Matrix {
    this.space.check(V, 'The second factor');
    return realResult(inner(this, V, product), 'inner');
  }

  /** Both parts of `inner`. */
  innerComplex(V: VectorArray, product?: InnerProduct): Complex<Matrix> {
    this.space.check(V, 'The second factor');
    return complexMatrix(inner(this, V, product));
  }

  /** The inner product of each vector with the one at the same place in `V`. */
  pairwiseInner(V: VectorArray, product?: InnerProduct): Float64Array {
    return realResult(this.pairwise(V, product), 'pairwiseInner');
  }

  /** Both parts of `pairwiseInner`. */
  pairwiseInnerComplex(V: VectorArray, product?: InnerProduct): Complex<Float64Array> {
    const { re, im = new Float64Array(re.length) } = this.pairwise(V, product);
    return { re, im };
  }

  /** The inner products of the vectors with each other. */
  gramian(product?: InnerProduct): Matrix {
    return realResult(inner(this, this, product), 'gramian');
  }

  /** Both parts of `gramian`. */
  gramianComplex(product?: InnerProduct): Complex<Matrix> {
    return complexMatrix(inner(this, this, product));
  }

  /** The norm of each vector: Euclidean, or that of `product`. */
  norm(product?: InnerProduct): Float64Array {
    return norms(this, product);
  }

  /** The squares of `norm`. */
  norm2(product?: InnerProduct): Float64Array {
    return squaredNorms(this, product);
  }

  /** The sum of the magnitudes in each vector. */
  l1Norm(): Float64Array {
    return Float64Array.from(this.rows(), (_, k) => this.magnitudes(k).reduce((sum, size) => sum + size, 0));
  }

  /** The largest magnitude in each vector. */
  supNorm(): Float64Array {
    return this.dim === 0 ? new Float64Array(this.length) : this.amax().values;
  }

  /** The place and the magnitude of the largest entry of each vector. */
  amax(): LargestEntries {
    if (this.dim === 0) throw new InputError('Vectors of dimension 0 have no largest entry.');
    const { re, im, rows } = this.storage();
    return im ? largestEntries(rows.length, (k) => this.magnitudes(k)) : re.amax(rows);
  }

  /** The chosen entries of each vector, in shape (length, indices.length). */
  dofs(indices: ArrayLike<number>): Matrix {
    return realResult(this.entriesAt(indices), 'dofs');
  }

  /** Both parts of `dofs`. */
  dofsComplex(indices: ArrayLike<number>): Complex<Matrix> {
    return complexMatrix(this.entriesAt(indices));
  }

  /**
   * All entries, in shape (length, dim). With `copy: false` the result may be the array's own memory:
   * never write to it, and use it only until the array changes.
   */
  toNdarray(options?: { copy?: boolean | undefined }): Matrix {
    if (options) checkOptions('toNdarray', options, ['copy']);
    const { copy = true } = options ?? {};
    return realResult(this.entries(copy), 'toNdarray');
  }

  /** Both parts of `toNdarray`. */
  toNdarrayComplex(options?: { copy?: boolean | undefined }): Complex<Matrix> {
    if (options) checkOptions('toNdarrayComplex', options, ['copy']);
    const { copy = true } = options ?? {};
    return complexMatrix(this.entries(copy));
  }

  /** A copy of the entries of one vector. */
  toArray(index = 0): Float64Array {
    return rowMajor(realResult(this.at(index).entries(true), 'toArray'));
  }

  /** Both parts of `toArray`. */
  toArrayComplex(index = 0): Complex<Float64Array> {
    const { re, im } = this.at(index).toNdarrayComplex();
    return { re: rowMajor(re), im: rowMajor(im) };
  }

  private entries(copy: boolean): Parts<Matrix> {
    const { re, im, rows } = this.storage();
    return { re: re.toNdarray(rows, copy), im: im?.toNdarray(rows, copy) };
  }

  private entriesAt(indices: ArrayLike<number>): Parts<Matrix> {
    this.space.checkDofs(indices);
    const { re, im, rows } = this.storage();
    return { re: re.dofs(rows, indices), im: im?.dofs(rows, indices) };
  }

  private magnitudes(index: number): Float64Array {
    const { re, im } = this.at(index).entries(false);
    const imaginary = im && rowMajor(im);
    return rowMajor(re).map((value, i) => (imaginary ? Math.hypot(value, imaginary[i]) : Math.abs(value)));
  }

  private pairwise(V: VectorArray, product?: InnerProduct): Parts<Float64Array> {
    this.space.check(V, 'The second factor');
    if (V.length !== this.length) throw new InputError(`Cannot pair ${this.length} vectors with ${V.length}.`);
    return pairwiseInner(this, V, product);
  }

  private overlaps(X: VectorArray): boolean {
    if (X.contents !== this.contents) return false;
    const written = new Set(this.rows());
    return X.rows().some((row) => written.has(row));
  }

  private distinctRows(): Rows {
    const rows = this.rows();
    if (this.isView && rows.length > 1 && new Set(rows).size < rows.length) {
      throw new InputError('Cannot write through a view that holds a vector twice. Copy the view first.');
    }
    return rows;
  }
}

function negate(value: number): number {
  return -value;
}
