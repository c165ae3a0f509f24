import { norm } from '../blas/vector.js';
import { hasEnergy } from '../cholesky/null-space.js';
import { largestAt } from '../dense/segments.js';
import { NotPositiveDefiniteError } from '../errors.js';
import { cg } from '../iterative/cg.js';
import type { LinearMap } from '../iterative/iteration.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { multigridCycle, sweepBackward } from './cycle.js';

/** The relative residual to reach, for the system scaled to a unit diagonal. */
const TOLERANCE = 1e-10;
/** A first pass to this residual finds the size of the solution, which says what rounding allows. */
const ROUGH_TOLERANCE = 1e-3;
const MAX_ITERATIONS = 1000;

/** Solves with a symmetric positive definite matrix by conjugate gradients, preconditioned with multigrid. */
export class MultigridSolver {
  /** The iterations of all solves so far. */
  iterations = 0;
  readonly #matrix: CsrMatrix;
  readonly #diagonal: Float64Array;
  readonly #roots: Float64Array;
  readonly #apply: LinearMap;
  readonly #preconditioner: LinearMap;

  constructor(A: CsrMatrix, coarsestSize?: number) {
    const cycle = multigridCycle(A, coarsestSize);
    this.#matrix = A;
    this.#diagonal = A.diagonal();
    this.#roots = this.#diagonal.map(Math.sqrt);
    // Scaled, the residual weighs all rows alike, whatever their units.
    this.#apply = scaledBy(
      this.#roots.map((root) => 1 / root),
      (x, out) => A.multiply(x, out),
    );
    this.#preconditioner = scaledBy(this.#roots, cycle);
  }

  /** Throws a `ComputationError` if the iteration does not converge. */
  solve(b: Float64Array): Float64Array {
    const roots = this.#roots;
    const rhs = b.map((value, i) => value / roots[i]);
    if (norm(rhs) === 0) return rhs;
    const options = { preconditioner: this.#preconditioner, maxIterations: MAX_ITERATIONS };
    const rough = cg(this.#apply, rhs, { ...options, tolerance: ROUGH_TOLERANCE });
    const length = norm(rough.x);
    if (
      !hasEnergy(
        this.#matrix,
        rough.x.map((value, i) => value / length / roots[i]),
      )
    ) {
      throw new NotPositiveDefiniteError(largestAt(rough.x));
    }
    const attainable = (16 * Number.EPSILON * length) / norm(rhs);
    const fine = cg(this.#apply, rhs, {
      ...options,
      tolerance: Math.max(TOLERANCE, attainable),
      initialGuess: rough.x,
    });
    this.iterations += rough.iterations + fine.iterations;
    const x = fine.x.map((value, i) => value / roots[i]);
    // This makes fixed unknowns exact.
    sweepBackward(this.#matrix, this.#diagonal, b, x);
    return x;
  }
}

/** S M S, for the diagonal matrix S. */
function scaledBy(scale: Float64Array, map: LinearMap): LinearMap {
  const work = new Float64Array(scale.length);
  return (x, out) => {
    for (let i = 0; i < scale.length; i++) work[i] = scale[i] * x[i];
    map(work, out);
    for (let i = 0; i < scale.length; i++) out[i] *= scale[i];
  };
}
