import type { Mesh } from '@mor/mesh';
import { Curve } from './curve.js';
import { entitiesOf, pointTags } from './entities.js';
import { Extension } from './extension.js';
import { projectOnto } from './surface.js';

/**
 * Carries the nodes of a mesh to another shape of its geometry. A point keeps its tag, and a node on a curve its share
 * of the arc length. A node on a surface is carried along and projected back. The others follow.
 */
export class MeshMotion {
  private readonly points: Map<number, number>;
  private readonly curves: { tag: number; start: number | undefined; shares: [node: number, share: number][] }[] = [];
  private readonly surfaces: { tag: number; extension: Extension }[] = [];
  private readonly body: Extension;

  /** `reference` has the groups of its entities. */
  constructor(private readonly reference: Mesh) {
    const points = (this.points = pointTags(reference));
    const isPlaced = new Uint8Array(reference.nodeCount);
    for (const node of points.keys()) isPlaced[node] = 1;
    for (const [tag, group] of entitiesOf(reference, 1)) {
      const curve = new Curve(reference, group, points);
      const shares = [...curve.shares()].filter(([node]) => !isPlaced[node]);
      for (const [node] of shares) isPlaced[node] = 1;
      this.curves.push({ tag, start: points.get(curve.start), shares });
    }
    for (const [tag, { blocks }] of entitiesOf(reference, 2)) {
      const extension = new Extension(reference, blocks, isPlaced);
      for (const node of extension.free) isPlaced[node] = 1;
      this.surfaces.push({ tag, extension });
    }
    this.body = new Extension(reference, reference.blocks, isPlaced);
  }

  /** The nodes on the geometry that `guide` is any mesh of. It must have the same entities. */
  nodesOn(guide: Mesh): Float64Array {
    const { dimension: d } = this.reference;
    const moved = this.reference.nodes.slice();
    const [points, curves, surfaces] = [0, 1, 2].map((dimension) => entitiesOf(guide, dimension));
    for (const [node, tag] of this.points) {
      const [target] = points.get(tag)!.blocks[0].connectivity;
      moved.set(guide.nodes.subarray(target * d, (target + 1) * d), node * d);
    }
    const tags = pointTags(guide);
    for (const { tag, start, shares } of this.curves) {
      const curve = new Curve(guide, curves.get(tag)!, tags);
      const isReversed = tags.get(curve.start) !== start;
      for (const [node, share] of shares) moved.set(curve.pointAt(isReversed ? 1 - share : share), node * d);
    }
    for (const { tag, extension } of this.surfaces) {
      extension.apply(moved);
      projectOnto(guide, surfaces.get(tag)!, moved, extension.free);
    }
    this.body.apply(moved);
    return moved;
  }
}
