import { dot } from '@mor/linalg';
import { combine, mapModes, type Modes } from '../combine.js';
import { pickComponent } from '../fields/component.js';
import type { NodeWeights } from './support.js';

/** An output as a function of the coefficients and the flat parameter values. */
export type ReducedOutput = (coefficients: Float64Array, mu: Float64Array) => number;

/** The output Σₘ weightsₘ cₘ. */
export function linearOutput(weights: Float64Array): ReducedOutput {
  return (coefficients) => dot(weights, coefficients);
}

/** A mean of one component of the solution: one weight per mode. */
export function componentOutput(modes: Modes, components: number, component: number, mean: NodeWeights): ReducedOutput {
  const meanOf = (mode: Float64Array): number =>
    mean.nodes.reduce((sum, node, a) => sum + mean.weights[a] * mode[node * components + component], 0);
  return linearOutput(Float64Array.from(modes, meanOf));
}

/** A mean of the magnitude of the solution, from the modes at the nodes concerned. */
export function magnitudeOutput(modes: Modes, components: number, { nodes, weights }: NodeWeights): ReducedOutput {
  const restricted = mapModes(modes, nodes.length * components, (mode, row) => {
    nodes.forEach((node, a) => row.set(mode.subarray(node * components, (node + 1) * components), a * components));
  });
  const u = new Float64Array(nodes.length * components);
  const magnitudes = new Float64Array(nodes.length);
  return (coefficients) =>
    dot(weights, pickComponent(combine(restricted, coefficients, u), components, -1, magnitudes));
}

/** Quadratic interpolation of a norm can dip below zero where the norm is small. */
export function notNegative(output: ReducedOutput): ReducedOutput {
  return (coefficients, mu) => Math.max(0, output(coefficients, mu));
}
