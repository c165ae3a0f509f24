import { InputError } from '@mor/core';
import type { Mesh } from '../mesh.js';
import { PointLocator } from './locator.js';

/**
 * Evaluates a nodal field, `values[node * components + component]`, at the points `to[point * dimension + k]`.
 * A point outside the mesh takes the value of the nearest node.
 */
export function interpolateField(
  from: Mesh,
  values: ArrayLike<number>,
  components: number,
  to: Float64Array,
): Float64Array {
  const { dimension, nodeCount } = from;
  if (!Number.isInteger(components) || values.length !== nodeCount * components) {
    throw new InputError(
      `A field with ${components} components on ${nodeCount} nodes has ${nodeCount * components} values, not ${values.length}.`,
    );
  }
  const count = to.length / dimension;
  if (!Number.isInteger(count))
    throw new InputError(`${to.length} coordinates do not make points of ${dimension} each.`);
  const locator = new PointLocator(from);
  const result = new Float64Array(count * components);
  const point = new Float64Array(dimension);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < dimension; k++) point[k] = to[i * dimension + k];
    const { nodes, weights } = locator.find(point)?.map ?? {
      nodes: Int32Array.of(locator.nearestNode(point)),
      weights: Float64Array.of(1),
    };
    for (let a = 0; a < nodes.length; a++) {
      for (let c = 0; c < components; c++) result[i * components + c] += weights[a] * values[nodes[a] * components + c];
    }
  }
  return result;
}
