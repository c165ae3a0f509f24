import { cellKind } from '../cells/kinds.js';
import { findTangle } from '../inspect/tangles.js';
import { combine, elementAt } from '../locate/nearest.js';
import type { Mesh } from '../mesh.js';

/** The rounds that take half of the curve out of a cell. The later ones take all of it. */
const GENTLE_ROUNDS = 3;
const MAX_ROUNDS = 12;

/** Takes the curve out of tangled cells until none is left, if that is enough. Vertices stay where they are. */
export function straightenFolds(tangled: Mesh): Mesh | undefined {
  let mesh = tangled;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const tangle = findTangle(mesh);
    if (!tangle) return mesh;
    const nodes = mesh.nodes.slice();
    const kept = round < GENTLE_ROUNDS ? 0.5 : 0;
    for (const cell of tangle.cells) {
      const element = elementAt(mesh.blocks, cell);
      const { polytope, nodes: reference } = cellKind(element.type);
      const weights = new Float64Array(reference.length);
      for (let a = polytope.vertices.length; a < reference.length; a++) {
        polytope.linear.shape(reference[a], weights);
        const at = element.nodes[a] * mesh.dimension;
        combine(mesh, element.nodes, weights).forEach((x, k) => (nodes[at + k] = x + kept * (mesh.nodes[at + k] - x)));
      }
    }
    mesh = mesh.withNodes(nodes);
  }
  return undefined;
}
