import { checkOptions, type ProgressOption } from '@mor/core';
import { checked, checkStart } from './checks.js';
import { Lbfgs } from './lbfgs.js';
import type { Schedule } from './schedules.js';
import type { Objective, Optimizer } from './types.js';
import { norm } from './vectors.js';

/** Settings of `minimize`. */
export interface MinimizeOptions extends ProgressOption {
  /** L-BFGS by default. It is reset first. */
  readonly optimizer?: Optimizer | undefined;
  /** The goal for the norm of the gradient, relative to that at the start; 1e-8 by default. */
  readonly tolerance?: number | undefined;
  readonly maxIterations?: number | undefined;
  readonly schedule?: Schedule | undefined;
}

/** Where `minimize` ended. */
export interface Minimum {
  readonly x: Float64Array;
  /** The objective at `x`. */
  readonly value: number;
  readonly gradientNorm: number;
  readonly iterations: number;
  /** Whether the gradient at `x` meets the tolerance. */
  readonly converged: boolean;
  /** Whether it ended because no step made progress: at the limit of rounding, at a forbidden region, or with a wrong gradient. */
  readonly stalled: boolean;
}

/** Minimises an objective from `start`, which is left unchanged. */
export function minimize(objective: Objective, start: ArrayLike<number>, options: MinimizeOptions = {}): Minimum {
  checkOptions('minimize', options, ['optimizer', 'tolerance', 'maxIterations', 'schedule', 'onProgress']);
  const { optimizer = new Lbfgs(), tolerance = 1e-8, maxIterations = 1000, schedule, onProgress } = options;
  checked('tolerance', tolerance, 'zero or more');
  checked('maxIterations', maxIterations, 'a whole number, zero or more');
  const x = Float64Array.from(start);
  const gradient = new Float64Array(x.length);
  let value = objective(x, gradient);
  let gradientNorm = norm(gradient);
  checkStart(value, gradientNorm);
  const goal = tolerance * gradientNorm;

  // Adam and SGD end one step past the point that they report on, which is kept in case that step does harm.
  const reportsAfterStep = optimizer instanceof Lbfgs;
  const seen = x.slice();
  const watched: Objective = (point, out) => {
    const result = objective(point, out);
    if (Number.isFinite(result)) seen.set(point);
    return result;
  };
  let iterations = 0;
  let stalled = false;
  optimizer.reset();
  while (gradientNorm > goal && !stalled && iterations < maxIterations) {
    ({ value, gradientNorm, stalled } = optimizer.step(reportsAfterStep ? objective : watched, x, {
      learningRate: schedule?.(iterations),
    }));
    iterations++;
    onProgress?.({
      stage: 'minimize',
      done: iterations,
      total: maxIterations,
      detail: `value ${value.toPrecision(6)}`,
    });
  }
  if (!reportsAfterStep) {
    value = objective(x, gradient.fill(0));
    if (!Number.isFinite(value) || (gradientNorm <= goal && !(norm(gradient) <= goal))) {
      x.set(seen);
      value = objective(x, gradient.fill(0));
    }
    gradientNorm = norm(gradient);
  }
  return { x, value, gradientNorm, iterations, converged: gradientNorm <= goal, stalled };
}
