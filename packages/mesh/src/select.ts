// Groups from positions, for meshes that have no names.
import { blockSize, type CellBlock, countCells, indicesWhere, selectCells, usedNodes } from './blocks.js';
import { cellKind, cellOfOrder } from './cells/kinds.js';
import { CellValues } from './elements/cell-values.js';
import { referenceElement } from './elements/reference-element.js';
import type { MeshGroup } from './groups.js';
import type { Mesh } from './mesh.js';
import { mergeRepeats } from './topology/repeats.js';

/** A group that has no name or tag yet. */
export type Selection = Omit<MeshGroup, 'name' | 'tag'>;

/** The cells whose corners, or with `all` whose nodes, are all marked. */
export function cellsOnNodes(
  blocks: readonly CellBlock[],
  marks: ArrayLike<number>,
  { all = false } = {},
): CellBlock[] {
  return blocks.flatMap((block) => {
    const { nodeCount, vertexCount } = referenceElement(block.type);
    const isMarked = (cell: number): boolean => {
      for (let a = 0; a < (all ? nodeCount : vertexCount); a++)
        if (!marks[block.connectivity[cell * nodeCount + a]]) return false;
      return true;
    };
    return selectCells([block], indicesWhere(blockSize(block), isMarked));
  });
}

/** The marked nodes as the cells, faces or edges that they fill, so that loads spread by measure; or else as points. */
export function groupOfNodes(mesh: Mesh, marks: ArrayLike<number>): Selection {
  const nodes = indicesWhere(mesh.nodeCount, (node) => marks[node] !== 0);
  const candidates = [() => mesh.blocks, () => mesh.faces().blocks, () => edgesOf(mesh, marks)];
  for (const [drop, candidate] of candidates.slice(0, mesh.dimension).entries()) {
    const blocks = cellsOnNodes(candidate(), marks, { all: true });
    if (countCells(blocks) === 0) continue;
    if (usedNodes(blocks, mesh.nodeCount).length === nodes.length) return { dimension: mesh.dimension - drop, blocks };
    break;
  }
  return { dimension: 0, blocks: nodes.length > 0 ? [{ type: 'point', connectivity: nodes }] : [], isNodeSet: true };
}

/** The edges of a 3D mesh that start at a marked node. They are the faces of its faces. */
function edgesOf(mesh: Mesh, marks: ArrayLike<number>): CellBlock[] {
  const found: number[] = [];
  for (const { type, connectivity } of mesh.faces().blocks) {
    const { faces, nodes } = cellKind(type);
    for (let start = 0; start < connectivity.length; start += nodes.length) {
      for (const edge of faces)
        if (marks[connectivity[start + edge.nodes[0]]]) found.push(...edge.nodes.map((a) => connectivity[start + a]));
    }
  }
  const type = cellOfOrder('line2', mesh.order)!.type;
  return found.length > 0 ? mergeRepeats([{ type, connectivity: Int32Array.from(found) }]).blocks : [];
}

/** The length, area or volume of some cells, and their centre of mass. */
export function measureOf(mesh: Mesh, blocks: readonly CellBlock[]): { measure: number; centre: number[] } {
  const { dimension } = mesh;
  const moments = Array<number>(dimension).fill(0);
  let measure = 0;
  for (const block of blocks) {
    const values = new CellValues(mesh, block, referenceElement(block.type).quadrature(3 * mesh.order - 1));
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      values.weights.forEach((weight, q) => {
        measure += weight;
        for (let k = 0; k < dimension; k++) moments[k] += weight * values.points[q * dimension + k];
      });
    }
  }
  return { measure, centre: moments.map((moment) => moment / measure) };
}
