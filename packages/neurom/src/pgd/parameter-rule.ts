import { gaussLegendre } from '@mor/mesh';
import { factorBasis } from '@mor/surrogate';
import type { InterpPara } from '../network/interp-para.js';

/** A quadrature rule for the mean over one parameter. Its weights sum to one. */
export interface ParameterRule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** Gauss points in every element of the factor's grid. */
export function gaussRule({ nodes, order }: InterpPara, logarithmic: boolean): ParameterRule {
  const reference = gaussLegendre(order + 3);
  const count = reference.points.length;
  const points = new Float64Array((nodes.length - 1) * count);
  const weights = new Float64Array(points.length);
  for (let s = 0; s < points.length; s++) {
    const [element, q] = [Math.floor(s / count), s % count];
    const half = (nodes[element + 1] - nodes[element]) / 2;
    points[s] = nodes[element] + half * (1 + reference.points[q]);
    weights[s] = (half * reference.weights[q]) / (logarithmic ? points[s] : 1);
  }
  const total = weights.reduce((sum, weight) => sum + weight);
  return { points, weights: weights.map((weight) => weight / total) };
}

/** The factor's own Gauss-Lobatto points. Under this rule its nodal values do not interact, so each is solved for alone. */
export function nodalRule(factor: InterpPara, logarithmic: boolean): ParameterRule {
  const gauss = gaussRule(factor, false);
  const points = factor.points();
  const weights = new Float64Array(points.length);
  const basis = new Float64Array(factor.order + 1);
  gauss.points.forEach((x, s) => {
    const first = factorBasis(factor.nodes, factor.order, x, basis);
    basis.forEach(
      (value, j) => (weights[first + j] += (gauss.weights[s] * value) / (logarithmic ? points[first + j] : 1)),
    );
  });
  const total = weights.reduce((sum, weight) => sum + weight);
  return { points, weights: weights.map((weight) => weight / total) };
}

/** Extra weight on each end. A mean hardly sees the corners of a box, yet the largest errors are there. */
const END_WEIGHT = 0.15;

/** The weights of a nodal rule with its ends stressed, which lowers the largest error about tenfold for as many modes. */
export function stressEnds(weights: Float64Array): Float64Array {
  return weights.map(
    (weight, s) => (weight + (s === 0 || s === weights.length - 1 ? END_WEIGHT : 0)) / (1 + 2 * END_WEIGHT),
  );
}
