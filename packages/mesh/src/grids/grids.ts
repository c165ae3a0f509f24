import { checkChoice, checkOptions, InputError } from '@mor/core';
import { Mesh } from '../mesh.js';
import { raiseOrder } from '../refine/raise-order.js';
import { type Corners, Lattice } from './lattice.js';

/** Equal bars, with the point groups `left` and `right`. At order 2 the midpoints follow the vertices. */
export function intervalMesh(
  [low, high]: readonly number[],
  cells: number,
  options: { order?: number | undefined; periodic?: boolean | undefined } = {},
): Mesh {
  checkOptions('intervalMesh', options, ['order', 'periodic']);
  const { order = 1, periodic = false } = options;
  if (order !== 1 && order !== 2) throw new InputError(`The order of a mesh is 1 or 2, not ${order}.`);
  const lattice = new Lattice(1, [[low], [high]], [cells], 1);
  const mesh = new Mesh({
    dimension: 1,
    nodes: lattice.nodes(),
    blocks: [{ type: 'line2', connectivity: lattice.tile([0, 1], [0]) }],
    groups: lattice.sides(),
    periodic: lattice.glue([periodic]),
  });
  return order === 2 ? raiseOrder(mesh) : mesh;
}

/** How to cut and glue a rectangle. */
export interface RectangleOptions {
  /** `'tria'`, the default, cuts each box into four triangles around its centre. `'rect'` keeps the boxes. */
  readonly gridType?: 'tria' | 'rect' | undefined;
  /** Whether to glue left to right, and bottom to top. */
  readonly periodic?: readonly boolean[] | undefined;
}

/**
 * A rectangle cut into nx × ny boxes, with the curve groups `left`, `right`, `bottom` and `top`.
 * Nodes and boxes go row by row from the bottom left, and the centres of boxes come last.
 */
export function rectangleMesh(corners: Corners, cells: readonly number[], options: RectangleOptions = {}): Mesh {
  checkOptions('rectangleMesh', options, ['gridType', 'periodic']);
  const { gridType = 'tria', periodic = [] } = options;
  checkChoice('gridType', gridType, ['tria', 'rect']);
  const isCrossed = gridType === 'tria';
  const lattice = new Lattice(2, corners, cells, isCrossed ? 4 : 1);
  const centres = isCrossed ? lattice.boxCount : 0;
  const nodes = lattice.nodes(centres);
  const up = lattice.stride(1);
  const boxes = lattice.tile([0, 1, up + 1, up], [0, 1]);
  return new Mesh({
    dimension: 2,
    nodes,
    blocks: [
      isCrossed
        ? { type: 'tri3', connectivity: cross(boxes, nodes, lattice.nodeCount) }
        : { type: 'quad4', connectivity: boxes },
    ],
    groups: lattice.sides(),
    periodic: lattice.glue(periodic, centres),
  });
}

/** Places a node at the centre of each box, and returns the triangles around these. */
function cross(boxes: Int32Array, nodes: Float64Array, firstCentre: number): Int32Array {
  const triangles = new Int32Array(3 * boxes.length);
  for (let start = 0, at = 0, centre = firstCentre; start < boxes.length; start += 4, centre++) {
    for (let k = 0; k < 2; k++)
      nodes[2 * centre + k] = (nodes[2 * boxes[start] + k] + nodes[2 * boxes[start + 2] + k]) / 2;
    for (let side = 0; side < 4; side++) {
      triangles[at++] = centre;
      triangles[at++] = boxes[start + side];
      triangles[at++] = boxes[start + ((side + 1) & 3)];
    }
  }
  return triangles;
}

/**
 * A box cut into nx × ny × nz boxes of six tetrahedra each. Its surface groups are, low side first,
 * `left` and `right` (x), `bottom` and `top` (y), and `front` and `back` (z).
 */
export function boxMesh(corners: Corners, cells: readonly number[]): Mesh {
  const lattice = new Lattice(3, corners, cells, 6);
  const steps = [0, 1, 2].map((axis) => lattice.stride(axis));
  const far = steps[0] + steps[1] + steps[2];
  // Kuhn's tetrahedra, one for each path along edges to the far corner, match across boxes.
  const pattern = steps.flatMap((step, axis) => {
    const [next, last] = [steps[(axis + 1) % 3], steps[(axis + 2) % 3]];
    return [0, step, step + next, far, 0, step + last, step, far];
  });
  return new Mesh({
    dimension: 3,
    nodes: lattice.nodes(),
    blocks: [{ type: 'tet4', connectivity: lattice.tile(pattern, [0, 1, 2]) }],
    groups: lattice.sides(),
  });
}
