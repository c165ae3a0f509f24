import type { DataFunction, Mu, Parameters } from '@mor/functions';
import { along, type FluxFaces, type NumericalConvectiveFlux } from './flux.js';
import { StateFunction } from '../state-function.js';

/**
 * F(u_in) · n if F′(u_in) · n ≥ 0, plus F(u_out) · n if F′(u_out) · n ≤ 0.
 * This is the Engquist-Osher flux, without quadrature, provided that F(0) = 0 and F′ changes sign at 0 only.
 */
export class SimplifiedEngquistOsherFlux implements NumericalConvectiveFlux {
  readonly dimension: number;
  readonly parameters: Parameters;
  private readonly flux: DataFunction;
  private readonly derivative: DataFunction;

  /** An `ExpressionFunction` gives its own `derivative`. */
  constructor(flux: DataFunction, { derivative }: { readonly derivative?: DataFunction | undefined } = {}) {
    const checked = new StateFunction('nonlinearAdvection', flux, derivative);
    this.flux = checked.value;
    this.derivative = checked.derivative;
    this.dimension = checked.components;
    this.parameters = checked.parameters;
  }

  dataLength(stateCount: number): number {
    return 2 * stateCount * this.dimension;
  }

  /** `data` holds F at every state, then F′. */
  evaluateStage1(states: Float64Array, mu: Mu | undefined, data: Float64Array): void {
    const half = data.length / 2;
    this.flux.evaluateFlat(states, mu, data.subarray(0, half));
    this.derivative.evaluateFlat(states, mu, data.subarray(half));
  }

  evaluateStage2(states: Float64Array, data: Float64Array, faces: FluxFaces, fluxes: Float64Array): void {
    const { dimension: d, inner, outer, normals } = faces;
    const firstSpeed = states.length;
    for (let face = 0; face < fluxes.length; face++) {
      const i = inner[face];
      const o = outer[face];
      const leaving = along(data, firstSpeed + i, normals, face, d) < 0 ? 0 : along(data, i, normals, face, d);
      const entering = along(data, firstSpeed + o, normals, face, d) > 0 ? 0 : along(data, o, normals, face, d);
      fluxes[face] = leaving + entering;
    }
  }

  derivatives(
    states: Float64Array,
    mu: Mu | undefined,
    faces: FluxFaces,
  ): { inner: Float64Array; outer: Float64Array } {
    const { dimension: d, inner, outer, areas, normals } = faces;
    const speeds = this.derivative.evaluateFlat(states, mu);
    return {
      inner: areas.map((_, face) => Math.max(along(speeds, inner[face], normals, face, d), 0)),
      outer: areas.map((_, face) => Math.min(along(speeds, outer[face], normals, face, d), 0)),
    };
  }
}
