import { InputError } from '@mor/core';
import type { DataFunction, Mu, Parameters } from '@mor/functions';
import { along, type FluxFaces, type NumericalConvectiveFlux } from './flux.js';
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

  constructor(flux: DataFunction, { lambda = 1, derivative }: LaxFriedrichsOptions = {}) {
    this.flux = new StateFunction('nonlinearAdvection', flux, derivative);
    this.dimension = this.flux.components;
    this.parameters = this.flux.parameters;
    this.lambda = checkLambda(lambda);
  }

  dataLength(stateCount: number): number {
    return stateCount * this.dimension;
  }

  evaluateStage1(states: Float64Array, mu: Mu | undefined, data: Float64Array): void {
    this.flux.value.evaluateFlat(states, mu, data);
  }

  evaluateStage2(states: Float64Array, data: Float64Array, faces: FluxFaces, fluxes: Float64Array): void {
    const { dimension: d, inner, outer, areas, normals } = faces;
    const viscosity = 0.5 / this.lambda;
    for (let face = 0; face < fluxes.length; face++) {
      const i = inner[face];
      const o = outer[face];
      const central = 0.5 * (along(data, i, normals, face, d) + along(data, o, normals, face, d));
      fluxes[face] = central + viscosity * areas[face] * (states[i] - states[o]);
    }
  }

  derivatives(
    states: Float64Array,
    mu: Mu | undefined,
    faces: FluxFaces,
  ): { inner: Float64Array; outer: Float64Array } {
    const { dimension: d, inner, outer, areas, normals } = faces;
    const speeds = this.flux.derivative.evaluateFlat(states, mu);
    return {
      inner: areas.map((area, face) => (along(speeds, inner[face], normals, face, d) + area / this.lambda) / 2),
      outer: areas.map((area, face) => (along(speeds, outer[face], normals, face, d) - area / this.lambda) / 2),
    };
  }
}

/** Returns `lambda` if a Lax-Friedrichs flux can use it. */
export function checkLambda(lambda: number): number {
  if (lambda > 0) return lambda;
  throw new InputError(`lambda must be positive, not ${lambda}. Take 1 over the greatest wave speed.`);
}
