import { matrix, type Matrix, norm } from '@mor/linalg';
import type { Operator } from '@mor/operators';
import { approximateInverse } from '@mor/operators/internal';
import type { VectorArray } from '@mor/vectorarrays';
import { extendOrthonormal, ROUNDING } from '../basis/gram-schmidt.js';
import type { DirichletPart } from './dirichlet.js';

/** What lets a solver that iterates stop early. */
export interface RoughSolves {
  /** The relative error that the representative of some functional may have. */
  readonly toleranceOf: (index: number) => number;
  /** Vectors that are orthonormal in the product, and nearly span the representatives. */
  readonly span: VectorArray | undefined;
}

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

  /** The Riesz representatives, as a new array. */
  representatives(functionals: VectorArray, rough?: RoughSolves): VectorArray {
    const free = this.dirichlet.clear(functionals);
    if (!this.product) return free;
    const nonzero = nonzeroVectors(free);
    const loads = free.select(nonzero);
    const solved = rough ? solveRoughly(this.product, loads, rough, nonzero) : this.product.applyInverse(loads);
    free.select(nonzero).assign(solved);
    solved.release();
    return free;
  }

  /** `add`, for functionals whose representatives are known. Rough ones need no basis that is orthogonal to the last digit. */
  coordinates(representatives: VectorArray, areRough = false): Float64Array[] {
    const { product } = this;
    const nonzero = nonzeroVectors(representatives);
    const { data, shape } = extendOrthonormal(this.#basis, representatives.select(nonzero), {
      product,
      rtol: ROUNDING,
      hasty: areRough,
    });
    const rows = Array.from({ length: representatives.length }, () => new Float64Array(0));
    nonzero.forEach((k, i) => {
      const row = data.subarray(i * shape[1], (i + 1) * shape[1]);
      rows[k] = row.slice(0, row.findLastIndex((value) => value !== 0) + 1);
    });
    return rows;
  }
}

/** Starts from the projections on the span, which are never larger than the solutions. */
function solveRoughly(
  product: Operator,
  loads: VectorArray,
  { toleranceOf, span }: RoughSolves,
  indices: readonly number[],
): VectorArray {
  const tolerances = indices.map(toleranceOf);
  if (!span?.length || loads.length === 0) return approximateInverse(product, loads, Math.min(...tolerances));
  const components = loads.inner(span);
  const guesses = span.lincomb(components);
  const defects = product.apply(guesses).scal(-1).axpy(1, loads);
  const errors = tolerances.map(
    (tolerance, k) => tolerance * norm(components.data.subarray(k * span.length, (k + 1) * span.length)),
  );
  guesses.axpy(1, approximateInverse(product, defects, errors));
  defects.release();
  return guesses;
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
