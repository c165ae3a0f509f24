import { type Mesh, referenceElement } from '@mor/mesh';
import { invert, nodesOfCells } from '../fem/node-graph.js';
import type { Parts } from '../fem/parts.js';

/** Sets of cells that can only move as one without straining, and the nodes where they meet. */
export interface RigidBodies extends Parts {
  /** Each joins `body` to the body `ofNode[node]`. */
  readonly joints: { readonly node: number; readonly body: number }[];
}

/** Grows each body by the cells that share enough vertices with it: one in 1D, two in 2D, three in 3D. */
export function rigidBodies(mesh: Mesh): RigidBodies {
  const { dimension } = mesh;
  const cells = nodesOfCells(mesh.blocks);
  const { pointers: cellStarts, entries: cellNodes } = cells;
  const { pointers: aroundStarts, entries: around } = invert(cells, mesh.nodeCount);
  const isVertex = vertexFlags(mesh);
  const ofNode = new Int32Array(mesh.nodeCount).fill(-1);
  const reachedBy = new Int32Array(mesh.nodeCount).fill(-1);
  const countedBy = new Int32Array(mesh.cellCount).fill(-1);
  const shared = new Uint8Array(mesh.cellCount);
  const taken = new Uint8Array(mesh.cellCount);
  const joints: RigidBodies['joints'] = [];
  const pending = new Int32Array(mesh.cellCount);
  let body = 0;
  for (let seed = 0; seed < taken.length; seed++) {
    if (taken[seed] === 1) continue;
    taken[seed] = 1;
    pending[0] = seed;
    for (let top = 1; top > 0;) {
      const member = pending[--top];
      for (let k = cellStarts[member], end = cellStarts[member + 1]; k < end; k++) {
        const node = cellNodes[k];
        if (reachedBy[node] === body) continue;
        reachedBy[node] = body;
        if (ofNode[node] < 0) ofNode[node] = body;
        else joints.push({ node, body });
        if (isVertex[node] === 0) continue;
        for (let c = aroundStarts[node], last = aroundStarts[node + 1]; c < last; c++) {
          const cell = around[c];
          if (taken[cell] === 1) continue;
          shared[cell] = countedBy[cell] === body ? shared[cell] + 1 : 1;
          countedBy[cell] = body;
          if (shared[cell] < dimension) continue;
          taken[cell] = 1;
          pending[top++] = cell;
        }
      }
    }
    body++;
  }
  return { count: body, ofNode, joints };
}

function vertexFlags(mesh: Mesh): Uint8Array {
  const flags = new Uint8Array(mesh.nodeCount).fill(1);
  if (mesh.order === 1) return flags;
  for (const { type, connectivity } of mesh.blocks) {
    const { nodeCount, vertexCount } = referenceElement(type);
    for (let k = 0; k < connectivity.length; k++) if (k % nodeCount >= vertexCount) flags[connectivity[k]] = 0;
  }
  return flags;
}
