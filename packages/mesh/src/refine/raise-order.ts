import { InputError } from '@mor/core';
import { blockSize, type CellBlock, selectCells } from '../blocks.js';
import { cellKind, cellOfOrder, type CellType } from '../cells/kinds.js';
import { supportOf } from '../elements/polytopes.js';
import { referenceElement } from '../elements/reference-element.js';
import { describeGroup, type MeshGroup } from '../groups.js';
import { Mesh } from '../mesh.js';
import { EdgeTable } from '../topology/edges.js';
import { boundaryFaces } from '../topology/faces.js';
import { NodeSetIndex } from '../topology/node-set-index.js';
import { glueTranslates } from '../topology/periodic.js';
import { raiseNodeSet } from './node-sets.js';

/**
 * The same cells at order 2, with straight edges. The old nodes keep their numbers. Quadrangles get 9 nodes,
 * hexahedra 27 and prisms 18. A mesh of order 2 is returned as it is.
 */
export function raiseOrder(mesh: Mesh): Mesh {
  if (mesh.order === 2) return mesh;
  const { dimension } = mesh;
  const edges = new EdgeTable(mesh);
  const room = mesh.blocks.reduce((sum, block) => sum + centresOf(block.type).length * blockSize(block), 0);
  const centres = new NodeSetIndex(room, 2 ** dimension);
  const firstCentre = mesh.nodeCount + edges.count;
  const spacious = edges.withMidpoints(edges.ends, room);

  const raise = (block: CellBlock, group?: MeshGroup): CellBlock => {
    const type = cellOfOrder(block.type, 2)?.type;
    if (!type) return block;
    const { nodeCount, vertexCount, edges: pairs } = referenceElement(type);
    const count = blockSize(block);
    const lacking = (what: string): InputError =>
      new InputError(`group ${describeGroup(group!)} has ${what} that no cell has. Embed it in the domain.`, {
        file: mesh.source,
      });
    const cellEdges = group ? edges.find(block) : edges.ofBlocks[mesh.blocks.indexOf(block)];
    if (group && cellEdges.includes(-1)) throw lacking('an edge');
    const supports = centresOf(block.type);
    const connectivity = new Int32Array(count * nodeCount);
    for (let cell = 0, at = 0; cell < count; cell++) {
      const start = cell * vertexCount;
      for (let a = 0; a < vertexCount; a++) connectivity[at++] = block.connectivity[start + a];
      for (let e = 0; e < pairs.length; e++) connectivity[at++] = mesh.nodeCount + cellEdges[cell * pairs.length + e];
      for (const corners of supports) {
        const centre = centres[group ? 'find' : 'add'](block.connectivity, start, corners);
        if (centre < 0) throw lacking('a face');
        const node = (connectivity[at++] = firstCentre + centre);
        for (let k = 0; k < dimension; k++)
          spacious[node * dimension + k] = meanOf(
            corners.map((a) => spacious[block.connectivity[start + a] * dimension + k]),
          );
      }
    }
    return { type, connectivity };
  };

  const blocks = mesh.blocks.map((block) => raise(block));
  const groups = mesh.groups.map((group) => {
    if (group.isNodeSet) return { ...group, blocks: raiseNodeSet(mesh, group, blocks) };
    return { ...group, blocks: group.dimension === dimension ? [] : group.blocks.map((block) => raise(block, group)) };
  });
  const nodes = centres.size === room ? spacious : spacious.slice(0, (firstCentre + centres.size) * dimension);
  const periodic = mesh.periodic && glueMidpoints(mesh, mesh.periodic, edges, nodes.length / dimension);
  const raised = new Mesh({ ...mesh, nodes, blocks, groups, periodic });
  if (periodic) glueFaceCentres(raised, periodic);
  return raised;
}

/** The vertices around each node that a cell gains inside a face or inside itself. */
function centresOf(type: CellType): number[][] {
  const { polytope, nodes } = cellOfOrder(type, 2) ?? cellKind(type);
  return nodes.map((xi) => supportOf(polytope, xi)).filter((corners) => corners.length > 2);
}

/** The mean of four or eight numbers, by halves, so that a flat face keeps its centre exactly in its plane. */
function meanOf(values: number[]): number {
  for (let count = values.length; count > 1; count /= 2)
    for (let i = 0; 2 * i < count; i++) values[i] = (values[2 * i] + values[2 * i + 1]) / 2;
  return values[0];
}

function glueFaceCentres(mesh: Mesh, periodic: Int32Array): void {
  const { faces } = mesh.faceTable();
  for (const block of selectCells(faces.blocks, boundaryFaces(faces)).filter(({ type }) => type === 'quad9')) {
    const centreOf = (face: number): number => block.connectivity[9 * face + 8];
    const all = new Int32Array(blockSize(block)).map((_, face) => face);
    glueTranslates(mesh, periodic, block, all).forEach((twin, face) => (periodic[centreOf(face)] = centreOf(twin)));
  }
}

function glueMidpoints(mesh: Mesh, glued: Int32Array, edges: EdgeTable, nodeCount: number): Int32Array {
  const periodic = new Int32Array(nodeCount).map((_, node) => (node < mesh.nodeCount ? glued[node] : node));
  edges.representatives(glued).forEach((other, edge) => (periodic[mesh.nodeCount + edge] = mesh.nodeCount + other));
  return periodic;
}
