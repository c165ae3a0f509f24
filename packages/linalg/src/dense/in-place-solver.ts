import { NotPositiveDefiniteError } from '../errors.js';
import { finiteSolution, singularRow } from './checks.js';
import { checkCholeskyFactor, factorCholeskyPanel, solveWithCholeskyFactor } from './cholesky.js';
import { allFinite, DOUBTFUL_PIVOT } from './in-place.js';
import { factorLu } from './lu-kernel.js';
import { solveLower, solveUpper } from './triangular.js';

/** Factorises small dense matrices of one size again and again, in buffers of its own, and solves with the latest. */
export class InPlaceSolver {
  private readonly factors: Float64Array;
  /** For LU: the row of the matrix in each row of the factors, and the scale of each row of the matrix. */
  private readonly rows: Float64Array;
  private readonly scales: Float64Array;
  private readonly work: Float64Array;
  private definite = false;

  constructor(readonly size: number) {
    this.factors = new Float64Array(size * size);
    [this.rows, this.scales, this.work] = [0, 1, 2].map(() => new Float64Array(size));
  }

  /**
   * Factorises the row-major matrix that `fill` writes. If it is `symmetric`, only its lower triangle is read.
   * `fill` is called again if such a matrix is not definite. Throws a `SingularMatrixError`.
   */
  factorize(fill: (a: Float64Array) => void, symmetric: boolean): void {
    const { size: n, factors: a, rows, scales } = this;
    fill(a);
    this.definite = symmetric && this.tryCholesky();
    if (this.definite) return;
    if (symmetric) {
      fill(a);
      for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) a[j * n + i] = a[i * n + j];
    }
    for (let i = 0; i < n; i++) {
      let largest = 0;
      for (let p = i * n; p < (i + 1) * n; p++) largest = Math.max(largest, Math.abs(a[p]));
      if (!(largest > 0 && largest < Infinity)) throw singularRow(i);
      const scale = (scales[i] = 1 / largest);
      for (let p = i * n; p < (i + 1) * n; p++) a[p] *= scale;
      rows[i] = i;
    }
    const failure = factorLu(n, a, rows, n * Number.EPSILON);
    if (failure >= 0) throw singularRow(rows[failure]);
  }

  /** @internal Whether the latest matrix was symmetric and positive definite. */
  get isDefinite(): boolean {
    return this.definite;
  }

  /** Overwrites `b`, which has `size` entries, with the solution. */
  solve(b: Float64Array): void {
    const { size: n, factors, rows, scales, work } = this;
    if (this.definite) solveWithCholeskyFactor(n, factors, b);
    else {
      for (let i = 0; i < n; i++) work[i] = b[rows[i]] * scales[rows[i]];
      solveLower(n, factors, work, true);
      solveUpper(n, factors, work);
      b.set(work);
    }
    if (!allFinite(n, b)) finiteSolution(b);
  }

  private tryCholesky(): boolean {
    const { size: n, factors } = this;
    try {
      if (factorCholeskyPanel(n, factors, 0, n) < DOUBTFUL_PIVOT) checkCholeskyFactor(n, factors);
      return true;
    } catch (error) {
      if (error instanceof NotPositiveDefiniteError) return false;
      throw error;
    }
  }
}
