import { dot } from '@mor/linalg';
import { cauchyStress, elasticLaw } from '@mor/materials';
import { combine, mapModes, type Modes } from '../combine.js';
import { pickComponent } from '../fields/component.js';
import type { Solid } from '../fields/materials.js';
import { STRESS_NAMES, type StressName } from '../fields/names.js';
import { NodalStress } from '../fields/stress.js';

import { maskOf, type NodeWeights } from './support.js';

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

/** A mean of a stress, from the gradients of the modes at the nodes concerned. Only `cells` take part, if given. */
export function stressOutput(
  modes: Modes,
  solid: Solid,
  name: StressName,
  { nodes, weights }: NodeWeights,
  cells: Uint8Array | undefined,
): ReducedOutput {
  const stress = new NodalStress(solid, { nodes: maskOf(nodes, solid.mesh.nodeCount), cells });
  const H = new Float64Array(stress.gradientSize);
  const values = new Float64Array(nodes.length);
  if (solid.physics.law === 'linear' && name !== 'von_mises') {
    if (!solid.parametric) {
      const meanOf = (mode: Float64Array): number => {
        stress.recovery.apply(mode, H);
        return dot(weights, stress.evaluate(name, H, solid.someMu, values));
      };
      return linearOutput(Float64Array.from(modes, meanOf));
    }
    if (solid.materials.every(({ E, nu }) => E.uniform && nu.uniform)) {
      return meanStrainOutput(modes, solid, name, stress, weights);
    }
  }
  const gradients = mapModes(modes, H.length, (mode, row) => stress.recovery.apply(mode, row));
  return (coefficients, mu) => dot(weights, stress.evaluate(name, combine(gradients, coefficients, H), mu, values));
}

/** Under the linear law, the mean stress in a uniform material is the stress of the mean gradient. */
function meanStrainOutput(
  modes: Modes,
  { mesh, materials, physics }: Solid,
  name: StressName,
  { sites, targets, recovery, gradientSize }: NodalStress,
  weights: Float64Array,
): ReducedOutput {
  const size = mesh.dimension ** 2;
  const H = new Float64Array(gradientSize);
  const means = mapModes(modes, materials.length * size, (mode, row) => {
    recovery.apply(mode, H);
    for (let k = 0; k < materials.length; k++) {
      for (let site = sites.starts[k]; site < sites.starts[k + 1]; site++) {
        const weight = weights[targets[site]] * recovery.shares[site];
        for (let i = 0; i < size; i++) row[k * size + i] += weight * H[site * size + i];
      }
    }
  });
  const law = elasticLaw('linear');
  const component = STRESS_NAMES.indexOf(name);
  const mean = new Float64Array(materials.length * size);
  const parts = materials
    .map((material, k) => ({ material, gradient: mean.subarray(k * size, (k + 1) * size) }))
    .filter((_, k) => sites.starts[k] < sites.starts[k + 1]);
  const [anywhere, E, nu, tensor] = [3, 1, 1, 6].map((length) => new Float64Array(length));
  return (coefficients, mu) => {
    combine(means, coefficients, mean);
    let sum = 0;
    for (const { material, gradient } of parts) {
      material.E.evaluate(anywhere, mu, E);
      material.nu.evaluate(anywhere, mu, nu);
      cauchyStress(law, gradient, mesh.dimension, E[0], nu[0], physics.plane, tensor);
      sum += tensor[component];
    }
    return sum;
  };
}
