import { checkOptions, InputError } from '@mor/core';
import { axpy, norm } from '../blas/vector.js';
import { checkRightHandSide } from '../dense/checks.js';
import { type IterativeResult, notConverged, type StoppingOptions, stoppingRule } from './iteration.js';

/** A matrix known by its products, which are written to `out`. A `CsrMatrix` is one. */
export interface RectangularMap {
  readonly rows: number;
  readonly cols: number;
  multiply(x: Float64Array, out: Float64Array): unknown;
  multiplyTransposed(x: Float64Array, out: Float64Array): unknown;
}

/** Options of `lsqr`. */
export interface LsqrOptions extends StoppingOptions {
  /** Adds damping² |x|² to what is minimised. */
  readonly damping?: number | undefined;
}

/**
 * The shortest x that minimises |A x - b|, for any shape and rank, by the method of Paige and Saunders.
 * It stops when the residual r is within `tolerance` of zero beside |b|, or Aᵀ r is beside |A| |r|.
 * Throws a `ComputationError` if neither happens.
 */
export function lsqr(A: RectangularMap, b: Float64Array, options: LsqrOptions = {}): IterativeResult {
  checkOptions('LSQR', options, ['tolerance', 'maxIterations', 'damping']);
  const { rows, cols } = A;
  const { tolerance, maxIterations } = stoppingRule(options, cols);
  const { damping = 0 } = options;
  if (!(damping >= 0 && damping < Infinity)) throw new InputError(`The damping must be 0 or more, not ${damping}.`);
  checkRightHandSide(b, rows);
  const [u, image] = [new Float64Array(rows), new Float64Array(rows)];
  const [x, v, preimage] = Array.from({ length: 3 }, () => new Float64Array(cols));
  const size = nextDirection(b, 0, u);
  A.multiplyTransposed(u, preimage);
  let alpha = nextDirection(preimage, 0, v);
  const w = v.slice();
  let [diagonal, remainder, damped, matrixNorm] = [alpha, size, 0, 0];
  let converged = alpha === 0;
  let iterations = 0;
  for (; !converged && iterations < maxIterations && Number.isFinite(alpha); iterations++) {
    A.multiply(v, image);
    const beta = nextDirection(image, alpha, u);
    matrixNorm = Math.max(matrixNorm, Math.hypot(alpha, beta, damping));
    A.multiplyTransposed(u, preimage);
    alpha = nextDirection(preimage, beta, v);

    // One rotation removes the damping from the bidiagonal matrix, and a second its lower diagonal.
    const merged = Math.hypot(diagonal, damping);
    damped = Math.hypot(damped, (damping / merged) * remainder);
    remainder *= diagonal / merged;
    const pivot = Math.hypot(merged, beta);
    const [c, s] = [merged / pivot, beta / pivot];
    axpy((c * remainder) / pivot, w, x);
    const carry = (s * alpha) / pivot;
    for (let i = 0; i < cols; i++) w[i] = v[i] - carry * w[i];
    diagonal = -c * alpha;
    remainder *= s;
    const estimate = Math.hypot(remainder, damped);
    converged = estimate <= tolerance * size || Math.abs(diagonal * (remainder / estimate)) <= tolerance * matrixNorm;
  }
  A.multiply(x, image);
  axpy(-1, b, image);
  const residual = size === 0 ? 0 : norm(image) / size;
  if (!converged || !Number.isFinite(residual)) throw notConverged('LSQR', iterations, residual, tolerance);
  return { x, iterations, residual };
}

/** Overwrites `direction` with the unit vector along product - weight · direction, and returns the length of that. */
function nextDirection(product: Float64Array, weight: number, direction: Float64Array): number {
  for (let i = 0; i < direction.length; i++) direction[i] = product[i] - weight * direction[i];
  const length = norm(direction);
  if (length > 0) for (let i = 0; i < direction.length; i++) direction[i] /= length;
  return length;
}
