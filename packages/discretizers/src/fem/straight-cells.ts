import { type CellBlock, type Mesh, referenceElement } from '@mor/mesh';

/** A node within this share of its cell's size from where the vertices put it lies there, but for rounding. */
const STRAIGHT = 1e-12;

/** 1 for each simplex of a block that is the linear image of its reference cell. */
export function straightCells({ dimension, nodes }: Mesh, { type, connectivity }: CellBlock): Uint8Array {
  const element = referenceElement(type);
  const { nodeCount, vertexCount, dimension: d } = element;
  // A line spans [-1, 1], and the other simplices [0, 1].
  const shares = d === 1 ? element.nodes.map((xi) => (xi + 1) / 2) : element.nodes;
  const straight = new Uint8Array(connectivity.length / nodeCount);
  for (let cell = 0, first = 0; cell < straight.length; cell++, first += nodeCount) {
    let size = 0;
    let deviation = 0;
    for (let k = 0; k < dimension; k++) {
      const origin = nodes[connectivity[first] * dimension + k];
      for (let a = 1; a < nodeCount; a++) {
        let offset = nodes[connectivity[first + a] * dimension + k] - origin;
        size = Math.max(size, Math.abs(offset));
        if (a < vertexCount) continue;
        for (let v = 0; v < d; v++)
          offset -= shares[a * d + v] * (nodes[connectivity[first + v + 1] * dimension + k] - origin);
        deviation = Math.max(deviation, Math.abs(offset));
      }
    }
    straight[cell] = Number(deviation <= STRAIGHT * size);
  }
  return straight;
}
