import { matrix, type Matrix } from '@mor/linalg';
import { gaussLegendre, type QuadratureRule } from '@mor/mesh';
import { factorBasis } from '@mor/surrogate';
import type { InterpPara } from '../network/interp-para.js';
import type { Term } from './terms.js';

/** All that the mean energy needs to know about one parameter, with a column for each quadrature point. */
export interface AxisTables {
  /** aₘ, one row per mode. */
  readonly modes: Matrix;
  /** The quadrature weight times αₜ, one row per term. */
  readonly terms: Matrix;
}

/** The mean over parameter `k` by Gauss points that move with its nodes, so that no element can slip between them. */
export class AxisQuadrature {
  private readonly rule: QuadratureRule;
  /** `basis[q][j]`, the same in every element. */
  private readonly basis: Float64Array[];

  constructor(
    private readonly k: number,
    private readonly terms: readonly Term[],
    { order, pointsPerElement }: { order: number; pointsPerElement: number },
    private readonly logarithmic: boolean,
  ) {
    this.rule = gaussLegendre(pointsPerElement);
    this.basis = Array.from(this.rule.points, (xi) => {
      const values = new Float64Array(order + 1);
      factorBasis(Float64Array.of(-1, 1), order, xi, values);
      return values;
    });
  }

  tables(factor: InterpPara): AxisTables {
    const { k, terms } = this;
    const [modeCount, width] = factor.values.shape;
    const count = (factor.nodes.length - 1) * this.basis.length;
    const tables = { modes: matrix(modeCount, count), terms: matrix(terms.length, count) };
    this.forEachPoint(factor, (s, element, q, flat, weight) => {
      for (let m = 0; m < modeCount; m++) {
        const first = m * width + element * factor.order;
        this.basis[q].forEach(
          (shape, j) => (tables.modes.data[m * count + s] += shape * factor.values.data[first + j]),
        );
      }
      terms.forEach(({ factors }, t) => (tables.terms.data[t * count + s] = weight * (factors[k]?.value(flat) ?? 1)));
    });
    return tables;
  }

  /** Turns the gradient in the tables into that in the factor's values and inner nodes, and adds it to `out`. */
  pullBack(factor: InterpPara, gradient: AxisTables, out: InterpPara): void {
    const { k, terms } = this;
    const [modeCount, width] = factor.values.shape;
    const count = gradient.modes.shape[1];
    this.forEachPoint(factor, (s, element, q, flat, weight) => {
      for (let m = 0; m < modeCount; m++) {
        const first = m * width + element * factor.order;
        this.basis[q].forEach((shape, j) => (out.values.data[first + j] += shape * gradient.modes.data[m * count + s]));
      }
      let [byLength, byPosition] = [0, 0];
      terms.forEach(({ factors }, t) => {
        const share = weight * gradient.terms.data[t * count + s];
        const value = factors[k]?.value(flat) ?? 1;
        byLength += (share * value) / (factor.nodes[element + 1] - factor.nodes[element]);
        byPosition += share * ((factors[k]?.slope(flat) ?? 0) - (this.logarithmic ? value / flat[k] : 0));
      });
      const along = (1 + this.rule.points[q]) / 2;
      out.nodes[element] += (1 - along) * byPosition - byLength;
      out.nodes[element + 1] += along * byPosition + byLength;
    });
  }

  private forEachPoint(
    { nodes }: InterpPara,
    visit: (s: number, element: number, q: number, flat: Float64Array, weight: number) => void,
  ): void {
    const { k, logarithmic } = this;
    const { points, weights } = this.rule;
    const [low, high] = [nodes[0], nodes[nodes.length - 1]];
    const range = logarithmic ? Math.log(high / low) : high - low;
    const flat = new Float64Array(this.terms[0].factors.length);
    for (let element = 0, s = 0; element + 1 < nodes.length; element++) {
      const half = (nodes[element + 1] - nodes[element]) / 2;
      for (let q = 0; q < points.length; q++, s++) {
        flat[k] = nodes[element] + half * (1 + points[q]);
        visit(s, element, q, flat, (half * weights[q]) / range / (logarithmic ? flat[k] : 1));
      }
    }
  }
}
