import { dot } from '@mor/linalg';
import type { InterpPara } from '../network/interp-para.js';
import { row } from '../rows.js';
import { solveDamped } from './damped-solve.js';
import { sampleLifting } from './lifting.js';
import type { MeanEnergy } from './mean-energy.js';
import { fitParameter, forEachLocalProblem } from './parameter-step.js';

const MAX_ORDER = 8;
/** A factor with jumps would otherwise be split for ever. */
const MAX_POINTS = 400;

/**
 * Fits the factors along parameter `k`, and refines their grid until they interpolate well:
 * by raising the order while that pays, as it does for smooth factors, towards the relative error `goal`;
 * and otherwise by halving elements, as far as the error `acceptable`. Returns whether the grid changed.
 */
export function refineParameter(
  energy: MeanEnergy,
  k: number,
  { goal, acceptable }: { goal: number; acceptable: number },
): boolean {
  const { parameterModes } = energy.network;
  const start = parameterModes[k];
  const adopt = (factor: InterpPara): Float64Array => {
    parameterModes[k] = factor;
    sampleLifting(energy, k);
    fitParameter(energy, k, 0);
    return elementErrors(energy, k);
  };

  let errors = adopt(start);
  while (Math.max(...errors) > goal) {
    const current = parameterModes[k];
    const { nodes, order } = current;
    if (order < MAX_ORDER) {
      const raised = adopt(current.resampled(nodes, order + 1));
      if (Math.max(...raised) < Math.max(...errors) / 3) {
        errors = raised;
        continue;
      }
      parameterModes[k] = current;
      energy.parameterChanged(k);
    }
    if (Math.max(...errors) <= acceptable || errors.length * order >= MAX_POINTS) break;
    const threshold = Math.max(acceptable, Math.max(...errors) / 4);
    const split = Array.from(nodes).flatMap((x, e) => (errors[e] > threshold ? [x, (x + nodes[e + 1]) / 2] : [x]));
    // Halving towards a jump ends where floating point does.
    if (split.some((x, i) => i > 0 && x - split[i - 1] < 1e-9 * Math.abs(x))) break;
    errors = adopt(current.resampled(Float64Array.from(split), order));
  }
  return parameterModes[k] !== start;
}

/** For each element, how far the interpolated factors are from the best ones between its points, in the energy norm. */
function elementErrors(energy: MeanEnergy, k: number): Float64Array {
  const { modes, liftingModes: first, parameterModes } = energy.network;
  const factor = parameterModes[k];
  const points = probes(factor);
  const errors = new Float64Array(points.length / 2);
  const sizes = new Float64Array(errors.length);
  if (first < modes) {
    forEachLocalProblem(energy, { k, first, sampled: energy.sample(k, points) }, ({ stiffness, residual, size }, s) => {
      const correction = residual.slice();
      solveDamped(modes - first, stiffness, correction);
      errors[s >> 1] = Math.max(errors[s >> 1], dot(correction, residual));
      sizes[s >> 1] = Math.max(sizes[s >> 1], size, errors[s >> 1]);
    });
  }
  errors.forEach((error, e) => (errors[e] = error > 0 ? Math.sqrt(error / sizes[e]) : 0));

  const [exact, interpolated] = [energy.system.lifting.factors(k, points), factor.evaluate(points)];
  for (let m = 0; m < first; m++) {
    const [g, a] = [row(exact, m), row(interpolated, m)];
    for (let s = 0; s < points.length; s++) {
      const size = Math.max(Math.abs(g[s]), Math.abs(g[s ^ 1]), Math.abs(a[s]));
      if (size > 0) errors[s >> 1] = Math.max(errors[s >> 1], Math.abs(g[s] - a[s]) / size);
    }
  }
  return errors;
}

/** Two points per element, off its centre and off each other's mirror image, so that no symmetry hides an error. */
function probes(factor: InterpPara): Float64Array {
  const { nodes, order } = factor;
  const x = factor.points();
  const inGap = (gap: number, share: number): number => x[gap] + share * (x[gap + 1] - x[gap]);
  return Float64Array.from({ length: 2 * (nodes.length - 1) }, (_, s) => {
    const start = (s >> 1) * order;
    return s & 1 ? inGap(start + order - 1, 0.65) : inGap(start + ((order - 1) >> 1), 0.45);
  });
}
