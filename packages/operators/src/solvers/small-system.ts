import { MorError } from '@mor/core';
import { CsrMatrix, type MatrixData, rowMajor, solveInPlace, solvePositiveInPlace } from '@mor/linalg';
import { sameEntries } from '../interface/mu.js';

/** Above this size the arithmetic outweighs the cost of assembling an operator and keeping its factorisation. */
const MAX_SIZE = 96;
/** The terms that one pass of `assemble` adds. */
const GROUP = 6;
/** Projection leaves about this much asymmetry, relative to the two rows. */
const SYMMETRY_TOLERANCE = 1e-12;

/** Solves Σ θ A x = b for small dense real terms, in place, as a reduced model does at each new μ. */
export class SmallSystem {
  private readonly work: Float64Array;
  /** For each group of terms, their entries interleaved, row after row: only the lower triangle if all are symmetric. */
  private readonly groups: Float64Array[] = [];
  private readonly symmetric: boolean;
  /** The terms that are not zero. The one that holds the Dirichlet rows is, after projection. */
  private readonly active: number[];
  private readonly weights: Float64Array;
  private readonly rhs: Float64Array;
  private readonly solution: Float64Array;
  private solved = false;

  private constructor(
    private readonly n: number,
    terms: readonly Float64Array[],
  ) {
    this.symmetric = terms.every((a) => isNearlySymmetric(n, a));
    const count = this.symmetric ? (n * (n + 1)) / 2 : n * n;
    this.active = terms.flatMap((a, term) => (a.some((value) => value !== 0) ? [term] : []));
    this.active.forEach((term, k) => {
      const a = terms[term];
      if (k % GROUP === 0) this.groups.push(new Float64Array(GROUP * count));
      const group = this.groups[this.groups.length - 1];
      for (let i = 0, p = k % GROUP; i < n; i++) {
        for (let j = 0; j < (this.symmetric ? i + 1 : n); j++, p += GROUP) group[p] = a[i * n + j];
      }
    });
    this.work = new Float64Array(n * n);
    this.weights = new Float64Array(GROUP * this.groups.length);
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
    for (let k = 0; k < this.active.length; k++) {
      const weight = weights[this.active[k]];
      repeated &&= weight === this.weights[k];
      this.weights[k] = weight;
    }
    if (repeated) return this.solved && sameEntries(rhs, this.rhs) ? solution.slice() : undefined;
    this.rhs.set(rhs);
    solution.set(rhs);
    this.assemble();
    this.solved = false;
    try {
      (this.symmetric ? solvePositiveInPlace : solveInPlace)(n, work, solution);
    } catch (error) {
      if (error instanceof MorError) return undefined;
      throw error;
    }
    this.solved = true;
    return solution.slice();
  }

  private assemble(): void {
    const { n, work, weights, symmetric } = this;
    for (let g = 0; g < this.groups.length; g++) {
      const e = this.groups[g];
      const w0 = weights[GROUP * g];
      const w1 = weights[GROUP * g + 1];
      const w2 = weights[GROUP * g + 2];
      const w3 = weights[GROUP * g + 3];
      const w4 = weights[GROUP * g + 4];
      const w5 = weights[GROUP * g + 5];
      for (let i = 0, p = 0; i < n; i++) {
        const end = i * n + (symmetric ? i + 1 : n);
        for (let q = i * n; q < end; q++, p += GROUP) {
          const sum = w0 * e[p] + w1 * e[p + 1] + w2 * e[p + 2] + (w3 * e[p + 3] + w4 * e[p + 4] + w5 * e[p + 5]);
          work[q] = g === 0 ? sum : work[q] + sum;
        }
      }
    }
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
