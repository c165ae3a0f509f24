import { checkOptions } from '@mor/core';
import type { DataFunction, Mu, Parameters } from '@mor/functions';
import { along, alongRun, type FaceRuns, type FluxSlope, type NumericalConvectiveFlux } from './flux.js';
import { normalComponent } from './formulas.js';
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
  constructor(flux: DataFunction, options: { readonly derivative?: DataFunction | undefined } = {}) {
    checkOptions('SimplifiedEngquistOsherFlux', options, ['derivative']);
    const { derivative } = options;
    const checked = new StateFunction('nonlinearAdvection', flux, derivative);
    this.flux = checked.value;
    this.derivative = checked.derivative;
    this.dimension = checked.components;
    this.parameters = checked.parameters;
  }

  /** @internal */
  halfFormula(): string | undefined {
    const flux = normalComponent(this.flux);
    const speed = normalComponent(this.derivative);
    return flux && speed && `where(${speed} >= 0, ${flux}, 0)`;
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

  evaluateStage2(states: Float64Array, data: Float64Array, faces: FaceRuns, balances: Float64Array): void {
    const { inner, outer, strides, counts, normals } = faces;
    const d = this.dimension;
    const speeds = states.length * d;
    for (let run = 0; run < counts.length; run++) {
      const x = normals[3 * run];
      const y = normals[3 * run + 1];
      const z = normals[3 * run + 2];
      const stride = strides[run];
      for (let left = counts[run], i = inner[run], o = outer[run]; left > 0; left--, i += stride, o += stride) {
        let flux = 0;
        if (along(data, speeds + i * d, d, x, y, z) >= 0) flux = along(data, i * d, d, x, y, z);
        if (along(data, speeds + o * d, d, x, y, z) <= 0) flux += along(data, o * d, d, x, y, z);
        balances[i] += flux;
        balances[o] -= flux;
      }
    }
  }

  linearize(states: Float64Array, mu: Mu | undefined, faces: FaceRuns): FluxSlope {
    const speeds = this.derivative.evaluateFlat(states, mu);
    return (state, side, run) => side * Math.max(side * alongRun(speeds, state, this.dimension, faces, run), 0);
  }
}
