import { InputError } from '@mor/core';
import type { ParameterFunctional } from '@mor/functions';
import { rowMajor } from '@mor/linalg';
import { checkFinite } from '../../numbers.js';
import { BATCH, commonRank, positiveBound, ResidualNorms } from './residual.js';
import { addWeighted, Weights } from './terms.js';
import { checkedSteps, type TransientGalerkinSystem, withTime } from './transient-system.js';

/**
 * Follows the steps of the implicit Euler method. If the mass is symmetric and constant in time, testing the equation
 * of the error with the error gives
 *
 *     |eₖ|²_M + dt Σ αⱼ |eⱼ|² ≤ |e₀|²_M + dt Σ |rⱼ|² / αⱼ,
 *
 * so with the least α so far, the root of the right side over α bounds that of |eₖ|²_M / α + dt Σ |eⱼ|².
 * Both methods take the parameter values followed by the time.
 */
export class ParabolicBound {
  /** One for each time of the system, once the last step is taken. */
  readonly bounds: Float64Array;
  private readonly weights: Record<'operator' | 'mass' | 'load' | 'initial', Weights>;
  private readonly residuals: ResidualNorms;
  private readonly coercivity: (values: Float64Array) => number;
  private readonly initialErrors: Float64Array[];
  private readonly gramians: Float64Array[];
  private readonly dt: number;
  private readonly error: Float64Array;
  private readonly previous: Float64Array;
  private readonly rate: Float64Array;
  private readonly alphas = new Float64Array(BATCH);
  private readonly lengths = new Float64Array(BATCH);
  private readonly kept: Int32Array;
  private row = 0;
  private taken = 0;
  private sum = 0;
  private least = 0;

  constructor(system: TransientGalerkinSystem, coercivity: ParameterFunctional) {
    const { size, operator, mass, load, initial, steps, times } = system;
    const variables = withTime(system.parameters);
    this.kept = checkedSteps('A parabolic bound', system);
    this.bounds = new Float64Array(times.length);
    this.weights = {
      operator: new Weights(operator, variables),
      mass: new Weights(mass, variables),
      load: new Weights(load, variables),
      initial: new Weights(initial, variables),
    };
    this.residuals = new ResidualNorms(size, load, [...operator, ...mass]);
    this.coercivity = positiveBound(coercivity, variables);
    const rank = commonRank(initial);
    this.initialErrors = initial.map(({ residual }) => rowMajor(residual!));
    this.gramians = mass.map(({ initialGramian }, q) => {
      if (initialGramian?.shape[0] !== rank || initialGramian.shape[1] !== rank) {
        throw new InputError(`Term ${q} of the mass needs an initial Gramian of shape (${rank}, ${rank}).`);
      }
      checkFinite(rowMajor(initialGramian), `Term ${q} of the mass`);
      return rowMajor(initialGramian);
    });
    this.dt = times[times.length - 1] / steps;
    this.error = new Float64Array(rank);
    this.previous = new Float64Array(size);
    this.rate = new Float64Array(size);
  }

  /** Begins at t = 0, where `state` is the reduced initial state. */
  start(values: Float64Array, state: Float64Array): void {
    const { error, gramians } = this;
    error.fill(0);
    addWeighted(this.initialErrors, this.weights.initial.update(values), 1, error);
    const mass = this.weights.mass.update(values);
    let square = 0;
    for (let q = 0; q < gramians.length; q++) {
      for (let i = 0, p = 0; i < error.length; i++) {
        for (let j = 0; j < error.length; j++) square += mass[q] * error[i] * gramians[q][p++] * error[j];
      }
    }
    this.previous.set(state);
    this.residuals.clear();
    this.row = this.taken = 0;
    this.sum = Math.max(0, square);
    this.least = this.coercivity(values);
    this.record(0);
  }

  /** Follows one more step, which has led to `state`. */
  step(values: Float64Array, state: Float64Array): void {
    this.stepFrom(this.previous, this.dt, values, state);
    this.previous.set(state);
  }

  /** @internal The same for a step of length `dt` from any state. The result then only indicates the error. */
  stepFrom(previous: Float64Array, dt: number, values: Float64Array, state: Float64Array): void {
    const { weights, residuals, rate, alphas, lengths, kept } = this;
    for (let m = 0; m < state.length; m++) rate[m] = (state[m] - previous[m]) / dt;
    residuals.add(weights.load.update(values));
    residuals.subtract(0, weights.operator.update(values), state);
    residuals.subtract(weights.operator.values.length, weights.mass.update(values), rate);
    const queued = (this.taken++ % BATCH) + 1;
    alphas[queued - 1] = this.coercivity(values);
    lengths[queued - 1] = dt;
    if (queued < BATCH && this.taken < kept[kept.length - 1]) return;

    const squares = residuals.squares();
    residuals.clear();
    for (let i = 0; i < queued; i++) {
      this.sum += (lengths[i] * squares[i]) / alphas[i];
      this.least = Math.min(this.least, alphas[i]);
      this.record(this.taken - queued + i + 1);
    }
  }

  private record(step: number): void {
    if (step === this.kept[this.row]) this.bounds[this.row++] = Math.sqrt(this.sum / this.least);
  }
}
