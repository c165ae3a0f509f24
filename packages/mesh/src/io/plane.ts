const AXES = 'xyz';

/** The axes that a mesh may span, by its dimension, the usual ones first. */
// prettier-ignore
const SPANS = [[], [[0]], [[0, 1], [0, 2], [1, 2]], [[0, 1, 2]]];

/**
 * The axes along which some nodes extend, from three coordinates for each; or else a node that lies off the usual ones.
 * `flatness` is how far a node may be off, relative to the size of the mesh.
 */
export function findAxes(
  coordinates: Float64Array,
  nodes: Int32Array,
  dimension: number,
  flatness: number,
): { axes: number[] } | { stray: number } {
  const offset = (node: number, k: number): number =>
    Math.abs(coordinates[3 * node + k] - coordinates[3 * nodes[0] + k]);
  const strays = SPANS[dimension].map((axes) => {
    for (const k of [0, 1, 2].filter((k) => !axes.includes(k))) {
      const size = nodes.reduce((most, node) => Math.max(most, offset(node, axes[0]), offset(node, axes.at(-1)!)), 0);
      const tolerance = flatness * size + 16 * Number.EPSILON * Math.abs(coordinates[3 * nodes[0] + k]);
      const stray = nodes.find((node) => offset(node, k) > tolerance);
      if (stray !== undefined) return stray;
    }
    return -1;
  });
  return strays.includes(-1) ? { axes: SPANS[dimension][strays.indexOf(-1)] } : { stray: strays[0] };
}

/** The coordinates of some nodes along `axes`. */
export function alongAxes(coordinates: Float64Array, nodes: Int32Array, axes: readonly number[]): Float64Array {
  const gathered = new Float64Array(nodes.length * axes.length);
  for (let k = 0; k < axes.length; k++) {
    for (let i = 0; i < nodes.length; i++) gathered[i * axes.length + k] = coordinates[3 * nodes[i] + axes[k]];
  }
  return gathered;
}

/** Says so if the axes of a 2D mesh get other names. */
export function explainAxes(axes: readonly number[]): string | undefined {
  if (axes.every((axis, k) => axis === k)) return undefined;
  const [first, second] = axes.map((axis) => AXES[axis]);
  return `it is a 2D mesh in the ${first}${second} plane, so its ${first} and ${second} are called x and y from here on. If it is meant as a solid, its volume was not meshed or not saved.`;
}
