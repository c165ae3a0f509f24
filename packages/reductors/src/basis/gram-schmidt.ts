import { ComputationError, InputError } from '@mor/core';
import { gemm, identity, matmul, matrix, type Matrix } from '@mor/linalg';
import type { InnerProduct, VectorArray } from '@mor/vectorarrays';
import { checkLimits, checkTolerances } from '../checks.js';
import { place, resized, stacked } from '../dense.js';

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
const MAX_PASSES = 20;
/** So many vectors are projected together, so that the basis is read once for all of them. */
const BLOCK_LENGTH = 24;

/** An orthonormal basis of the span of `A`, as a new array. Vectors that depend on earlier ones are dropped. */
export function gramSchmidt<Vectors extends VectorArray>(A: Vectors, options: GramSchmidtOptions = {}): Vectors {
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
 */
export function extendOrthonormal(
  basis: VectorArray,
  V: VectorArray,
  { product, rtol = 1e-13, atol = 0 }: Omit<GramSchmidtOptions, 'offset'> = {},
): Matrix {
  checkTolerances({ rtol, atol });
  basis.space.check(V, 'The array of new vectors');
  const blocks: Matrix[] = [];
  for (let start = 0; start < V.length; start += BLOCK_LENGTH) {
    const block = V.slice(start, start + BLOCK_LENGTH).copy();
    const norms = block.norm(product);
    const bad = norms.findIndex((norm) => !Number.isFinite(norm));
    if (bad >= 0) throw new InputError(`Vector ${start + bad} is not finite, so it cannot join a basis.`);
    const negligible = norms.map((norm) => Math.max(atol, Math.max(rtol, Number.EPSILON) * norm));
    blocks.push(appendBlock(basis, block, negligible, product));
  }
  return stacked(blocks, basis.length);
}

/** Removes from `V` its components along an orthonormal `basis`, in place. Returns them in shape (V.length, basis.length). */
export function projectOut(V: VectorArray, basis: VectorArray, product?: InnerProduct): Matrix {
  if (basis.length === 0 || V.length === 0) return matrix(V.length, basis.length);
  const image = product?.apply(V);
  const components = (image ?? V).inner(basis);
  if (image !== V) image?.release();
  const along = basis.lincomb(components);
  V.axpy(-1, along);
  along.release();
  return components;
}

/** Block Gram-Schmidt, repeated until nothing cancels. Throughout, the given vectors are `old` basis + `fresh` block. */
function appendBlock(basis: VectorArray, block: VectorArray, negligible: Float64Array, product?: InnerProduct): Matrix {
  const count = block.length;
  const old = matrix(count, basis.length);
  let fresh = identity(count);
  for (let pass = 1; block.length > 0; pass++) {
    if (pass > MAX_PASSES) throw lostOrthogonality();
    const components = projectOut(block, basis, product);
    gemm(fresh, components, old, { beta: 1 });
    const factor = orthonormalizeInPlace(block, allowances(fresh, negligible), product);
    fresh = matmul(fresh, factor.coordinates);
    if (basis.length === 0 || (pass > 1 && factor.smallest >= SETTLED)) break;
  }
  const coordinates = place(resized(old, count, basis.length + block.length), fresh, 0, basis.length);
  basis.append(block);
  block.release();
  return coordinates;
}

/** For each column, how much of its vector can be dropped without any row changing by more than is negligible. */
function allowances(coordinates: Matrix, negligible: Float64Array): Float64Array {
  return new Float64Array(coordinates.shape[1]).map((_, j) =>
    negligible.reduce((least, size, i) => {
      const weight = Math.abs(coordinates.get(i, j));
      return weight > 0 ? Math.min(least, size / weight) : least;
    }, Infinity),
  );
}

/** Returns the coordinates of the old vectors in the new, and the smallest norm that was scaled to 1. */
function orthonormalizeInPlace(
  block: VectorArray,
  negligible: Float64Array,
  product?: InnerProduct,
): { coordinates: Matrix; smallest: number } {
  const count = block.length;
  const coordinates = matrix(count, count);
  let smallest = Infinity;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const vector = block.at(kept);
    let norm = kept === 0 ? vector.norm(product)[0] : Infinity;
    for (let pass = 1; kept > 0 && norm > negligible[i]; pass++) {
      if (pass > MAX_PASSES) throw lostOrthogonality();
      const components = projectOut(vector, block.slice(0, kept), product).data;
      components.forEach((component, j) => (coordinates.data[i * count + j] += component));
      norm = vector.norm(product)[0];
      if (norm >= SETTLED * Math.hypot(norm, ...components)) break;
    }
    if (norm <= negligible[i]) {
      block.delete(kept);
      continue;
    }
    vector.scal(1 / norm);
    coordinates.set(i, kept++, norm);
    smallest = Math.min(smallest, norm);
  }
  return { coordinates: resized(coordinates, count, kept), smallest };
}

function lostOrthogonality(): ComputationError {
  return new ComputationError(
    'The vectors cannot be made orthogonal. Check that the product is symmetric and positive definite.',
  );
}
