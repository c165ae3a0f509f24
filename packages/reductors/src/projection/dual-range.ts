import { matrix, type Matrix } from '@mor/linalg';
import type { Operator } from '@mor/operators';
import { approximateInverse } from '@mor/operators/internal';
import type { VectorArray } from '@mor/vectorarrays';
import { extendOrthonormal, ROUNDING } from '../basis/gram-schmidt.js';
import type { DirichletPart } from './dirichlet.js';

/**
 * Gives functionals coordinates in an orthonormal basis of their Riesz representatives. The dual norm of any
 * combination is then the Euclidean norm of the same combination of coordinates. Dirichlet entries do not count.
 */
export class DualRange {
  readonly #basis: VectorArray;

  constructor(
    private readonly dirichlet: DirichletPart,
    private readonly product: Operator | undefined,
  ) {
    this.#basis = dirichlet.modes.space.empty();
  }

  /** The coordinates of each functional. Those that later functionals bring are zero, and are left out. */
  add(functionals: VectorArray): Float64Array[] {
    const representatives = this.representatives(functionals);
    const rows = this.coordinates(representatives);
    representatives.release();
    return rows;
  }

  /** The Riesz representatives, as a new array. A solver that iterates may stop at relative `tolerances`. */
  representatives(functionals: VectorArray, tolerances?: readonly number[]): VectorArray {
    const free = this.dirichlet.clear(functionals);
    if (!this.product) return free;
    const nonzero = nonzeroVectors(free);
    const loads = free.select(nonzero);
    const needed = tolerances && nonzero.map((k) => tolerances[k]);
    const solved = needed ? approximateInverse(this.product, loads, needed) : this.product.applyInverse(loads);
    free.select(nonzero).assign(solved);
    solved.release();
    return free;
  }

  /** `add`, for functionals whose representatives are known. */
  coordinates(representatives: VectorArray): Float64Array[] {
    const { product } = this;
    const nonzero = nonzeroVectors(representatives);
    const { data, shape } = extendOrthonormal(this.#basis, representatives.select(nonzero), {
      product,
      rtol: ROUNDING,
    });
    const rows = Array.from({ length: representatives.length }, () => new Float64Array(0));
    nonzero.forEach((k, i) => {
      const row = data.subarray(i * shape[1], (i + 1) * shape[1]);
      rows[k] = row.slice(0, row.findLastIndex((value) => value !== 0) + 1);
    });
    return rows;
  }
}

function nonzeroVectors(U: VectorArray): number[] {
  const sizes = U.supNorm();
  return [...sizes.keys()].filter((k) => sizes[k] !== 0);
}

/** Coordinates as the rows of a matrix with `rank` columns. */
export function padded(rows: readonly Float64Array[], rank: number): Matrix {
  const result = matrix(rows.length, rank);
  rows.forEach((row, i) => result.data.set(row, i * rank));
  return result;
}
