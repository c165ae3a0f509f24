import { checkOptions, ComputationError, InputError } from '@mor/core';
import { norm } from '../blas/vector.js';
import { checkRightHandSide, squareSize } from '../dense/checks.js';
import { normalizeRange } from '../dense/segments.js';
import type { CsrMatrix } from '../sparse/csr.js';

/** Writes the image of `x` to `out`, which is another array. */
export type LinearMap = (x: Float64Array, out: Float64Array) => void;

/** When an iterative solver stops. */
export interface StoppingOptions {
  /** Relative to |b|. The default is 1e-10. */
  readonly tolerance?: number | undefined;
  /** The default is ten times the number of unknowns, and at least 100. */
  readonly maxIterations?: number | undefined;
}

/** Options of the iterative solvers for square systems. */
export interface IterativeOptions extends StoppingOptions {
  /** Applies an approximate inverse of the matrix, such as `jacobi(A)` or `ilu0(A)`. */
  readonly preconditioner?: LinearMap | undefined;
  readonly initialGuess?: Float64Array | undefined;
}

/** What an iterative solver found. */
export interface IterativeResult {
  readonly x: Float64Array;
  readonly iterations: number;
  /** |b - A x| / |b|, computed from `x` and not taken from a recurrence. */
  readonly residual: number;
}

/** One run of a Krylov method. It adds its correction to `x`, may destroy `r`, and returns the iterations it took. */
export type Cycle = (task: {
  readonly apply: LinearMap;
  readonly precondition: LinearMap;
  readonly x: Float64Array;
  readonly r: Float64Array;
  /** The norm of the residual to reach. */
  readonly target: number;
  readonly limit: number;
}) => number;

/** After this many cycles without a smaller residual, more are of no use. */
const MAX_IDLE_CYCLES = 10;

/**
 * Runs cycles until the true residual is small enough. So neither drift nor a breakdown passes for convergence.
 * `ownOptions` names those that only this method has.
 */
export function iterate(
  method: string,
  A: CsrMatrix | LinearMap,
  rhs: Float64Array,
  options: IterativeOptions,
  cycle: Cycle,
  ownOptions: readonly string[] = [],
): IterativeResult {
  checkOptions(method, options, ['tolerance', 'maxIterations', 'preconditioner', 'initialGuess', ...ownOptions]);
  const n = typeof A === 'function' ? rhs.length : squareSize(A, method);
  const apply: LinearMap = typeof A === 'function' ? A : (x, out) => A.multiply(x, out);
  const { tolerance, maxIterations } = stoppingRule(options, n);
  const { preconditioner: precondition = (x, out) => out.set(x), initialGuess = new Float64Array(n) } = options;
  checkRightHandSide(rhs, n);
  if (initialGuess.length !== n)
    throw new InputError(`The initial guess has ${initialGuess.length} entries, not ${n}.`);
  const b = rhs.slice();
  const scale = normalizeRange(b);
  const size = norm(b);
  if (size === 0) return { x: new Float64Array(n), iterations: 0, residual: 0 };
  const x = initialGuess.map((value) => value / scale);
  const r = new Float64Array(n);
  for (let iterations = 0, best = Infinity, idle = 0; ;) {
    apply(x, r);
    for (let i = 0; i < n; i++) r[i] = b[i] - r[i];
    const residual = norm(r) / size;
    if (residual <= tolerance) return { x: x.map((value) => value * scale), iterations, residual };
    [best, idle] = residual < best ? [residual, 0] : [best, idle + 1];
    if (iterations >= maxIterations || idle >= MAX_IDLE_CYCLES || !Number.isFinite(residual)) {
      throw notConverged(method, iterations, residual, tolerance);
    }
    iterations += cycle({ apply, precondition, x, r, target: tolerance * size, limit: maxIterations - iterations });
  }
}

/** Checks the options, and fills in their defaults. */
export function stoppingRule(options: StoppingOptions, unknowns: number): { tolerance: number; maxIterations: number } {
  const { tolerance = 1e-10, maxIterations = Math.max(100, 10 * unknowns) } = options;
  if (!(tolerance >= 0)) throw new InputError(`The tolerance must be 0 or more, not ${tolerance}.`);
  if (!(maxIterations >= 1)) throw new InputError(`maxIterations must be 1 or more, not ${maxIterations}.`);
  return { tolerance, maxIterations: Math.floor(maxIterations) };
}

/** The error of a solver that gives up. */
export function notConverged(
  method: string,
  iterations: number,
  residual: number,
  tolerance: number,
): ComputationError {
  return new ComputationError(
    `${method} did not converge: after ${iterations} iterations the relative residual is ${residual.toExponential(1)}, ` +
      `not ${tolerance}. Check that the matrix is finite and regular; then precondition it, or allow more iterations.`,
  );
}
