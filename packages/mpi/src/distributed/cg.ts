import { axpy, dot, type LinearMap } from '@mor/linalg';
import type { Communicator } from '../world/communicator.js';

/** A symmetric positive definite system, as one rank sees it. The maps take and give this rank's entries. */
export interface DistributedSystem {
  readonly world: Communicator;
  /** Collective. */
  readonly apply: LinearMap;
  readonly precondition: LinearMap;
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Makes the error that all ranks throw. */
  readonly failure: (reason: string) => Error;
}

/** After this many restarts without a smaller residual, rounding is in the way. */
const MAX_IDLE_RESTARTS = 3;
const NOT_DEFINITE = 'CG found that it is not positive definite. Check for a missing boundary condition.';

/**
 * Collective. Conjugate gradients, with one product and two sums over the ranks in each iteration.
 * Residuals are measured in the norm of the preconditioner, so the scale of a row does not matter.
 */
export function distributedCg(system: DistributedSystem, rhs: Float64Array): Float64Array {
  const { world, apply, precondition, tolerance, maxIterations, failure } = system;
  const scale = Math.max(...world.allGather(rhs.reduce((most, value) => Math.max(most, Math.abs(value)), 0)));
  if (!Number.isFinite(scale)) throw failure('The right-hand side is not finite.');
  const [x, r, p, work] = [0, 0, 0, 0].map(() => new Float64Array(rhs.length));
  if (scale === 0) return x;

  const inner = (u: Float64Array, v: Float64Array): number => world.sum([dot(u, v)])[0];
  const squaredResidual = (): number => {
    precondition(r, work);
    const square = inner(r, work);
    if (!(square >= 0 && square < Infinity)) throw failure(NOT_DEFINITE);
    return square;
  };
  let first: number | undefined;
  // The recurrence drifts, so only a residual that is computed from x ends the outer loop.
  for (let iterations = 0, best = Infinity, idle = 0; ;) {
    apply(x, r);
    for (let i = 0; i < r.length; i++) r[i] = rhs[i] / scale - r[i];
    let rho = squaredResidual();
    first ??= rho;
    const residual = Math.sqrt(rho / first);
    if (residual <= tolerance) return x.map((value) => value * scale);
    [best, idle] = residual < best ? [residual, 0] : [best, idle + 1];
    if (iterations >= maxIterations || idle >= MAX_IDLE_RESTARTS) {
      throw failure(
        `After ${iterations} iterations of CG the relative residual is ${residual.toExponential(1)}, not ${tolerance}. ` +
          'Allow more iterations, or loosen the tolerance.',
      );
    }
    p.set(work);
    do {
      apply(p, work);
      const curvature = inner(p, work);
      if (!(curvature > 0)) throw failure(NOT_DEFINITE);
      axpy(rho / curvature, p, x);
      axpy(-rho / curvature, work, r);
      const next = squaredResidual();
      const beta = next / rho;
      for (let i = 0; i < p.length; i++) p[i] = work[i] + beta * p[i];
      rho = next;
    } while (++iterations < maxIterations && Math.sqrt(rho / first) > tolerance);
  }
}
