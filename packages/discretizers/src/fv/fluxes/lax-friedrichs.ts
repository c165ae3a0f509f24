import { checkOptions, InputError } from '@mor/core';
import type { DataFunction, Mu, Parameters } from '@mor/functions';
import { along, alongRun, type FaceRuns, type FluxSlope, type NumericalConvectiveFlux } from './flux.js';
import { normalComponent } from './formulas.js';
import { StateFunction } from '../state-function.js';

/** The settings of a {@link LaxFriedrichsFlux}. */
export interface LaxFriedrichsOptions {
  /** λ, by default 1. The scheme is monotone if λ |F′ · n| ≤ 1, and smears less the larger λ is. */
  readonly lambda?: number | undefined;
  /** F′, which only Jacobians need. An `ExpressionFunction` gives its own. */
  readonly derivative?: DataFunction | undefined;
}

/** (F(u_in) + F(u_out)) · n / 2 + (u_in - u_out) / (2 λ). */
export class LaxFriedrichsFlux implements NumericalConvectiveFlux {
  readonly dimension: number;
  readonly parameters: Parameters;
  readonly lambda: number;
  private readonly flux: StateFunction;

  constructor(flux: DataFunction, options: LaxFriedrichsOptions = {}) {
    checkOptions('LaxFriedrichsFlux', options, ['lambda', 'derivative']);
    const { lambda = 1, derivative } = options;
    this.flux = new StateFunction('nonlinearAdvection', flux, derivative);
    this.dimension = this.flux.components;
    this.parameters = this.flux.parameters;
    this.lambda = checkLambda(lambda);
  }

  /** @internal */
  halfFormula(): string | undefined {
    const flux = normalComponent(this.flux.value);
    return flux && `${flux} / 2 + ${0.5 / this.lambda} * x[0]`;
  }

  dataLength(stateCount: number): number {
    return stateCount * this.dimension;
  }

  evaluateStage1(states: Float64Array, mu: Mu | undefined, data: Float64Array): void {
    this.flux.value.evaluateFlat(states, mu, data);
  }

  evaluateStage2(states: Float64Array, data: Float64Array, faces: FaceRuns, balances: Float64Array): void {
    const { inner, outer, strides, counts, areas, normals } = faces;
    const d = this.dimension;
    const viscosity = 0.5 / this.lambda;
    for (let run = 0; run < counts.length; run++) {
      const x = normals[3 * run];
      const y = normals[3 * run + 1];
      const z = normals[3 * run + 2];
      const stride = strides[run];
      const damping = viscosity * areas[run];
      for (let left = counts[run], i = inner[run], o = outer[run]; left > 0; left--, i += stride, o += stride) {
        const central = 0.5 * (along(data, i * d, d, x, y, z) + along(data, o * d, d, x, y, z));
        const flux = central + damping * (states[i] - states[o]);
        balances[i] += flux;
        balances[o] -= flux;
      }
    }
  }

  linearize(states: Float64Array, mu: Mu | undefined, faces: FaceRuns): FluxSlope {
    const speeds = this.flux.derivative.evaluateFlat(states, mu);
    return (state, side, run) =>
      (alongRun(speeds, state, this.dimension, faces, run) + (side * faces.areas[run]) / this.lambda) / 2;
  }
}

/** Returns `lambda` if a Lax-Friedrichs flux can use it. */
export function checkLambda(lambda: number): number {
  if (lambda > 0) return lambda;
  throw new InputError(`lambda must be positive, not ${lambda}. Take 1 over the greatest wave speed.`);
}
