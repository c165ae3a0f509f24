import { checkOptions, ComputationError, InputError } from '@mor/core';
import { dot, gemm, identity, matmul, matrix, type Matrix, symmetricEigen, syrk } from '@mor/linalg';
import type { InnerProduct, VectorArray } from '@mor/vectorarrays';
import { checkArray, checkLimits, checkTolerances } from '../checks.js';
import { place, resized, stacked, tabulate } from '../dense.js';

/** The inner product of an algorithm. */
export interface ProductOption {
  /** Default: the Euclidean product. */
  readonly product?: InnerProduct | undefined;
}

/** Options of `gramSchmidt`. */
export interface GramSchmidtOptions extends ProductOption {
  /** So many vectors at the start are orthonormal already. Default: 0. */
  readonly offset?: number | undefined;
  /** A vector is dropped if what is new in it is at most this share of its norm. Default: 1e-13. */
  readonly rtol?: number | undefined;
  /** A vector is dropped if what is new in it has at most this norm. Default: 0. */
  readonly atol?: number | undefined;
}

/** The `rtol` that drops nothing but rounding errors. */
export const ROUNDING = 1e-14;
/** A projection that leaves this share of a vector has made it orthogonal to working precision. */
const SETTLED = 0.7;
/** One that leaves this share has made it orthogonal to about twelve digits. */
const NEARLY_SETTLED = 0.02;
/** A Gram matrix tells the new part of a vector from rounding if its square is above this share of the vector's. */
const RESOLVED = 1e-9;
const SMALLEST_SCALE = 1e-300;
const MAX_PASSES = 20;
/** So many vectors are projected together, so that the basis is read once for all of them. */
const BLOCK_LENGTH = 24;

/** An orthonormal basis of the span of `A`, as a new array. Vectors that depend on earlier ones are dropped. */
export function gramSchmidt<Vectors extends VectorArray>(A: Vectors, options: GramSchmidtOptions = {}): Vectors {
  checkArray('gramSchmidt', A);
  checkOptions('gramSchmidt', options, ['product', 'offset', 'rtol', 'atol']);
  const { offset = 0 } = options;
  checkLimits({ offset });
  if (offset > A.length) throw new InputError(`The offset is ${offset}, but there are only ${A.length} vectors.`);
  const basis = A.slice(0, offset).copy();
  extendOrthonormal(basis, A.slice(offset), options);
  return basis;
}

/**
 * Appends to the orthonormal `basis` what is new in `V`, which is not changed.
 * Returns the coordinates of `V` in the longer basis, in shape (V.length, basis.length).
 * With `hasty`, it gives up the last few digits of orthogonality where that saves a pass.
 */
export function extendOrthonormal(
  basis: VectorArray,
  V: VectorArray,
  { product, rtol = 1e-13, atol = 0, hasty = false }: Omit<GramSchmidtOptions, 'offset'> & { hasty?: boolean } = {},
): Matrix {
  checkTolerances({ rtol, atol });
  basis.space.check(V, 'The array of new vectors');
  const blocks: Matrix[] = [];
  for (let start = 0; start < V.length; start += BLOCK_LENGTH) {
    const block = V.slice(start, start + BLOCK_LENGTH).copy();
    // Entries of size 1 keep all squares in range.
    const scales = block.supNorm().map((size) => Math.max(size, SMALLEST_SCALE));
    block.scal(scales.map((scale) => (scale < Infinity ? 1 / scale : 1)));
    const negligible = (norm: number, i: number): number =>
      Math.max(atol / scales[i], Math.max(rtol, Number.EPSILON) * norm);
    const coordinates = appendBlock(basis, block, negligible, product, hasty);
    blocks.push(tabulate(scales.length, basis.length, (i, j) => scales[i] * coordinates.get(i, j)));
  }
  return stacked(blocks, basis.length);
}

/** Removes from `V` its components along an orthonormal `basis`, in place. Returns them in shape (V.length, basis.length). */
export function projectOut(V: VectorArray, basis: VectorArray, product?: InnerProduct): Matrix {
  if (basis.length === 0 || V.length === 0) return matrix(V.length, basis.length);
  const image = product?.apply(V);
  const components = (image ?? V).inner(basis);
  if (image !== V) image?.release();
  subtract(V, basis, components);
  return components;
}

/**
 * Projects the block and orthonormalises it by its Gram matrix, again and again until nothing cancels any more.
 * Throughout, the given vectors are `old` × basis + `fresh` × block.
 */
function appendBlock(
  basis: VectorArray,
  block: VectorArray,
  negligible: (norm: number, index: number) => number,
  product: InnerProduct | undefined,
  hasty: boolean,
): Matrix {
  const count = block.length;
  const enough = hasty ? NEARLY_SETTLED : SETTLED;
  const old = matrix(count, basis.length);
  let fresh = identity(count);
  let limits: Float64Array | undefined;
  for (let pass = 1, settled = false; !settled && block.length > 0; pass++) {
    if (pass > MAX_PASSES) {
      throw new ComputationError(
        'The vectors cannot be made orthogonal. Check that the product is symmetric and positive definite.',
      );
    }
    const { components, norms, gramian } = projectBlock(block, basis, product, enough);
    gemm(fresh, components, old, { beta: 1 });
    limits ??= norms.map(negligible);
    const step = eliminate(block, gramian, allowances(fresh, limits));
    fresh = matmul(fresh, step.coordinates);
    settled =
      step.newParts.every((part, j) => part === undefined || part >= enough * norms[j]) &&
      (pass > 1 || count === 1 || (hasty && isWellConditioned(step.coordinates, norms)));
  }
  const coordinates = place(resized(old, count, basis.length + block.length), fresh, 0, basis.length);
  basis.append(block);
  block.release();
  return coordinates;
}

/** `projectOut`, which also gives the norms before it and the Gram matrix after it. */
function projectBlock(
  block: VectorArray,
  basis: VectorArray,
  product: InnerProduct | undefined,
  enough: number,
): { components: Matrix; norms: Float64Array; gramian: Matrix } {
  const image = product?.apply(block) ?? block;
  const gramian = block.inner(image);
  const components = image.inner(basis);
  if (image !== block) image.release();
  if (!gramian.data.every(Number.isFinite)) throw new InputError('A vector that is not finite cannot join a basis.');
  // Only `norm` can tell a negative square that is rounding from one that is the fault of the product.
  const norms = new Float64Array(block.length).map((_, j) =>
    gramian.get(j, j) < 0 ? block.at(j).norm(product)[0] : Math.sqrt(gramian.get(j, j)),
  );
  if (basis.length === 0) return { components, norms, gramian };
  subtract(block, basis, components);
  gemm(components, components.transpose(1, 0), gramian, { alpha: -1, beta: 1 });
  const cancelled = norms.some((norm, j) => gramian.get(j, j) < (enough * norm) ** 2);
  return { components, norms, gramian: cancelled ? block.gramian(product) : gramian };
}

/** Whether no combination of the vectors with these `coordinates` and `norms` cancels. Their pivots alone can hide that. */
function isWellConditioned(coordinates: Matrix, norms: Float64Array): boolean {
  const [rows, columns] = coordinates.shape;
  if (rows !== columns) return false;
  const scaled = tabulate(rows, columns, (i, j) => coordinates.get(i, j) / norms[i]);
  return Math.min(...symmetricEigen(syrk(scaled)).values) >= NEARLY_SETTLED ** 2;
}

function subtract(V: VectorArray, basis: VectorArray, components: Matrix | Float64Array): void {
  const along = basis.lincomb(components);
  V.axpy(-1, along);
  along.release();
}

/** For each column, how much of its vector can be dropped without any row changing by more than its limit. */
function allowances(coordinates: Matrix, limits: Float64Array): Float64Array {
  return new Float64Array(coordinates.shape[1]).map((_, j) =>
    limits.reduce((least, limit, i) => {
      const weight = Math.abs(coordinates.get(i, j));
      return weight > 0 ? Math.min(least, limit / weight) : least;
    }, Infinity),
  );
}

/**
 * Cholesky QR in place, by substitution, which keeps the coordinates exact even where it leaves the vectors not quite
 * orthogonal. A vector whose new part the Gram matrix cannot resolve is left to the next pass, and nothing is projected
 * on it in this one. Returns the coordinates of the old vectors in the new, and the new part of each that was kept.
 */
function eliminate(
  block: VectorArray,
  gramian: Matrix,
  droppable: Float64Array,
): { coordinates: Matrix; newParts: (number | undefined)[] } {
  const count = block.length;
  const coordinates = matrix(count, count);
  const rowOf = (i: number, length: number): Float64Array => coordinates.data.subarray(i * count, i * count + length);
  const pivots: { source: number; place: number }[] = [];
  let kept = 0;
  const newParts = Array.from({ length: count }, (_, i) => {
    const row = rowOf(i, kept);
    for (const { source, place } of pivots) {
      row[place] =
        (gramian.get(i, source) - dot(rowOf(i, place), rowOf(source, place))) / coordinates.get(source, place);
    }
    const square = gramian.get(i, i) - dot(row, row);
    const doubt = RESOLVED * Math.max(0, gramian.get(i, i));
    const size = Math.sqrt(Math.max(square, doubt));
    if (size <= droppable[i]) {
      block.delete(kept);
      return undefined;
    }
    if (kept > 0) subtract(block.at(kept), block.slice(0, kept), row);
    block.at(kept).scal(1 / size);
    if (square > doubt) pivots.push({ source: i, place: kept });
    coordinates.set(i, kept++, size);
    return size;
  });
  return { coordinates: resized(coordinates, count, kept), newParts };
}
