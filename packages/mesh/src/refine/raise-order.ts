import { InputError } from '@mor/core';
import { blockSize, type CellBlock } from '../blocks.js';
import { cellOfOrder } from '../cells/kinds.js';
import { referenceElement } from '../elements/reference-element.js';
import { describeGroup, type MeshGroup } from '../groups.js';
import { Mesh } from '../mesh.js';
import { EdgeTable } from '../topology/edges.js';

/**
 * The same cells at order 2, with straight edges. The old nodes keep their numbers, and quadrangles get nine nodes.
 * A mesh of order 2 is returned as it is.
 */
export function raiseOrder(mesh: Mesh): Mesh {
  if (mesh.order === 2) return mesh;
  const { dimension } = mesh;
  const edges = new EdgeTable(mesh);
  const centres = mesh.blocks.reduce((sum, block) => sum + (block.type === 'quad4' ? blockSize(block) : 0), 0);
  const nodes = edges.withMidpoints(edges.ends, centres);
  let nextCentre = mesh.nodeCount + edges.count;

  const raise = (block: CellBlock, group?: MeshGroup): CellBlock => {
    const type = cellOfOrder(block.type, 2)?.type;
    if (!type) return block;
    const { nodeCount, vertexCount, edges: pairs } = referenceElement(type);
    const count = blockSize(block);
    const cellEdges = group ? edges.find(block) : edges.ofBlocks[mesh.blocks.indexOf(block)];
    if (group && cellEdges.includes(-1)) {
      throw new InputError(`group ${describeGroup(group)} has an edge that no cell has. Embed it in the domain.`, {
        file: mesh.source,
      });
    }
    const connectivity = new Int32Array(count * nodeCount);
    for (let cell = 0, at = 0; cell < count; cell++) {
      for (let a = 0; a < vertexCount; a++) connectivity[at++] = block.connectivity[cell * vertexCount + a];
      for (let e = 0; e < pairs.length; e++) connectivity[at++] = mesh.nodeCount + cellEdges[cell * pairs.length + e];
      if (type !== 'quad9') continue;
      for (let k = 0; k < dimension; k++) {
        const across = nodes[connectivity[at - 4] * dimension + k] + nodes[connectivity[at - 2] * dimension + k];
        nodes[nextCentre * dimension + k] = across / 2;
      }
      connectivity[at++] = nextCentre++;
    }
    return { type, connectivity };
  };

  const blocks = mesh.blocks.map((block) => raise(block));
  const groups = mesh.groups.map((group) => ({
    ...group,
    blocks: group.dimension === dimension ? [] : group.blocks.map((block) => raise(block, group)),
  }));
  const periodic = mesh.periodic && glueMidpoints(mesh, mesh.periodic, edges, nodes.length / dimension);
  return new Mesh({ ...mesh, nodes, blocks, groups, periodic });
}

function glueMidpoints(mesh: Mesh, glued: Int32Array, edges: EdgeTable, nodeCount: number): Int32Array {
  const periodic = new Int32Array(nodeCount).map((_, node) => (node < mesh.nodeCount ? glued[node] : node));
  edges.representatives(glued).forEach((other, edge) => (periodic[mesh.nodeCount + edge] = mesh.nodeCount + other));
  return periodic;
}
