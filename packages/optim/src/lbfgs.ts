import { checkOptions, InputError } from '@mor/core';
import { checked, checkStart } from './checks.js';
import { History, type Preconditioner } from './history.js';
import { type Line, searchLine } from './line-search.js';
import type { Objective, Optimizer, StepOptions, StepResult } from './types.js';
import { addScaled, dot, norm, same, scale } from './vectors.js';

/** Settings of L-BFGS. */
export interface LbfgsOptions {
  /** The count of steps that it remembers; 10 by default. */
  readonly history?: number | undefined;
  readonly preconditioner?: Preconditioner | undefined;
}

/** Limited-memory BFGS with a strong Wolfe line search. It does not depend on the units of `x` or of the objective. */
export class Lbfgs implements Optimizer {
  private readonly capacity: number;
  private readonly preconditioner: Preconditioner | undefined;
  private state: { readonly ray: Ray; readonly history: History } | undefined;

  constructor(options: LbfgsOptions = {}) {
    checkOptions('Lbfgs', options, ['history', 'preconditioner']);
    const { history = 10, preconditioner } = options;
    this.capacity = checked('history', history, 'a positive whole number');
    this.preconditioner = preconditioner;
  }

  reset(): void {
    this.state = undefined;
  }

  /** The value and gradient from the last step are reused if `objective` and `x` are still the same. */
  step(objective: Objective, x: Float64Array, options: StepOptions = {}): StepResult {
    checkOptions('step', options, ['learningRate']);
    const { learningRate = 1 } = options;
    checked('learningRate', learningRate, 'a positive number');
    if (this.state?.ray.origin.length !== x.length) {
      this.state = { ray: new Ray(x.length), history: new History(x.length, this.capacity, this.preconditioner) };
    }
    const { ray, history } = this.state;
    ray.startAt(objective, x);
    let moved = this.search(ray, history, learningRate);
    if (!moved && history.length > 0) {
      history.length = 0;
      moved = this.search(ray, history, learningRate);
    }
    if (moved) {
      history.push(ray.origin, x, ray.originGradient, ray.gradient);
      ray.advance();
    } else x.set(ray.origin);
    return {
      value: ray.originValue,
      gradientNorm: norm(ray.originGradient),
      evaluations: ray.evaluations,
      stalled: !moved,
    };
  }

  private search(ray: Ray, history: History, rate: number): boolean {
    const { origin, originValue, originGradient, direction } = ray;
    history.direction(originGradient, direction);
    const guessing = history.length === 0 && !this.preconditioner;
    if (guessing) scale(direction, 1 / norm(direction));
    const slope = dot(originGradient, direction);
    if (slope > 0 && history.length === 0) {
      throw new InputError('The preconditioner turns the gradient uphill. It must be positive definite.');
    }
    if (!(slope < 0)) return false;
    const first = guessing ? firstLength(norm(origin), Math.abs(originValue / slope)) : 1;
    return searchLine(ray, originValue, slope, rate * first) > 0 && !same(ray.point, origin);
  }
}

/** With no curvature known, the only lengths at hand are that of `x` and the distance at which the tangent reaches zero. */
function firstLength(size: number, toZero: number): number {
  if (size === 0) return toZero || 1;
  return toZero > 1e-8 * size ? Math.min(size, toZero) : size;
}

/** The objective along a direction from the last accepted point. Trials are made in the caller's own array. */
class Ray implements Line {
  readonly origin: Float64Array;
  readonly direction: Float64Array;
  originGradient: Float64Array;
  originValue = NaN;
  point: Float64Array;
  gradient: Float64Array;
  value = NaN;
  slope = NaN;
  evaluations = 0;
  private objective: Objective | undefined;

  constructor(size: number) {
    this.point = this.origin = new Float64Array(size);
    this.direction = new Float64Array(size);
    this.originGradient = new Float64Array(size);
    this.gradient = new Float64Array(size);
  }

  startAt(objective: Objective, x: Float64Array): void {
    this.evaluations = 0;
    this.point = x;
    if (objective === this.objective && same(x, this.origin)) return;
    this.evaluate(objective);
    checkStart(this.value, norm(this.gradient));
    this.objective = objective;
    this.advance();
  }

  moveTo(step: number): void {
    addScaled(this.point, this.origin, step, this.direction);
    try {
      this.evaluate(this.objective!);
    } catch (error) {
      this.point.set(this.origin);
      throw error;
    }
    this.slope = dot(this.gradient, this.direction);
  }

  /** Accepts the last point tried. */
  advance(): void {
    const spare = this.originGradient;
    this.originGradient = this.gradient;
    this.gradient = spare;
    this.originValue = this.value;
    this.origin.set(this.point);
  }

  private evaluate(objective: Objective): void {
    this.evaluations++;
    this.value = objective(this.point, this.gradient.fill(0));
  }
}
