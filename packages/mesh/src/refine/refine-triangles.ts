import { InputError } from '@mor/core';
import { type CellBlock, indicesWhere, positionsIn } from '../blocks.js';
import type { MeshGroup } from '../groups.js';
import { IntList } from '../int-list.js';
import { Mesh } from '../mesh.js';
import { EdgeTable } from '../topology/edges.js';
import { refineNodeSet } from './node-sets.js';

/** A refined mesh and how it came from the coarse one, whose nodes keep their numbers. */
export interface Refinement {
  readonly mesh: Mesh;
  /** For each cell, the coarse cell that it is part of. */
  readonly parents: Int32Array;
  /** For each new node, the two coarse nodes that it lies midway between. */
  readonly edges: Int32Array;
}

/**
 * Splits the triangles whose numbers are `marked` into four, and neighbours into two to four, so that no node hangs.
 * A split triangle always has its longest edge split, which keeps angles from shrinking (red-green-blue refinement).
 */
export function refineTriangles(mesh: Mesh, marked: Iterable<number>): Refinement {
  const [{ type, connectivity }] = mesh.blocks;
  if (mesh.blocks.length > 1 || type !== 'tri3' || mesh.periodic) {
    const found = mesh.periodic ? 'is periodic' : `has ${mesh.blocks.map((block) => block.type).join(' and ')} cells`;
    throw new InputError(
      `Refinement needs one block of 3-node triangles and no periodic sides, but this mesh ${found}.`,
    );
  }
  const table = new EdgeTable(mesh);
  const [cellEdges] = table.ofBlocks;
  const longest = longestSides(mesh, table);
  const split = edgesToSplit(table, longest, marked);
  const midpoints = positionsIn(split, table.count).map((i) => (i < 0 ? -1 : mesh.nodeCount + i));

  const triangles = new IntList();
  triangles.reserve(connectivity.length + 6 * split.length);
  const parents = new IntList();
  const firstChild = new Int32Array(mesh.cellCount + 1);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const corner = (i: number): number => connectivity[3 * cell + ((longest[cell] + i) % 3)];
    const midpoint = (i: number): number => midpoints[cellEdges[3 * cell + ((longest[cell] + i) % 3)]];
    if (midpoint(0) < 0) for (let a = 0; a < 3; a++) triangles.push(connectivity[3 * cell + a]);
    else for (const node of children([0, 1, 2].map(corner), [0, 1, 2].map(midpoint))) triangles.push(node);
    while (3 * parents.length < triangles.length) parents.push(cell);
    firstChild[cell + 1] = parents.length;
  }

  const groups = mesh.groups.map((group): MeshGroup => {
    if (group.isNodeSet)
      return refineNodeSet(
        mesh,
        group,
        Array.from(split, (e) => table.ends.subarray(2 * e, 2 * e + 2)),
      );
    if (group.dimension === 0) return group;
    if (!group.cells) return { ...group, blocks: group.blocks.map((block) => splitLines(block, table, midpoints)) };
    const cells = new IntList();
    for (const cell of group.cells)
      for (let child = firstChild[cell]; child < firstChild[cell + 1]; child++) cells.push(child);
    return { ...group, blocks: [], cells: cells.toArray() };
  });
  const edges = new Int32Array(2 * split.length).map((_, i) => table.ends[2 * split[i >> 1] + (i & 1)]);
  const blocks = [{ type, connectivity: triangles.toArray() }];
  return {
    mesh: new Mesh({ ...mesh, nodes: table.withMidpoints(edges), blocks, groups }),
    parents: parents.toArray(),
    edges,
  };
}

/** The pieces of a triangle whose longest edge is ab, oriented like it. An edge that is not split has midpoint -1. */
function children([a, b, c]: number[], [ab, bc, ca]: number[]): number[] {
  if (bc >= 0 && ca >= 0) return [a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca];
  return [...(ca < 0 ? [a, ab, c] : [a, ab, ca, ca, ab, c]), ...(bc < 0 ? [ab, b, c] : [ab, b, bc, ab, bc, c])];
}

function longestSides({ nodes, cellCount }: Mesh, { ends, ofBlocks: [cellEdges] }: EdgeTable): Uint8Array {
  const sides = new Uint8Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let side = 0, most = 0; side < 3; side++) {
      const from = 2 * ends[2 * cellEdges[3 * cell + side]];
      const to = 2 * ends[2 * cellEdges[3 * cell + side] + 1];
      const squared = (nodes[to] - nodes[from]) ** 2 + (nodes[to + 1] - nodes[from + 1]) ** 2;
      if (squared <= most) continue;
      most = squared;
      sides[cell] = side;
    }
  }
  return sides;
}

/** The edges of the marked cells, and then the longest edge of every cell that has a split edge. */
function edgesToSplit(
  { count, ofBlocks: [cellEdges] }: EdgeTable,
  longest: Uint8Array,
  marked: Iterable<number>,
): Int32Array {
  const cellsAt = new Int32Array(2 * count).fill(-1);
  cellEdges.forEach((edge, i) => (cellsAt[2 * edge + (cellsAt[2 * edge] < 0 ? 0 : 1)] = Math.floor(i / 3)));
  const pending: number[] = [];
  for (const cell of marked) {
    if (!Number.isInteger(cell) || cell < 0 || cell >= longest.length) {
      throw new InputError(`Cells are marked by their numbers, 0 to ${longest.length - 1}, and ${cell} is not one.`);
    }
    pending.push(...cellEdges.subarray(3 * cell, 3 * cell + 3));
  }
  const isSplit = new Uint8Array(count);
  for (let edge = pending.pop(); edge !== undefined; edge = pending.pop()) {
    if (isSplit[edge]) continue;
    isSplit[edge] = 1;
    for (const cell of cellsAt.subarray(2 * edge, 2 * edge + 2))
      if (cell >= 0) pending.push(cellEdges[3 * cell + longest[cell]]);
  }
  return indicesWhere(count, (edge) => isSplit[edge] === 1);
}

function splitLines(block: CellBlock, table: EdgeTable, midpoints: Int32Array): CellBlock {
  const lines = Array.from(table.find(block), (edge, line) => {
    const [from, to] = block.connectivity.subarray(2 * line, 2 * line + 2);
    return edge >= 0 && midpoints[edge] >= 0 ? [from, midpoints[edge], midpoints[edge], to] : [from, to];
  });
  return { type: block.type, connectivity: Int32Array.from(lines.flat()) };
}
