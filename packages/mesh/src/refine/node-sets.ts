import { blockSize, type CellBlock } from '../blocks.js';
import { cellKind } from '../cells/kinds.js';
import type { MeshGroup } from '../groups.js';
import type { Mesh } from '../mesh.js';

/**
 * A node set of `mesh` on `raised`, the same cells at a higher order. It gains the new nodes of every edge, face and cell
 * that it had whole, so that it still holds them. A lone node that the new cells lack passes to the nearest one.
 */
export function raiseNodeSet(mesh: Mesh, group: MeshGroup, raised: readonly CellBlock[]): CellBlock[] {
  const isMember = new Uint8Array(mesh.nodeCount);
  for (const node of mesh.groupNodes(group)) isMember[node] = 1;
  const isCarried = new Uint8Array(mesh.nodeCount);
  const nearest = new Map<number, number>();
  const members = new Set<number>();
  mesh.blocks.forEach((block, b) => {
    const { nodes: old, shapes } = cellKind(block.type);
    const weights = cellKind(raised[b].type).nodes.map((xi) => {
      const values = new Float64Array(old.length);
      shapes.shape(xi, values);
      return values;
    });
    const sources = weights.map((values) => [...values.keys()].filter((a) => Math.abs(values[a]) > 1e-9));
    const heirs = old.map((_, a) => weights.reduce((best, w, q) => (w[a] > weights[best][a] ? q : best), 0));
    for (let cell = 0, count = blockSize(block); cell < count; cell++) {
      const nodes = block.connectivity.subarray(cell * old.length, (cell + 1) * old.length);
      if (!nodes.some((node) => isMember[node])) continue;
      const target = (q: number): number => raised[b].connectivity[cell * weights.length + q];
      sources.forEach((from, q) => {
        if (!from.every((a) => isMember[nodes[a]])) return;
        members.add(target(q));
        for (const a of from) isCarried[nodes[a]] = 1;
      });
      nodes.forEach((node, a) => isMember[node] && !isCarried[node] && nearest.set(node, target(heirs[a])));
    }
  });
  for (const [node, heir] of nearest) if (!isCarried[node]) members.add(heir);
  return [{ type: 'point', connectivity: Int32Array.from(members).sort() }];
}

/** A node set after refinement. `sources` has, for each node that was added, the old nodes that it lies between. */
export function refineNodeSet(mesh: Mesh, group: MeshGroup, sources: readonly Iterable<number>[]): MeshGroup {
  const members = new Set(mesh.groupNodes(group));
  sources.forEach((old, i) => [...old].every((node) => members.has(node)) && members.add(mesh.nodeCount + i));
  return { ...group, blocks: [{ type: 'point', connectivity: Int32Array.from(members) }] };
}
