import { type Mesh, PointLocator, referenceElement } from '@mor/mesh';

/** The vertices of a mesh near a point. */
export interface Surroundings {
  /** Those of the cell that holds it. */
  readonly cell: readonly number[];
  /** Those of all cells at the nearest of them, the nearest first. */
  readonly patch: readonly number[];
}

/** Finds the surroundings of points that outputs have found in a mesh, or just outside its curved boundary. */
export function surroundingsIn(mesh: Mesh): (point: readonly number[]) => Surroundings {
  let locator: PointLocator | undefined;
  return (point) => {
    const { nodes } = (locator ??= new PointLocator(mesh)).locateNear(point)!;
    const byDistance = (a: number, b: number): number =>
      distance(positionOf(mesh, a), point) - distance(positionOf(mesh, b), point);
    const { type } = mesh.blocks.find((block) => referenceElement(block.type).nodeCount === nodes.length)!;
    const cell = [...nodes.subarray(0, referenceElement(type).vertexCount)].sort(byDistance);
    return { cell, patch: verticesAround(mesh, cell[0]).sort(byDistance) };
  };
}

/** The vertices of all cells that have a node. */
export function verticesAround({ blocks }: Mesh, node: number): number[] {
  const vertices = new Set<number>();
  for (const { type, connectivity } of blocks) {
    const { nodeCount, vertexCount } = referenceElement(type);
    for (let at = connectivity.indexOf(node); at >= 0; at = connectivity.indexOf(node, at + 1)) {
      for (let a = 0; a < vertexCount; a++) vertices.add(connectivity[at - (at % nodeCount) + a]);
    }
  }
  return [...vertices];
}

export function positionOf({ nodes, dimension }: Mesh, node: number): number[] {
  return [...nodes.subarray(node * dimension, (node + 1) * dimension)];
}

export function distance(a: readonly number[], b: readonly number[]): number {
  return Math.hypot(...a.map((x, k) => x - b[k]));
}
