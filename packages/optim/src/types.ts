/** Returns the value at `x` and fills `gradient`. It may return `Infinity` for a forbidden `x`. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

/** Settings for one step. */
export interface StepOptions {
  /** Replaces the optimizer's own rate. For L-BFGS it scales the first trial of the line search. */
  readonly learningRate?: number | undefined;
}

/** What one step found. */
export interface StepResult {
  /** The objective after the step for L-BFGS, and before it for Adam and SGD, which evaluate only once. */
  readonly value: number;
  /** The norm of the gradient, at the same point as `value`. */
  readonly gradientNorm: number;
  readonly evaluations: number;
  /** Whether no progress was possible. */
  readonly stalled: boolean;
}

/** A method that improves `x` step by step. */
export interface Optimizer {
  /** Updates `x` in place. */
  step(objective: Objective, x: Float64Array, options?: StepOptions): StepResult;
  /** Forgets all earlier steps. Call it when the objective changes. */
  reset(): void;
}
