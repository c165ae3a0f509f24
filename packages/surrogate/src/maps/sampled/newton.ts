import { InPlaceSolver, type Matrix, matrix, norm, SingularMatrixError } from '@mor/linalg';
import type { ReducedEquations } from './equations.js';

/** The relative error that is left in the coefficients. */
const TOLERANCE = 1e-8;
const MAX_ITERATIONS = 40;
const MAX_JACOBIANS = 15;
/** A Jacobian serves on while each correction is at most this share of the one before. */
const CONTRACTION = 0.1;
const SHORTEST_CORRECTION = 1 / 16;

/** How Newton's method ended. A solution is unstable where a symmetric Jacobian is not positive definite. */
export type NewtonResult = 'solved' | 'unstable' | 'diverged';

/** Newton's method, which keeps its Jacobian while that converges fast (the chord method). */
export class ReducedNewton {
  private readonly solver: InPlaceSolver;
  private readonly jacobian: Matrix;
  private readonly step: Float64Array;
  private readonly residual: Float64Array;

  /** Coefficients of a norm below `floor` are found to an absolute accuracy. */
  constructor(
    private readonly equations: ReducedEquations,
    private readonly floor: number,
  ) {
    const n = equations.size - equations.given;
    this.solver = new InPlaceSolver(n);
    this.jacobian = matrix(n, n);
    this.step = new Float64Array(n);
    this.residual = new Float64Array(n);
  }

  /** Improves `c` in place. It means nothing unless the result is "solved". */
  solve(c: Float64Array): NewtonResult {
    try {
      return this.iterate(c);
    } catch (error) {
      if (error instanceof SingularMatrixError) return 'diverged';
      throw error;
    }
  }

  private iterate(c: Float64Array): NewtonResult {
    const { equations, solver, jacobian, step, residual } = this;
    const free = c.subarray(equations.given);
    const move = (length: number): void => {
      for (let i = 0; i < free.length; i++) free[i] -= length * step[i];
    };
    if (!equations.evaluate(c, residual, jacobian)) return 'diverged';
    let isFresh = true;
    let jacobians = 0;
    let last = Infinity;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      if (isFresh && ++jacobians > MAX_JACOBIANS) break;
      if (isFresh) solver.factorize((a) => a.set(jacobian.data), equations.symmetric);
      step.set(residual);
      solver.solve(step);
      const size = norm(step);
      const goal = TOLERANCE * Math.max(norm(free), this.floor);
      if (!isFresh && size > CONTRACTION * last && size > goal) {
        isFresh = equations.evaluate(c, residual, jacobian);
        continue;
      }
      move(1);
      if (size <= (isFresh ? goal : goal / CONTRACTION))
        return equations.symmetric && !solver.isDefinite ? 'unstable' : 'solved';
      for (let length = 1; !equations.evaluate(c, residual); move(-(length /= 2)))
        if (length <= SHORTEST_CORRECTION) return 'diverged';
      isFresh = false;
      last = size;
    }
    return 'diverged';
  }
}
