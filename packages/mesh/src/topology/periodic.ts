import { type CellBlock, positionsIn } from '../blocks.js';
import type { Geometry } from '../elements/cell-values.js';
import { referenceElement } from '../elements/reference-element.js';
import { firstCorners, NodeSetIndex } from './node-set-index.js';

/** How far glued cells may differ, relative to their size. */
const TOLERANCE = 1e-6;

/** For each of some faces or edges, the first of them that it is a glued copy of, or itself. */
export function glueTranslates(mesh: Geometry, periodic: Int32Array, block: CellBlock, cells: Int32Array): Int32Array {
  const { nodeCount, vertexCount } = referenceElement(block.type);
  const corners = firstCorners(vertexCount);
  const vertices = (cell: number): Int32Array =>
    block.connectivity.subarray(cell * nodeCount, cell * nodeCount + vertexCount);
  const index = new NodeSetIndex(cells.length, vertexCount);
  const candidates: number[][] = [];
  return cells.map((cell) => {
    const glued = vertices(cell).map((node) => periodic[node]);
    // A grid of one or two cells across has different edges with the same glued ends, so the geometry decides.
    const alike = (candidates[index.add(glued, 0, corners)] ??= []);
    const twin = alike.find((other) => areTranslates(mesh, periodic, vertices(other), vertices(cell)));
    if (twin === undefined) alike.push(cell);
    return twin ?? cell;
  });
}

/** The gluing among some nodes, in their new numbers. A node whose target is gone takes its place. */
export function restrictGlue(periodic: Int32Array, kept: Int32Array): Int32Array {
  const targets = positionsIn(kept, periodic.length);
  return kept.map((old, node) => {
    if (targets[periodic[old]] < 0) targets[periodic[old]] = node;
    return targets[periodic[old]];
  });
}

function areTranslates(
  { dimension, nodes }: Geometry,
  periodic: Int32Array,
  first: Int32Array,
  second: Int32Array,
): boolean {
  if (first.length === 1) return true;
  const fromCentre = (node: number, cell: Int32Array): number[] =>
    firstCorners(dimension).map((k) =>
      cell.reduce((sum, other) => sum + (nodes[node * dimension + k] - nodes[other * dimension + k]) / cell.length, 0),
    );
  const [from, to] = [first, second].map((cell) => Array.from(cell, (node) => fromCentre(node, cell)));
  const distance = (x: number[], y: number[]): number => Math.hypot(...x.map((value, k) => value - y[k]));
  const tolerance = TOLERANCE * distance(from[0], from[1]);
  return from.every((x, i) =>
    to.some((y, j) => periodic[first[i]] === periodic[second[j]] && distance(x, y) <= tolerance),
  );
}
