import { InputError } from '@mor/core';
import { MAX_FACTOR_ORDER } from '../limits.js';
import { findInterval } from '../numbers.js';

/** Gauss-Lobatto points on [-1, 1], and 1 / Πₖ (ξⱼ - ξₖ) for each. */
interface LobattoRule {
  readonly points: Float64Array;
  readonly scales: Float64Array;
}

const rules: (LobattoRule | undefined)[] = [];

/**
 * Evaluates the continuous piecewise polynomial basis on elements that end at `nodes`.
 * Writes the `order + 1` Lagrange functions of the element around x to `out`, and returns the index of the first.
 * Beyond the ends it extrapolates from the end elements.
 */
export function factorBasis(nodes: Float64Array, order: number, x: number, out: Float64Array): number {
  const { points, scales } = lobattoRule(order);
  const element = findInterval(nodes, x);
  const xi = 2 * ((x - nodes[element]) / (nodes[element + 1] - nodes[element])) - 1;
  // Products from the left and from the right leave out each function's own factor without a division.
  for (let j = 0, left = 1; j <= order; j++) {
    out[j] = left * scales[j];
    left *= xi - points[j];
  }
  for (let j = order, right = 1; j >= 0; j--) {
    out[j] *= right;
    right *= xi - points[j];
  }
  return element * order;
}

/** The `elements * order + 1` points at which the functions of `factorBasis` are 1. */
export function factorNodes(nodes: Float64Array, order: number): Float64Array {
  const { points } = lobattoRule(order);
  const elements = nodes.length - 1;
  const result = new Float64Array(elements * order + 1);
  for (let e = 0; e < elements; e++) {
    for (let j = 0; j < order; j++)
      result[e * order + j] = nodes[e] + ((nodes[e + 1] - nodes[e]) * (points[j] + 1)) / 2;
  }
  result[elements * order] = nodes[elements];
  return result;
}

/** Refuses an order that `factorBasis` does not have. */
export function checkFactorOrder(order: number): void {
  if (!Number.isInteger(order) || order < 1 || order > MAX_FACTOR_ORDER) {
    throw new InputError(`The order of a factor must be a whole number from 1 to ${MAX_FACTOR_ORDER}, not ${order}.`);
  }
}

function lobattoRule(order: number): LobattoRule {
  return (rules[order] ??= makeRule(order));
}

function makeRule(order: number): LobattoRule {
  checkFactorOrder(order);
  const points = new Float64Array(order + 1);
  for (let j = 0; 2 * j < order; j++) {
    // The points are the roots of x Pₙ - Pₙ₋₁, whose derivative is (n + 1) Pₙ. Newton starts at Chebyshev's.
    let x = -Math.cos((Math.PI * j) / order);
    for (let step = 0; j > 0 && step < 12; step++) {
      let [below, p] = [1, x];
      for (let n = 2; n <= order; n++) [below, p] = [p, ((2 * n - 1) * x * p - (n - 1) * below) / n];
      x -= (x * p - below) / ((order + 1) * p);
    }
    points[j] = x;
    points[order - j] = -x;
  }
  const scales = points.map((x, j) => 1 / points.reduce((product, y, k) => (k === j ? product : product * (x - y)), 1));
  return { points, scales };
}
