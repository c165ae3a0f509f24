import { InputError } from '@mor/core';
import type { Mesh } from '@mor/mesh';
import type { SurrogateData } from './data.js';
import { checkPhysics } from './fields/check-physics.js';
import { MAX_COEFFICIENTS, MAX_MODES } from './limits.js';
import { checkIncreasing } from './numbers.js';

/** Refuses data whose parts do not fit together. */
export function checkSizes(data: SurrogateData): void {
  const { basis, map, mesh, components = 1, times, physics, error, tolerance } = data;
  const [modes, dofs] = basis.shape;
  if (modes > MAX_MODES) throw new InputError(`The basis has ${modes} modes; the limit is ${MAX_MODES}.`);
  if (map.size !== modes) {
    throw new InputError(`The map gives ${map.size} coefficients, but the basis has ${modes} rows, one per mode.`);
  }
  // With no modes, no stored number would vouch for the length of a solution.
  if (modes === 0 && dofs > 0 && !mesh) throw new InputError('A model with no mesh needs a mode. Give it a zero one.');
  if (![1, 2, 3].includes(components)) throw new InputError(`A node has 1, 2 or 3 components, not ${components}.`);
  if (mesh ? dofs !== mesh.nodeCount * components : dofs % components !== 0) {
    const nodes = mesh ? `${mesh.nodeCount} nodes` : 'whole nodes';
    const cure = mesh ? likelyCure(dofs, mesh) : '';
    throw new InputError(
      `The basis has ${dofs} columns, which does not fit ${nodes} of ${components} components.${cure}`,
    );
  }
  if (times) {
    checkIncreasing(times, 'The times');
    if (times.length === 0) throw new InputError('The list of times is empty. Leave it out for a stationary model.');
    if (times.length * modes > MAX_COEFFICIENTS) {
      throw new InputError(
        `${times.length} times of ${modes} modes pass the limit of ${MAX_COEFFICIENTS} coefficients.`,
      );
    }
  }
  if (times && physics?.kind === 'elasticity' && physics.heat)
    throw new InputError('A model with a computed temperature is steady, and has no times.');
  if (physics && mesh) checkPhysics(physics, mesh, components);
  if (tolerance !== undefined && !(tolerance >= 0 && tolerance < Infinity)) {
    throw new InputError(`The tolerance must be finite and not negative, not ${tolerance}.`);
  }
  if (error && ![error.max, error.mean, error.samples].every((x) => Number.isFinite(x) && x >= 0)) {
    const { max, mean, samples } = error;
    throw new InputError(
      `The checked error must be finite and not negative: max ${max}, mean ${mean}, ${samples} samples.`,
    );
  }
}

function likelyCure(dofs: number, { cellCount, nodeCount }: Mesh): string {
  if (dofs === cellCount) return ' Values in cells, as of finite volumes, are saved with no mesh.';
  return [1, 2, 3].includes(dofs / nodeCount) ? ` Pass components: ${dofs / nodeCount}.` : '';
}
