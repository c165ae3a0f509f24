import { ComputationError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { type Mesh, writeVtu } from '@mor/mesh';
import type { EvaluationOptions } from '../evaluator.js';
import type { Surrogate } from '../surrogate.js';
import { isStress } from './names.js';
import { SidedStress } from './sided-stress.js';

interface FieldsFileOptions extends EvaluationOptions {
  readonly onWarning: (warning: string) => void;
  /** The estimated error of each cell. */
  readonly meshError?: Float64Array | undefined;
}

/**
 * A VTU file of the solution and its stresses or heat fluxes at `mu`: `U` for a displacement, `u` for a scalar.
 * Where the material jumps, the stresses are also given per cell, since a node has only one value for both sides.
 */
export function fieldsFile(
  surrogate: Surrogate,
  mesh: Mesh,
  mu: Mu,
  { onWarning, meshError, ...options }: FieldsFileOptions,
): Uint8Array {
  const solution = surrogate.solve(mu, options);
  const pointData: Record<string, { components: number; values: Float64Array }> = isDisplacement(surrogate)
    ? { U: { components: 3, values: inThreeDimensions(solution, surrogate.components) } }
    : { u: { components: 1, values: solution } };
  if (surrogate.fieldNames.includes('temperature'))
    pointData.temperature = { components: 1, values: surrogate.field('temperature', mu, options) };
  const cellData: typeof pointData = meshError ? { mesh_error: { components: 1, values: meshError } } : {};
  try {
    const sided = SidedStress.of(surrogate);
    for (const name of surrogate.fieldNames.filter(isStress)) {
      pointData[name] = { components: 1, values: surrogate.field(name, mu, options) };
      if (sided) cellData[name] = { components: 1, values: sided.cellField(name, mu, options) };
    }
  } catch (error) {
    if (!(error instanceof ComputationError)) throw error;
    onWarning(`the VTU file has no stresses. ${error.message}`);
  }
  return writeVtu(surrogate.data.shape ? mesh.withNodes(surrogate.nodes(mu, options)) : mesh, { pointData, cellData });
}

export function isDisplacement(surrogate: Surrogate): boolean {
  return surrogate.components > 1 || surrogate.data.physics?.kind === 'elasticity';
}

/** ParaView warps only by vectors of three components. */
export function inThreeDimensions(values: Float64Array, components: number): Float64Array {
  const padded = new Float64Array((values.length / components) * 3);
  for (let i = 0; i < values.length; i++) padded[3 * Math.floor(i / components) + (i % components)] = values[i];
  return padded;
}
