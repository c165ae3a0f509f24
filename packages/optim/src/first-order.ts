import { checkOptions } from '@mor/core';
import { checked, checkStart } from './checks.js';
import type { Objective, Optimizer, StepOptions, StepResult } from './types.js';
import { norm, same } from './vectors.js';

/** How often a step that ended at a forbidden point is halved before it is undone. */
const MAX_HALVINGS = 30;

/** A method that takes one gradient a step, with no line search. */
abstract class FirstOrderOptimizer implements Optimizer {
  /** The count of steps since the last reset. */
  protected steps = 0;
  private gradient = new Float64Array(0);
  private previous = new Float64Array(0);

  constructor(private readonly learningRate: number) {
    checked('learningRate', learningRate, 'a positive number');
  }

  reset(): void {
    this.steps = 0;
  }

  step(objective: Objective, x: Float64Array, options: StepOptions = {}): StepResult {
    checkOptions('step', options, ['learningRate']);
    const { learningRate = this.learningRate } = options;
    checked('learningRate', learningRate, 'zero or more');
    if (this.steps === 0 || x.length !== this.gradient.length) {
      this.steps = 0;
      this.gradient = new Float64Array(x.length);
      this.previous = new Float64Array(x.length);
      this.start(x.length);
    }
    const { gradient, previous } = this;
    for (let evaluations = 1; ; evaluations++) {
      const value = objective(x, gradient.fill(0));
      const gradientNorm = norm(gradient);
      if (Number.isFinite(value + gradientNorm) || this.steps === 0 || evaluations > MAX_HALVINGS + 1) {
        checkStart(value, gradientNorm);
        previous.set(x);
        this.steps++;
        this.update(x, gradient, learningRate);
        return { value, gradientNorm, evaluations, stalled: learningRate > 0 && same(x, previous) };
      }
      const kept = evaluations > MAX_HALVINGS ? 0 : 0.5;
      for (let i = 0; i < x.length; i++) x[i] = kept === 0 ? previous[i] : previous[i] + kept * (x[i] - previous[i]);
    }
  }

  /** Makes the method's state for vectors of this size. */
  protected abstract start(size: number): void;

  protected abstract update(x: Float64Array, gradient: Float64Array, learningRate: number): void;
}

/** Settings of Adam. The defaults are those of its paper. */
export interface AdamOptions {
  readonly learningRate?: number | undefined;
  readonly beta1?: number | undefined;
  readonly beta2?: number | undefined;
  /** Added to the size of each gradient entry, in the gradient's units. With 0 the method does not depend on them. */
  readonly epsilon?: number | undefined;
  readonly weightDecay?: number | undefined;
  /** Whether decay shrinks the weights directly (AdamW), not through the gradient. */
  readonly decoupled?: boolean | undefined;
}

/** Adam, with optional weight decay. */
export class Adam extends FirstOrderOptimizer {
  private readonly beta1: number;
  private readonly beta2: number;
  private readonly epsilon: number;
  private readonly weightDecay: number;
  private readonly decoupled: boolean;
  private mean = new Float64Array(0);
  private meanSquare = new Float64Array(0);

  constructor(options: AdamOptions = {}) {
    checkOptions('Adam', options, ['learningRate', 'beta1', 'beta2', 'epsilon', 'weightDecay', 'decoupled']);
    const {
      learningRate = 1e-3,
      beta1 = 0.9,
      beta2 = 0.999,
      epsilon = 1e-8,
      weightDecay = 0,
      decoupled = false,
    } = options;
    super(learningRate);
    this.beta1 = checked('beta1', beta1, 'at least 0 and below 1');
    this.beta2 = checked('beta2', beta2, 'at least 0 and below 1');
    this.epsilon = checked('epsilon', epsilon, 'zero or more');
    this.weightDecay = checked('weightDecay', weightDecay, 'zero or more');
    this.decoupled = decoupled;
  }

  protected start(size: number): void {
    this.mean = new Float64Array(size);
    this.meanSquare = new Float64Array(size);
  }

  protected update(x: Float64Array, gradient: Float64Array, learningRate: number): void {
    const { beta1, beta2, epsilon, mean, meanSquare } = this;
    const penalty = this.decoupled ? 0 : this.weightDecay;
    const shrink = this.decoupled ? 1 - learningRate * this.weightDecay : 1;
    const rate = learningRate / (1 - beta1 ** this.steps);
    const correction = 1 / (1 - beta2 ** this.steps);
    for (let i = 0; i < x.length; i++) {
      const g = gradient[i] + penalty * x[i];
      const m = (mean[i] = beta1 * mean[i] + (1 - beta1) * g);
      const v = (meanSquare[i] = beta2 * meanSquare[i] + (1 - beta2) * g * g);
      const size = Math.sqrt(v * correction) + epsilon;
      x[i] = shrink * x[i] - (size > 0 ? (rate * m) / size : 0);
    }
  }
}

/** Settings of gradient descent. */
export interface SgdOptions {
  readonly learningRate?: number | undefined;
  readonly momentum?: number | undefined;
  readonly weightDecay?: number | undefined;
}

/** Gradient descent with heavy-ball momentum. */
export class Sgd extends FirstOrderOptimizer {
  private readonly momentum: number;
  private readonly weightDecay: number;
  private velocity = new Float64Array(0);

  constructor(options: SgdOptions = {}) {
    checkOptions('Sgd', options, ['learningRate', 'momentum', 'weightDecay']);
    const { learningRate = 1e-3, momentum = 0, weightDecay = 0 } = options;
    super(learningRate);
    this.momentum = checked('momentum', momentum, 'at least 0 and below 1');
    this.weightDecay = checked('weightDecay', weightDecay, 'zero or more');
  }

  protected start(size: number): void {
    this.velocity = new Float64Array(size);
  }

  protected update(x: Float64Array, gradient: Float64Array, learningRate: number): void {
    const { momentum, weightDecay, velocity } = this;
    for (let i = 0; i < x.length; i++) {
      velocity[i] = momentum * velocity[i] + gradient[i] + weightDecay * x[i];
      x[i] -= learningRate * velocity[i];
    }
  }
}
