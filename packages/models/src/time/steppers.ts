import { ComputationError, InputError, type ProgressOption } from '@mor/core';
import type { Mu } from '@mor/functions';
import { InversionError, type Operator, ZeroOperator } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { isFinite, vectorEvaluator } from '../interface/operands.js';
import type { NewtonSettings } from '../stationary.js';
import { type Equation, ThetaStep } from './step.js';

/** `mass` du/dt + `operator`(u) = `rhs` on [0, T], as an `InstationaryModel` hands it to its stepper. */
export interface TimeProblem extends ProgressOption {
  readonly operator: Operator;
  readonly mass: Operator;
  /** An operator with one column. */
  readonly rhs: Operator;
  /** An operator with one column. */
  readonly initialData: Operator;
  readonly T: number;
  readonly numValues?: number | undefined;
  /** The parameter values at a time, `t` among them. */
  readonly muAt: (t: number) => Mu;
  readonly newton?: NewtonSettings | undefined;
}

/**
 * An implicit Euler step from `u`, of length `dt` and with the data at `time`. It gives a new array. With the first
 * `stage` of a step of SDIRK2 from `u`, it is the second stage.
 */
export type EulerStep = (u: VectorArray, time: number, dt: number, stage?: VectorArray) => VectorArray;

/** The steps of an operator that knows a safer way than plain Newton iterations, or that stores more than mass · u. */
export function ownSteps(problem: TimeProblem): EulerStep | undefined {
  return (problem.operator as { eulerSteps?(problem: TimeProblem): EulerStep }).eulerSteps?.(problem);
}

/** A method of integration in time. */
export interface TimeStepper {
  /** The times of the states that `solve` returns. */
  times(T: number, numValues?: number): Float64Array;
  solve(problem: TimeProblem): VectorArray;
  /** The derivative of `solve` by one entry of a parameter. */
  solveDMu?(problem: TimeProblem, name: string, index: number): VectorArray;
}

/** Equal steps that evaluate the equation at the fraction `theta` of each. */
class ThetaTimeStepper implements TimeStepper {
  constructor(
    readonly steps: number,
    /** 0 is the start of a step and 1 its end. */
    readonly theta: number,
  ) {
    if (!(Number.isInteger(steps) && steps >= 1)) {
      throw new InputError(`The number of time steps must be 1, 2, 3, …, not ${steps}.`);
    }
  }

  /** The steps nearest to `numValues` equally spaced times are kept. No state is interpolated. */
  times(T: number, numValues?: number): Float64Array {
    return Float64Array.from(this.keptSteps(numValues), (step) => this.timeOf(step, T));
  }

  solve(problem: TimeProblem): VectorArray {
    const advance = this.solutionStep(problem, this.stepOf(problem));
    return this.march(problem, problem.initialData.asRangeArray(problem.muAt(0)), advance);
  }

  /** Differentiates the scheme itself, so the result is exact for the computed states. */
  solveDMu(problem: TimeProblem, name: string, index: number): VectorArray {
    const { operator, mass, rhs, initialData, T, muAt } = problem;
    const [dOperator, dMass, dRhs, dInitial] = [operator, mass, rhs, initialData].map((part) => part.dMu(name, index));
    const step = this.stepOf(problem);
    // A linear problem and its derivative have the same system, and can share its factorisation.
    const advance = this.solutionStep(problem, operator.linear ? step : this.stepOf(problem));
    const linearized = (u: VectorArray, mu: Mu): Equation & { rhs: VectorArray } => ({
      operator: operator.jacobian(u, mu),
      rhs: dRhs.asRangeArray(mu).axpy(-1, dOperator.apply(u, mu)),
    });
    let u = initialData.asRangeArray(muAt(0));
    return this.march(problem, dInitial.asRangeArray(muAt(0)), (du, k) => {
      const before = u;
      u = advance(before, k);
      const change = u.sub(before);
      const mu = muAt(this.timeOf(k + this.theta, T));
      const inside = linearized(before.copy().axpy(this.theta, change), mu);
      inside.rhs.axpy(-this.steps / T, dMass.apply(change, mu));
      return step.advance(du, {
        mass: mass.assemble(mu),
        inside,
        end: () => linearized(u, muAt(this.timeOf(k + 1, T))),
      });
    });
  }

  private stepOf({ T, newton, operator }: TimeProblem): ThetaStep {
    return new ThetaStep(this.theta, T / this.steps, newton, operator.solver);
  }

  /** The map from the state after k steps to the next. */
  private solutionStep(problem: TimeProblem, step: ThetaStep): (u: VectorArray, k: number) => VectorArray {
    const { operator, mass, rhs, T, muAt } = problem;
    const own = this.theta === 1 ? ownSteps(problem) : undefined;
    if (own) return (u, k) => own(u, this.timeOf(k + 1, T), T / this.steps);
    const rhsAt = rhs instanceof ZeroOperator ? undefined : vectorEvaluator(rhs);
    const equation = (mu: Mu): Equation => ({ operator: operator.assemble(mu), rhs: rhsAt?.(mu) });
    return (u, k) => {
      const mu = muAt(this.timeOf(k + this.theta, T));
      const end = (): Equation => equation(muAt(this.timeOf(k + 1, T)));
      return step.advance(u, { mass: mass.assemble(mu), inside: equation(mu), end });
    };
  }

  private march(
    { T, numValues, onProgress }: TimeProblem,
    initial: VectorArray,
    advance: (u: VectorArray, k: number) => VectorArray,
  ): VectorArray {
    if (!isFinite(initial)) throw new InputError('The initial data are not finite.');
    const kept = this.keptSteps(numValues);
    const states = initial.space.empty({ reserve: kept.length }).append(initial);
    const cure = this.theta === 0 ? 'The explicit Euler method may need more steps to be stable.' : 'Check the data.';
    for (let k = 1, u = initial; k <= this.steps; k++) {
      const where = (): string => `step ${k} of ${this.steps} (t = ${this.timeOf(k, T)})`;
      const previous = u;
      try {
        u = advance(previous, k - 1);
      } catch (error) {
        if (error instanceof InversionError) error.message = `In ${where()}: ${error.message}`;
        throw error;
      }
      previous.release();
      if (!isFinite(u)) throw new ComputationError(`The solution is not finite after ${where()}. ${cure}`);
      if (k === kept[states.length]) states.append(u);
      onProgress?.({ stage: 'time steps', done: k, total: this.steps });
    }
    return states;
  }

  private timeOf(step: number, T: number): number {
    return step === this.steps ? T : (step * T) / this.steps;
  }

  private keptSteps(numValues = this.steps + 1): number[] {
    if (!(Number.isInteger(numValues) && numValues >= 2 && numValues <= this.steps + 1)) {
      throw new InputError(
        `With ${this.steps} steps, numValues must be from 2 to ${this.steps + 1}, not ${numValues}.`,
      );
    }
    return Array.from({ length: numValues }, (_, k) => Math.round((k * this.steps) / (numValues - 1)));
  }
}

/** `M (u₁ - u₀) = dt [f - A(u₀)](t₀)`. First order, and stable only for short steps. */
export class ExplicitEulerTimeStepper extends ThetaTimeStepper {
  constructor(steps: number) {
    super(steps, 0);
  }
}

/** `M (u₁ - u₀) = dt [f - A(u₁)](t₁)`. First order; it damps what it cannot resolve. */
export class ImplicitEulerTimeStepper extends ThetaTimeStepper {
  constructor(steps: number) {
    super(steps, 1);
  }
}

/** `M (u₁ - u₀) = dt [f - A((u₀ + u₁) / 2)](t₀ + dt / 2)`. Second order; it conserves quadratic invariants. */
export class ImplicitMidpointTimeStepper extends ThetaTimeStepper {
  constructor(steps: number) {
    super(steps, 0.5);
  }
}
