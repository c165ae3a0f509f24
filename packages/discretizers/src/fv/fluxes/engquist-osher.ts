import { checkOptions } from '@mor/core';
import type { DataFunction, Mu, ParameterFunctional, Parameters } from '@mor/functions';
import { gaussLegendre } from '@mor/mesh';
import { checkCount } from '../../problems/checks.js';
import { along, alongRun, type FaceRuns, type FluxSlope, type NumericalConvectiveFlux } from './flux.js';
import { normalComponent } from './formulas.js';
import { StateFunction } from '../state-function.js';

/** The relative step of the central difference for u F″(u): near the cube root of the rounding unit. */
const STEP = 2 ** -17;

/** The settings of an {@link EngquistOsherFlux}. */
export interface EngquistOsherOptions {
  /** F′. An `ExpressionFunction` gives its own. */
  readonly derivative?: DataFunction | undefined;
  /** The Gauss points in each interval, by default 5. */
  readonly gaussPoints?: number | undefined;
  /** The equal parts that each integral is split into, by default 1. */
  readonly intervals?: number | undefined;
}

/** F(0) · n + ∫ max(F′(s) · n, 0) ds from 0 to u_in + ∫ min(F′(s) · n, 0) ds from 0 to u_out, by Gauss quadrature. */
export class EngquistOsherFlux implements NumericalConvectiveFlux {
  readonly dimension: number;
  readonly parameters: Parameters;
  private readonly flux: DataFunction;
  private readonly derivative: DataFunction;
  /** A rule on [0, 1]. */
  private readonly points: Float64Array;
  private readonly weights: Float64Array;
  /** For a power law, F′(s u) = sᵏ F′(u), so the whole rule is one weight times F′(u). This is k. */
  private readonly degree: ParameterFunctional | undefined;
  /** The values of F′ that each state needs. */
  private readonly samples: number;
  private readonly origin = new Float64Array(1);

  constructor(flux: DataFunction, options: EngquistOsherOptions = {}) {
    checkOptions('EngquistOsherFlux', options, ['derivative', 'gaussPoints', 'intervals']);
    const { derivative, gaussPoints = 5, intervals = 1 } = options;
    const checked = new StateFunction('nonlinearAdvection', flux, derivative);
    this.flux = checked.value;
    this.derivative = checked.derivative;
    this.dimension = checked.components;
    this.parameters = checked.parameters;
    const rule = gaussLegendre(checkCount('gaussPoints', gaussPoints));
    const length = gaussPoints * checkCount('intervals', intervals);
    this.points = Float64Array.from(
      { length },
      (_, q) => (Math.floor(q / gaussPoints) + (rule.points[q % gaussPoints] + 1) / 2) / intervals,
    );
    this.weights = Float64Array.from({ length }, (_, q) => rule.weights[q % gaussPoints] / (2 * intervals));
    this.degree = this.derivative.homogeneousDegree();
    this.samples = this.degree ? 1 : length;
  }

  /** @internal */
  halfFormula(): string | undefined {
    const atZero = normalComponent(this.flux, 0);
    if (!atZero || !normalComponent(this.derivative)) return undefined;
    const terms = Array.from(
      this.points,
      (s, q) => `${this.weights[q]} * max(${normalComponent(this.derivative, s)}, 0)`,
    );
    return `${atZero} / 2 + x[0] * (${terms.join(' + ')})`;
  }

  dataLength(stateCount: number): number {
    return stateCount * this.samples * (this.dimension + 1) + this.dimension + this.samples;
  }

  /** `data` holds the samples of F′ for every state, then F(0), the weights of the samples, and their points. */
  evaluateStage1(states: Float64Array, mu: Mu | undefined, data: Float64Array): void {
    const { dimension: d, samples, points, weights } = this;
    const end = states.length * samples * d;
    const k = this.degree?.evaluate(mu);
    if (k === undefined) data.set(weights, end + d);
    else data[end + d] = weights.reduce((sum, weight, q) => sum + weight * points[q] ** k, 0);
    const abscissae = k === undefined ? this.place(states, 1, data.subarray(end + d + samples)) : states;
    this.derivative.evaluateFlat(abscissae, mu, data.subarray(0, end));
    this.flux.evaluateFlat(this.origin, mu, data.subarray(end, end + d));
  }

  evaluateStage2(states: Float64Array, data: Float64Array, faces: FaceRuns, balances: Float64Array): void {
    const { inner, outer, strides, counts, normals } = faces;
    const { dimension: d, samples } = this;
    const width = samples * d;
    const end = states.length * width;
    const weights = data.subarray(end + d, end + d + samples);
    for (let run = 0; run < counts.length; run++) {
      const x = normals[3 * run];
      const y = normals[3 * run + 1];
      const z = normals[3 * run + 2];
      const stride = strides[run];
      const atZero = along(data, end, d, x, y, z);
      for (let left = counts[run], i = inner[run], o = outer[run]; left > 0; left--, i += stride, o += stride) {
        let leaving = 0;
        let entering = 0;
        for (let q = 0, near = i * width, far = o * width; q < samples; q++, near += d, far += d) {
          const a = along(data, near, d, x, y, z);
          const b = along(data, far, d, x, y, z);
          // Twice max(a, 0) and min(b, 0), with no branch.
          leaving += weights[q] * (a + Math.abs(a));
          entering += weights[q] * (b - Math.abs(b));
        }
        const flux = atZero + 0.5 * (states[i] * leaving + states[o] * entering);
        balances[i] += flux;
        balances[o] -= flux;
      }
    }
  }

  /** Differentiates the quadrature, not the integral, so that Newton's method converges quadratically. */
  linearize(states: Float64Array, mu: Mu | undefined, faces: FaceRuns): FluxSlope {
    const { dimension: d, weights } = this;
    const abscissae = new Float64Array(states.length * weights.length);
    const [speeds, above, below] = [1, 1 + STEP, 1 - STEP].map((scale) =>
      this.derivative.evaluateFlat(this.place(states, scale, abscissae), mu),
    );
    // d/du of u F′(s u). A relative step keeps it finite at u = 0, where F″ may not be.
    const slopes = speeds.map((speed, i) => speed + (above[i] - below[i]) / (2 * STEP));
    return (state, side, run) => {
      let sum = 0;
      for (let q = 0, at = state * weights.length; q < weights.length; q++, at++) {
        if (side * alongRun(speeds, at, d, faces, run) > 0) sum += weights[q] * alongRun(slopes, at, d, faces, run);
      }
      return sum;
    };
  }

  /** Writes the Gauss points between 0 and `scale` times each state. */
  private place(states: Float64Array, scale: number, out: Float64Array): Float64Array {
    const { points } = this;
    for (let i = 0, at = 0; i < states.length; i++) {
      const u = scale * states[i];
      for (let q = 0; q < points.length; q++) out[at++] = u * points[q];
    }
    return out;
  }
}
