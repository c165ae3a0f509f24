import { dot } from '@mor/linalg';
import { cauchyStress, elasticLaw, type Plane } from '@mor/materials';
import { combine, mapModes, type Modes } from '../combine.js';
import type { Solid } from '../fields/materials.js';
import { entryOf, isNorm, type StressName } from '../fields/names.js';
import type { SiteLayout } from '../fields/sites.js';
import { StressRecovery } from '../fields/stress.js';
import { linearOutput, notNegative, type ReducedOutput } from './reduce.js';
import type { MeanPlan, StressMean } from './stress-mean.js';

/** A mean of a stress or a heat flux, from the gradients of the modes at the sites concerned. */
export function stressOutput(modes: Modes, solid: Solid, name: StressName, plan: MeanPlan): ReducedOutput {
  let reduced: { layout: SiteLayout; output: ReducedOutput } | undefined;
  const output: ReducedOutput = (coefficients, mu) => {
    const layout = solid.sides.at(mu);
    if (reduced?.layout !== layout) reduced = { layout, output: reduce(modes, solid, name, plan(solid, layout)) };
    return reduced.output(coefficients, mu);
  };
  return isNorm(name) ? notNegative(output) : output;
}

function reduce(modes: Modes, solid: Solid, name: StressName, { readings, weights }: StressMean): ReducedOutput {
  const stress = new StressRecovery(readings);
  const H = new Float64Array(stress.gradient.size);
  const values = new Float64Array(readings.count);
  if (solid.isLinear(name)) {
    if (!solid.parametric) {
      const meanOf = (mode: Float64Array): number => {
        stress.gradient.apply(mode, H);
        return dot(weights, stress.evaluate(name, H, solid.trialValues[0], values));
      };
      return linearOutput(Float64Array.from(modes, meanOf));
    }
    if (solid.materials.every((material) => solid.isPlain(material)))
      return meanStrainOutput(modes, solid, name, stress, weights);
  }
  const gradients = mapModes(modes, H.length, (mode, row) => stress.gradient.apply(mode, row));
  return (coefficients, mu) => dot(weights, stress.evaluate(name, combine(gradients, coefficients, H), mu, values));
}

/** Under the linear law, the mean stress in a plain material is the stress of the mean gradient. */
function meanStrainOutput(
  modes: Modes,
  { mesh, materials, physics }: Solid,
  name: StressName,
  { sites, sources, gradient: recovery }: StressRecovery,
  weights: Float64Array,
): ReducedOutput {
  const size = mesh.dimension ** 2;
  const H = new Float64Array(recovery.size);
  const siteWeights = new Float64Array(sites.count);
  sources.forEach((site, reading) => (siteWeights[site] = weights[reading]));
  const means = mapModes(modes, materials.length * size, (mode, row) => {
    recovery.apply(mode, H);
    for (let k = 0; k < materials.length; k++) {
      for (let site = sites.starts[k]; site < sites.starts[k + 1]; site++) {
        for (let i = 0; i < size; i++) row[k * size + i] += siteWeights[site] * H[site * size + i];
      }
    }
  });
  const law = elasticLaw('linear');
  const component = entryOf(name);
  const mean = new Float64Array(materials.length * size);
  const parts = materials
    .map((material, k) => ({ material, gradient: mean.subarray(k * size, (k + 1) * size) }))
    .filter((_, k) => sites.starts[k] < sites.starts[k + 1]);
  const [anywhere, E, nu, tensor] = [3, 1, 1, 6].map((length) => new Float64Array(length));
  return (coefficients, mu) => {
    combine(means, coefficients, mean);
    let sum = 0;
    for (const { material, gradient } of parts) {
      material.moduli[0].evaluate(anywhere, mu, E);
      material.moduli[1].evaluate(anywhere, mu, nu);
      cauchyStress(law, gradient, mesh.dimension, E[0], nu[0], physics.plane as Plane | undefined, tensor);
      sum += tensor[component];
    }
    return sum;
  };
}
