import { MorError } from '@mor/core';
import { CsrMatrix, DenseSum, type MatrixData, rowMajor, solveInPlace, solvePositiveInPlace } from '@mor/linalg';
import { sameEntries } from '../interface/mu.js';

/** Above this size the arithmetic outweighs the cost of assembling an operator and keeping its factorisation. */
const MAX_SIZE = 96;
/** Projection leaves about this much asymmetry, relative to the two rows. */
const SYMMETRY_TOLERANCE = 1e-12;

/** Solves Σ θ A x = b for small dense real terms, in place, as a reduced model does at each new μ. */
export class SmallSystem {
  private readonly work: Float64Array;
  private readonly sum: DenseSum;
  private readonly weights: Float64Array;
  private readonly rhs: Float64Array;
  private readonly solution: Float64Array;
  private solved = false;

  private constructor(
    private readonly n: number,
    terms: readonly Float64Array[],
  ) {
    this.sum = new DenseSum(
      n,
      terms,
      terms.every((a) => isNearlySymmetric(n, a)),
    );
    this.work = new Float64Array(n * n);
    this.weights = new Float64Array(terms.length);
    this.rhs = new Float64Array(n);
    this.solution = new Float64Array(n);
  }

  /** Undefined unless the terms are small, square, dense and real. */
  static of(terms: readonly MatrixData[]): SmallSystem | undefined {
    const dense = terms.flatMap(({ re, im }) => (im || re instanceof CsrMatrix ? [] : [re]));
    if (dense.length < terms.length) return undefined;
    const [rows, cols] = dense[0].shape;
    return rows === cols && rows <= MAX_SIZE ? new SmallSystem(rows, dense.map(rowMajor)) : undefined;
  }

  /**
   * The solution, as a new vector. Undefined if the general solver should take over: because the weights are those
   * of the last call, so that a kept factorisation pays; or because the matrix is not definite, or is singular.
   */
  solve(weights: Float64Array, rhs: Float64Array): Float64Array | undefined {
    const { n, work, solution } = this;
    let repeated = true;
    for (let k = 0; k < weights.length; k++) {
      const weight = weights[k];
      repeated &&= weight === this.weights[k];
      this.weights[k] = weight;
    }
    if (repeated) return this.solved && sameEntries(rhs, this.rhs) ? solution.slice() : undefined;
    this.rhs.set(rhs);
    solution.set(rhs);
    this.sum.combine(weights, work);
    this.solved = false;
    try {
      (this.sum.symmetric ? solvePositiveInPlace : solveInPlace)(n, work, solution);
    } catch (error) {
      if (error instanceof MorError) return undefined;
      throw error;
    }
    this.solved = true;
    return solution.slice();
  }
}

function isNearlySymmetric(n: number, a: Float64Array): boolean {
  const roots = new Float64Array(n).map((_, i) => Math.sqrt(Math.max(...a.subarray(i * n, (i + 1) * n).map(Math.abs))));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      if (!(Math.abs(a[i * n + j] - a[j * n + i]) <= SYMMETRY_TOLERANCE * roots[i] * roots[j])) return false;
    }
  }
  return true;
}
