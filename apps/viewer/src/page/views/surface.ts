import { type CellBlock, type CellType, type Mesh, referenceElement } from '@mor/mesh';
import type { SidedStress } from '@mor/surrogate/internal';

/** Flat triangles through all nodes of each kind of face. */
export const TRIANGLES: Partial<Record<CellType, number[]>> = {
  tri3: [0, 1, 2],
  tri6: [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5],
  quad4: [0, 1, 2, 0, 2, 3],
  quad8: [0, 4, 7, 4, 1, 5, 5, 2, 6, 6, 3, 7, 4, 5, 6, 4, 6, 7],
  quad9: [0, 4, 8, 4, 1, 8, 1, 5, 8, 5, 2, 8, 2, 6, 8, 6, 3, 8, 3, 7, 8, 7, 0, 8],
};

/** Faces whose normals differ by more than 35° meet at a crease. */
const CREASE = Math.cos((35 * Math.PI) / 180);

/** What can be seen of a mesh: its cells in 2D, and its boundary in 3D. */
export interface Surface {
  /** The node of each vertex. The other arrays hold vertices. */
  readonly nodes: Int32Array;
  /** The slot of each vertex in the values of a stress that jumps. */
  readonly slots: Int32Array;
  readonly triangles: Uint32Array;
  /** The cell behind each triangle. */
  readonly cells: Int32Array;
  /** Pairs along the edges of cells, each edge once. */
  readonly edges: Uint32Array;
  /** The pairs on the rim, or on a crease. */
  readonly outline: Uint32Array;
}

/** Finds the surface of a 2D or 3D mesh. With `sided`, a node has a vertex for each side of a jump. */
export function surfaceOf(mesh: Mesh, sided?: SidedStress): Surface {
  const blocks: readonly CellBlock[] = mesh.dimension === 3 ? mesh.boundary() : mesh.blocks;
  const vertexOf = new Int32Array(sided?.nodes.length ?? mesh.nodeCount).fill(-1);
  const slots: number[] = [];
  const cellOf = cellFinder(mesh);
  const slotOf = slotFinder(sided);
  let polygon = 0;
  const triangles: number[] = [];
  const cells: number[] = [];
  const sides = new Map<number, { pairs: number[]; normal: number[]; smooth: boolean }>();
  for (const { type, connectivity } of blocks) {
    const { nodeCount, faces } = referenceElement(type);
    const vertices = new Int32Array(nodeCount);
    const vertex = (a: number): number => vertices[a];
    for (let at = 0; at < connectivity.length; at += nodeCount, polygon++) {
      for (let a = 0; a < nodeCount; a++) {
        const slot = slotOf(cellOf(polygon), connectivity[at + a]);
        if (vertexOf[slot] < 0) vertexOf[slot] = slots.push(slot) - 1;
        vertices[a] = vertexOf[slot];
      }
      for (const a of TRIANGLES[type]!) triangles.push(vertex(a));
      while (3 * cells.length < triangles.length) cells.push(cellOf(polygon));
      const normal = mesh.dimension === 3 ? normalOf(mesh.nodes, connectivity.subarray(at, at + 3)) : [0, 0, 1];
      for (const face of faces) {
        const [from, to, middle] = face.map(vertex);
        const [a, b] = [connectivity[at + face[0]], connectivity[at + face[1]]];
        const key = Math.min(a, b) * mesh.nodeCount + Math.max(a, b);
        const side = sides.get(key);
        if (side) side.smooth = side.normal.reduce((sum, x, k) => sum + x * normal[k], 0) > CREASE;
        else
          sides.set(key, { pairs: face.length === 2 ? [from, to] : [from, middle, middle, to], normal, smooth: false });
      }
    }
  }
  const edges: number[] = [];
  const outline: number[] = [];
  for (const { pairs, smooth } of sides.values()) {
    edges.push(...pairs);
    if (!smooth) outline.push(...pairs);
  }
  return {
    nodes: Int32Array.from(sided ? slots.map((slot) => sided.nodes[slot]) : slots),
    slots: Int32Array.from(slots),
    triangles: Uint32Array.from(triangles),
    cells: Int32Array.from(cells),
    edges: Uint32Array.from(edges),
    outline: Uint32Array.from(outline),
  };
}

/** Gives the slot of a node of a cell. */
export function slotFinder(sided: SidedStress | undefined): (cell: number, node: number) => number {
  if (!sided) return (_, node) => node;
  const { table, slots } = sided;
  return (cell, node) => slots[table.nodes.indexOf(node, table.starts[cell])];
}

/** In 3D, gives the cell behind a face on the boundary. */
function cellFinder(mesh: Mesh): (polygon: number) => number {
  if (mesh.dimension < 3) return (cell) => cell;
  const { inside, outside } = mesh.faces();
  const cells = inside.filter((_, face) => outside[face] < 0);
  return (polygon) => cells[polygon];
}

function normalOf(x: Float64Array, [a, b, c]: Int32Array): number[] {
  const [u, v] = [b, c].map((node) => [0, 1, 2].map((k) => x[3 * node + k] - x[3 * a + k]));
  const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  const length = Math.hypot(...normal);
  return normal.map((n) => n / length);
}
