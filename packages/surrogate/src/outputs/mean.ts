import { InputError } from '@mor/core';
import { type CellBlock, type Mesh, type MeshGroup, referenceElement } from '@mor/mesh';
import type { Measure } from '../fields/measure.js';
import { componentOf, type FieldName, isStress } from '../fields/names.js';
import type { IntegralOutput, MeanOutput } from './data.js';
import { groupOf, type OutputContext, type Plan } from './plan.js';
import { componentOutput, magnitudeOutput, notNegative, type ReducedOutput } from './reduce.js';
import { meanStress } from './stress-mean.js';
import { stressOutput } from './stress-output.js';
import { meanWeights } from './support.js';

/** The mean of a field. */
export function planMean(output: MeanOutput, mesh: Mesh, context: OutputContext): Plan {
  const group = groupOf(output, mesh);
  return () => ({ value: meanOver(output.mean, group, mesh, context) });
}

/** The integral of a field: its mean times the measure. */
export function planIntegral(output: IntegralOutput, mesh: Mesh, context: OutputContext): Plan {
  const group = groupOf(output, mesh);
  const measure = context.measure!;
  if (group?.dimension === 0 && mesh.dimension > 1)
    throw new InputError('its group is of points, which have no extent to integrate over. Take their mean.');
  return () => {
    const size = sizeOf((group ?? mesh).blocks, measure);
    const mean = output.integral === '1' ? () => 1 : meanOver(output.integral, group, mesh, context);
    return { value: (coefficients, mu) => size * measure.thickness(mu) * mean(coefficients, mu) };
  };
}

function meanOver(field: FieldName, group: MeshGroup | undefined, mesh: Mesh, context: OutputContext): ReducedOutput {
  const { modes, components, solid, measure } = context;
  if (isStress(field)) return stressOutput(modes, solid!, field, meanStress(group));
  const mean = meanWeights(mesh, (group ?? mesh).blocks, measure!);
  const component = componentOf(field, components);
  return component >= 0
    ? componentOutput(modes, components, component, mean)
    : notNegative(magnitudeOutput(modes, components, mean));
}

/** The length, area or volume of some cells. The ends of a bar count as 1 each. */
function sizeOf(blocks: readonly CellBlock[], measure: Measure): number {
  if (blocks[0]?.type === 'point') return new Set(blocks.flatMap(({ connectivity }) => [...connectivity])).size;
  let size = 0;
  for (const block of blocks) {
    const element = referenceElement(block.type);
    const values = measure.cellValues(block, element.quadrature(2 * element.order + 1));
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      for (const weight of values.weights) size += weight;
    }
  }
  return size;
}
