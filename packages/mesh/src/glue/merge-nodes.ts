import { gatherNodes, indicesWhere, renumberNodes } from '../blocks.js';
import { BoxTree } from '../locate/box-tree.js';
import { elementAt, elementsOf, spacing } from '../locate/nearest.js';
import { Mesh } from '../mesh.js';
import { DisjointSets } from '../topology/disjoint-sets.js';
import { boundaryFaces } from '../topology/faces.js';
import { mergeRepeats } from '../topology/repeats.js';

/** Nodes coincide if they are closer than this share of the distance to the next node of their cells. */
const COINCIDENCE = 1e-3;

/** Makes one node of the boundary nodes at each place. Cells and groups stay; without such nodes, so does the mesh. */
export function mergeCoincidentNodes(mesh: Mesh): Mesh {
  const { dimension, nodes, nodeCount } = mesh;
  const reach = toleranceAtBoundary(mesh);
  const outer = indicesWhere(nodeCount, (node) => reach[node] < Infinity);
  const boxes = new Float64Array(2 * dimension * outer.length);
  outer.forEach((node, i) => {
    for (let k = 0; k < dimension; k++) {
      boxes[2 * i * dimension + k] = nodes[node * dimension + k] - reach[node];
      boxes[(2 * i + 1) * dimension + k] = nodes[node * dimension + k] + reach[node];
    }
  });
  const tree = new BoxTree(boxes, dimension);
  const sets = new DisjointSets(nodeCount);
  for (const node of outer) {
    tree.search(nodes.subarray(node * dimension, (node + 1) * dimension), (i) => {
      if (spacing(mesh, node, outer[i]) <= Math.min(reach[node], reach[outer[i]])) sets.join(node, outer[i]);
      return false;
    });
  }
  const { count, setOf } = sets.number();
  if (count === nodeCount) return mesh;
  const kept = indicesWhere(nodeCount, (node) => sets.find(node) === node);
  return new Mesh({
    dimension,
    source: mesh.source,
    nodes: gatherNodes(nodes, kept, dimension),
    blocks: renumberNodes(mesh.blocks, setOf),
    // A group that held both sides of a contact holds its faces once.
    groups: mesh.groups.map((group) => ({
      ...group,
      blocks: group.cells ? [] : mergeRepeats(renumberNodes(group.blocks, setOf)).blocks,
    })),
  });
}

/** Infinite for the nodes inside. */
function toleranceAtBoundary(mesh: Mesh): Float64Array {
  const reach = new Float64Array(mesh.nodeCount).fill(Infinity);
  const faces = boundaryFaces(mesh.faces());
  elementsOf(mesh.boundary()).forEach(({ nodes }, i) => {
    const cell = elementAt(mesh.blocks, mesh.faces().inside[faces[i]]);
    for (const node of nodes) {
      for (const other of cell.nodes) {
        if (other !== node) reach[node] = Math.min(reach[node], COINCIDENCE * spacing(mesh, node, other));
      }
    }
  });
  return reach;
}
