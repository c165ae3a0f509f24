import { ParameterSpace } from '@mor/functions';
import { boxMesh, intervalMesh, raiseOrder, rectangleMesh } from '@mor/mesh';

export const LAWS = ['linear', 'saint-venant-kirchhoff', 'neo-hookean'];

export const spaceOf = (ranges, options) =>
  new ParameterSpace(Object.fromEntries(Object.keys(ranges).map((name) => [name, 1])), ranges, options);

/** A line, square or cube of side `size`, with the groups left and right. */
export function block(dimension, cells, { order = 1, size = 1, gridType = 'tria' } = {}) {
  const corners = [0, size].map((x) => Array(dimension).fill(x));
  const counts = Array(dimension).fill(cells);
  const mesh = [
    () => intervalMesh([0, size], cells),
    () => rectangleMesh(corners, counts, { gridType }),
    () => boxMesh(corners, counts),
  ][dimension - 1]();
  return order === 2 ? raiseOrder(mesh) : mesh;
}

/** Both ends clamped, and the right one pulled along x. */
export const pulled = (dimension, by) => [
  { group: 'left', displacement: Array(dimension).fill(0) },
  { group: 'right', displacement: [by, 0, 0].slice(0, dimension) },
];

export const distance = (a, b) => Math.hypot(...a.map((x, i) => x - b[i])) / Math.hypot(...b);

/** Every dimension and order. */
export const ELEMENTS = [1, 2, 3].flatMap((dimension) => [1, 2].map((order) => [dimension, order]));
