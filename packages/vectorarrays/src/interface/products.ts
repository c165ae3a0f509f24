import { ComputationError, InputError } from '@mor/core';
import { axpy, matrix, type Matrix } from '@mor/linalg';
import type { VectorArray } from './array.js';
import type { Rows, VectorArrayImpl } from './impl.js';
import { entriesOf, type Parts } from './scalars.js';

/** What an inner product (u, v) = uᴴ P v must offer. Every `Operator` does. */
export interface InnerProduct {
  /** P U, as a new array. */
  apply(U: VectorArray): VectorArray;
  /** `apply`, which may overwrite `spent`, an earlier result that the caller has no more use for. */
  applyReusing?(U: VectorArray, spent: VectorArray): VectorArray;
  /** @internal Uᵀ P V for real vectors, if that can be had for less than P V and a dense product. */
  fusedInner?(U: VectorArray, V: VectorArray): Matrix | undefined;
  /** True only if P = Pᴴ is certain, which saves work. */
  isHermitian?(): boolean;
}

/** P V is formed in blocks of about this many entries, so that it never needs as much memory as V. */
const BLOCK_ENTRIES = 1 << 22;
/** Narrower blocks would starve the matrix product. */
const MIN_BLOCK_LENGTH = 32;
/** A squared norm below -NEGATIVE_SQUARE ‖P‖ ‖u‖² is more than rounding. */
const NEGATIVE_SQUARE = 1e-10;

type RealForm<T> = (a: VectorArrayImpl, aRows: Rows, b: VectorArrayImpl, bRows: Rows) => T;

/** Extends a real bilinear form to complex vectors, conjugating the left one. */
function sesquilinear<T extends Matrix | Float64Array>(U: VectorArray, V: VectorArray, form: RealForm<T>): Parts<T> {
  const u = U.storage();
  const v = V.storage();
  const re = form(u.re, u.rows, v.re, v.rows);
  const im = v.im && form(u.re, u.rows, v.im, v.rows);
  if (!u.im) return { re, im };
  if (v.im) axpy(1, entriesOf(form(u.im, u.rows, v.im, v.rows)), entriesOf(re));
  const cross = form(u.im, u.rows, v.re, v.rows);
  const entries = entriesOf(cross);
  const positive = im && entriesOf(im);
  for (let i = 0; i < entries.length; i++) entries[i] = (positive ? positive[i] : 0) - entries[i];
  return { re, im: cross };
}

function forEachBlock(V: VectorArray, product: InnerProduct, use: (PV: VectorArray, start: number) => void): void {
  if (typeof product.apply !== 'function' || typeof product === 'function') {
    throw new InputError('A product is an operator, passed by itself, as in U.norm(model.products.l2).');
  }
  const limit = Math.max(MIN_BLOCK_LENGTH, Math.floor(BLOCK_ENTRIES / Math.max(1, V.dim)));
  // Kernels take four vectors at a time.
  const size = Math.min(V.length, 4 * Math.ceil(V.length / Math.ceil(V.length / limit) / 4));
  let spent: VectorArray | undefined;
  for (let start = 0; start < V.length; start += size) {
    const block = size === V.length ? V : V.slice(start, start + size);
    // Fresh memory of this size costs more than a sparse product does.
    const PV = (spent && product.applyReusing?.(block, spent)) ?? product.apply(block);
    V.space.check(PV, 'The result of the product');
    use(PV, start);
    spent?.release();
    if (product.applyReusing) spent = PV;
    else if (PV !== V) PV.release();
  }
  spent?.release();
}

/** Writes `block` into `target`, from the given row and column on. */
function place(target: Matrix, block: Matrix, row: number, column: number): void {
  const [rows, columns] = block.shape;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) target.set(row + i, column + j, block.get(i, j));
  }
}

/** Uᴴ P V. */
export function inner(U: VectorArray, V: VectorArray, product?: InnerProduct): Parts<Matrix> {
  if (!product) return sesquilinear(U, V, (a, aRows, b, bRows) => a.inner(aRows, b, bRows));
  const fused = product.fusedInner?.(U, V);
  if (fused) return { re: fused };
  const swap = U.length < V.length && product.isHermitian?.() === true;
  const mirror = U === V && U.length > 1 && product.isHermitian?.() === true;
  const re = matrix(U.length, V.length);
  let im: Matrix | undefined;
  forEachBlock(swap ? U : V, product, (image, start) => {
    const block = swap ? inner(image, V) : inner(mirror ? U.slice(start) : U, image);
    const row = swap || mirror ? start : 0;
    const column = swap ? 0 : start;
    place(re, block.re, row, column);
    if (block.im) place((im ??= matrix(U.length, V.length)), block.im, row, column);
  });
  if (mirror) {
    for (let i = 0; i < U.length; i++) {
      im?.set(i, i, 0);
      for (let j = 0; j < i; j++) {
        re.set(j, i, re.get(i, j));
        im?.set(j, i, -im.get(i, j));
      }
    }
  }
  return { re, im };
}

/** The diagonal of Uᴴ P V. */
export function pairwiseInner(U: VectorArray, V: VectorArray, product?: InnerProduct): Parts<Float64Array> {
  if (!product) return sesquilinear(U, V, (a, aRows, b, bRows) => a.pairwiseInner(aRows, b, bRows));
  const re = new Float64Array(U.length);
  let im: Float64Array | undefined;
  forEachBlock(V, product, (PV, start) => {
    const block = pairwiseInner(U.slice(start, start + PV.length), PV);
    re.set(block.re, start);
    if (block.im) (im ??= new Float64Array(U.length)).set(block.im, start);
  });
  return { re, im };
}

/** Squared norms. A negative one is rounded to 0 if rounding explains it, and is an error if not. */
export function squaredNorms(U: VectorArray, product?: InnerProduct): Float64Array {
  const squares = pairwiseInner(U, U, product).re;
  for (let k = 0; product && k < squares.length; k++) {
    if (!(squares[k] < 0)) continue;
    // P u says nothing of ‖P‖ when u is in the kernel of a seminorm, so a random vector gives the scale.
    const probe = U.space.random(1, { distribution: 'normal' });
    const image = product.apply(probe);
    const scale = (image.norm()[0] / probe.norm()[0]) * U.at(k).norm2()[0];
    image.release();
    probe.release();
    if (squares[k] < -NEGATIVE_SQUARE * scale) {
      throw new ComputationError(
        `Vector ${k} has the squared norm ${squares[k]}. The product must be positive semidefinite.`,
      );
    }
    squares[k] = 0;
  }
  return squares;
}

/** Norms, right even where their squares overflow or underflow. */
export function norms(U: VectorArray, product?: InnerProduct): Float64Array {
  const values = squaredNorms(U, product);
  for (let k = 0; k < values.length; k++) {
    const inRange = values[k] > 1e-280 && values[k] < Infinity;
    values[k] = Math.sqrt(values[k]);
    if (inRange || U.dim === 0) continue;
    const largest = U.at(k).supNorm()[0];
    if (!(largest > 0 && largest < Infinity)) continue;
    const scale = Math.max(largest, 1e-300);
    const scaled = U.at(k).mul(1 / scale);
    values[k] = scale * Math.sqrt(squaredNorms(scaled, product)[0]);
    scaled.release();
  }
  return values;
}
