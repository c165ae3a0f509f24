import { Random } from '@mor/core';
import { axpy, dot, norm } from '../blas/vector.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { iterate, type IterativeOptions, type IterativeResult, type LinearMap } from './iteration.js';

/**
 * BiCGStab, for any regular matrix, in fixed memory. It is preconditioned from the right, and restarts at a breakdown.
 * Throws a `ComputationError` if it does not converge.
 */
export function bicgstab(A: CsrMatrix | LinearMap, b: Float64Array, options: IterativeOptions = {}): IterativeResult {
  const [p, v, t, z] = Array.from({ length: 4 }, () => new Float64Array(b.length));
  const random = new Random();
  return iterate('BiCGStab', A, b, options, ({ apply, precondition, x, r, target, limit }) => {
    // The usual choice, r itself, breaks down on a load at a single node.
    const shadow = r.map(() => random.uniform(-1, 1));
    p.set(r);
    for (let step = 1, rho = dot(shadow, r); ; step++) {
      precondition(p, z);
      apply(z, v);
      const alpha = rho / dot(shadow, v);
      if (!Number.isFinite(alpha)) return step;
      axpy(alpha, z, x);
      axpy(-alpha, v, r);
      const halfway = norm(r);
      if (halfway <= target) return step;

      precondition(r, z);
      apply(z, t);
      // The step that minimises the residual is near zero under strong advection, and would stall the method.
      const length = norm(t);
      const cosine = dot(t, r) / length / halfway;
      const omega = ((cosine < 0 ? -1 : 1) * Math.max(Math.abs(cosine), 0.7) * halfway) / length;
      if (!Number.isFinite(omega)) return step;
      axpy(omega, z, x);
      axpy(-omega, t, r);
      const next = dot(shadow, r);
      if (!(norm(r) > target) || next === 0 || step >= limit) return step;
      const beta = (next / rho) * (alpha / omega);
      for (let i = 0; i < p.length; i++) p[i] = r[i] + beta * (p[i] - omega * v[i]);
      rho = next;
    }
  });
}
