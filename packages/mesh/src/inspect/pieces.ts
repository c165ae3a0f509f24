import type { MeshGroup } from '../groups.js';
import { elementAt } from '../locate/nearest.js';
import type { Mesh } from '../mesh.js';
import { DisjointSets } from '../topology/disjoint-sets.js';

/** Cells that hold together through their faces. */
export interface Piece {
  readonly cellCount: number;
  /** The groups that have cells in it. */
  readonly groups: readonly MeshGroup[];
  readonly bounds: [low: number[], high: number[]];
}

/** The number of pieces, and that of each cell. Cells that share only a point or an edge do not hold together. */
export function numberPieces(mesh: Mesh): { count: number; setOf: Int32Array } {
  const { inside, outside } = mesh.faces();
  const sets = new DisjointSets(mesh.cellCount);
  for (let face = 0; face < inside.length; face++) if (outside[face] >= 0) sets.join(inside[face], outside[face]);
  return sets.number();
}

/** The separate pieces of a mesh, in the order of their first cells. */
export function findPieces(mesh: Mesh): Piece[] {
  const { dimension, nodes, blocks } = mesh;
  const { count, setOf } = numberPieces(mesh);
  const corner = (x: number): number[] => Array<number>(dimension).fill(x);
  const pieces = Array.from({ length: count }, () => ({
    cellCount: 0,
    groups: [] as MeshGroup[],
    bounds: [corner(Infinity), corner(-Infinity)] as Piece['bounds'],
  }));
  setOf.forEach((piece, cell) => {
    const [low, high] = pieces[piece].bounds;
    pieces[piece].cellCount++;
    for (const node of elementAt(blocks, cell).nodes) {
      for (let k = 0; k < dimension; k++) {
        low[k] = Math.min(low[k], nodes[node * dimension + k]);
        high[k] = Math.max(high[k], nodes[node * dimension + k]);
      }
    }
  });
  for (const group of mesh.groups) {
    for (const piece of new Set(group.cells?.map((cell) => setOf[cell]))) pieces[piece].groups.push(group);
  }
  return pieces;
}
