import { type Mesh, referenceElement } from '@mor/mesh';

/** For each face, the translation that brings its outside cell next to it: zero, unless the face is a seam. */
export function periodicShifts(mesh: Mesh, centres: Float64Array, normals: Float64Array): Float64Array {
  const { dimension: d, periodic } = mesh;
  const shifts = new Float64Array(normals.length);
  if (!periodic) return shifts;
  const isGlued = new Uint8Array(mesh.nodeCount);
  periodic.forEach((twin, node) => twin !== node && (isGlued[node] = isGlued[twin] = 1));
  const gluedKey = (vertices: Int32Array): string =>
    vertices
      .map((node) => periodic[node])
      .sort()
      .join();

  const { blocks, outside } = mesh.faces();
  let face = 0;
  for (const { type, connectivity } of blocks) {
    const { nodeCount, vertexCount } = referenceElement(type);
    for (let first = 0; first < connectivity.length; first += nodeCount, face++) {
      if (outside[face] < 0 || !isGlued[connectivity[first]]) continue;
      const vertices = connectivity.subarray(first, first + vertexCount);
      const here = meanPoint(mesh, vertices);
      // In a grid one or two cells wide several sides have the same glued nodes. The twin is the one that faces us.
      let best = -Infinity;
      for (const side of sidesOf(mesh, outside[face])) {
        if (gluedKey(side) !== gluedKey(vertices)) continue;
        const there = meanPoint(mesh, side);
        const inward = there.map((x, k) => centres[outside[face] * d + k] - x);
        const cosine = inward.reduce((sum, x, k) => sum + x * normals[face * d + k], 0) / Math.hypot(...inward);
        if (cosine <= best) continue;
        best = cosine;
        for (let k = 0; k < d; k++) shifts[face * d + k] = here[k] - there[k];
      }
    }
  }
  return shifts;
}

/** The vertices of each face of a cell. */
function sidesOf(mesh: Mesh, cell: number): Int32Array[] {
  let local = cell;
  for (const { type, connectivity } of mesh.blocks) {
    const { nodeCount, faces, faceTypes } = referenceElement(type);
    if (local * nodeCount < connectivity.length) {
      return faces.map((face, f) =>
        Int32Array.from(
          face.slice(0, referenceElement(faceTypes[f]).vertexCount),
          (a) => connectivity[local * nodeCount + a],
        ),
      );
    }
    local -= connectivity.length / nodeCount;
  }
  return [];
}

function meanPoint({ dimension, nodes }: Mesh, vertices: Int32Array): number[] {
  return Array.from(
    { length: dimension },
    (_, k) => vertices.reduce((sum, node) => sum + nodes[node * dimension + k], 0) / vertices.length,
  );
}
