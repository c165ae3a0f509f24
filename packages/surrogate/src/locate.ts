import { InputError } from '@mor/core';
import { type Mesh, PointLocator } from '@mor/mesh';

/** A cell that holds a point, its nodes, and their shape functions there. */
export interface Location {
  readonly cell: number;
  readonly nodes: Int32Array;
  readonly weights: Float64Array;
}

// Models that differ in their outputs or their checked error share a mesh, and so its search tree.
const locators = new WeakMap<Mesh, PointLocator>();

/**
 * Finds a point in a mesh, or just outside it where the cells cut a curved boundary short.
 * Otherwise it throws an error that gives the point. `label` starts the message.
 */
export function locate(mesh: Mesh, point: Float64Array, label: string): Location {
  if (point.length !== mesh.dimension) {
    throw new InputError(`${label} (${point.join(', ')}) must have ${mesh.dimension} coordinates, as the mesh has.`);
  }
  if (!locators.has(mesh)) locators.set(mesh, new PointLocator(mesh));
  const location = point.every(Number.isFinite) ? locators.get(mesh)!.locateNear(point) : undefined;
  if (location) return location;
  const [low, high] = mesh.bounds();
  const box = low.map((x, i) => `[${x}, ${high[i]}]`).join(' × ');
  throw new InputError(
    `${label} (${point.join(', ')}) is outside the mesh, which lies within ${box}. Check its units, and for holes.`,
  );
}
