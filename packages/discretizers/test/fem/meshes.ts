import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { boxMesh, CellValues, intervalMesh, Mesh, raiseOrder, rectangleMesh, referenceElement } from '@mor/mesh';
import { loadMesh } from '@mor/mesh/node';

// prettier-ignore
export const UNIT_SQUARE = [[0, 0], [1, 1]] as const;
// prettier-ignore
export const UNIT_CUBE = [[0, 0, 0], [1, 1, 1]] as const;
export const ELEMENTS = ['line2', 'line3', 'tri3', 'tri6', 'quad4', 'quad8', 'quad9', 'tet4', 'tet10'] as const;

/** The coordinates of each node. */
export function pointsOf({ nodes, nodeCount, dimension }) {
  return Array.from({ length: nodeCount }, (_, i) => [...nodes.subarray(i * dimension, (i + 1) * dimension)]);
}

/** The node at a point. */
export function nodeAt(mesh, point) {
  const node = pointsOf(mesh).findIndex((x) => x.every((value, k) => Math.abs(value - point[k]) < 1e-9));
  if (node < 0) throw new Error(`No node at ${point}`);
  return node;
}

export function mapNodes(mesh, map) {
  return mesh.withNodes(Float64Array.from(pointsOf(mesh).flatMap(map)));
}

/** The mesh with its whole boundary as the group `rim`. */
export function withRim(mesh) {
  const rim = { dimension: mesh.dimension - 1, tag: 99, name: 'rim', blocks: mesh.boundary() };
  return new Mesh({ ...mesh, groups: [...mesh.groups, rim] });
}

/** The mesh with groups of cells, each chosen by a test of the centroid. */
export function withCellGroups(mesh, tests) {
  const centroids = pointsOf({ nodes: mesh.centroids(), nodeCount: mesh.cellCount, dimension: mesh.dimension });
  const groups = Object.entries(tests).map(([name, test]: [string, (x: number[]) => boolean], i) => {
    const cells = Int32Array.from(centroids.keys()).filter((cell) => test(centroids[cell]));
    return { dimension: mesh.dimension, tag: 50 + i, name, blocks: [], cells };
  });
  return new Mesh({ ...mesh, groups: [...mesh.groups, ...groups] });
}

/** The unit interval, square or cube with its inner nodes displaced, so that cells of order 2 are curved. */
export function distortedMesh(type, n = 3) {
  const { dimension, order } = referenceElement(type === 'mixed' ? 'quad4' : type);
  const gridType = type.startsWith('tri') ? 'tria' : 'rect';
  let mesh = [
    () => intervalMesh([0, 1], n),
    () => rectangleMesh(UNIT_SQUARE, [n, n], { gridType }),
    () => boxMesh(UNIT_CUBE, [n, n, n]),
  ][dimension - 1]();
  if (order === 2) mesh = raiseOrder(mesh);
  if (type === 'quad8') mesh = withoutCentres(mesh);
  if (type === 'mixed') {
    const { connectivity: quads } = mesh.blocks[0];
    const triangles = [0, 1, 2, 0, 3, 2, 4, 5, 6, 4, 6, 7].map((k) => quads[k]);
    const blocks = [
      { type: 'tri3', connectivity: Int32Array.from(triangles) },
      { type: 'quad4', connectivity: quads.slice(8) },
    ] as const;
    mesh = new Mesh({ ...mesh, blocks });
  }
  const bump = (x) => x.reduce((product, value) => product * 4 * value * (1 - value), 0.06);
  return withRim(mapNodes(mesh, (x) => x.map((value, k) => value + bump(x) * Math.cos(3 * x[0] + 2 * k))));
}

function withoutCentres(mesh) {
  const { connectivity } = mesh.blocks[0];
  const kept = connectivity.filter((_, i) => i % 9 < 8);
  const nodes = [...new Set<number>(kept)];
  const renumber = (old) => old.map((node) => nodes.indexOf(node));
  const points = pointsOf(mesh);
  return new Mesh({
    dimension: 2,
    nodes: Float64Array.from(nodes.flatMap((node) => points[node])),
    blocks: [{ type: 'quad8', connectivity: renumber(kept) }],
    groups: mesh.groups.map((group) => ({
      ...group,
      blocks: group.blocks.map((block) => ({ ...block, connectivity: renumber(block.connectivity) })),
    })),
  });
}

/** Meshes the text of a geometry with Gmsh. */
export async function gmsh(geometry, options) {
  const folder = mkdtempSync(join(tmpdir(), 'mor-fem-'));
  try {
    writeFileSync(join(folder, 'body.geo'), geometry);
    return await loadMesh(join(folder, 'body.geo'), options);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The errors of nodal values `u` in the L2 norm and the H1 seminorm. `exact` and `gradient` return flat arrays. */
export function errorNorms(mesh, u, exact, gradient) {
  const d = mesh.dimension;
  const components = u.length / mesh.nodeCount;
  let [l2, h1] = [0, 0];
  for (const block of mesh.blocks) {
    const values = new CellValues(mesh, block, referenceElement(block.type).quadrature(5 + (d < 3 ? 1 : 0)));
    const n = values.nodeCount;
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      for (let q = 0; q < values.pointCount; q++) {
        const x = values.points.subarray(q * d, (q + 1) * d);
        const [error, slope] = [exact(x), gradient(x)];
        for (let a = 0; a < n; a++) {
          for (let i = 0; i < components; i++) {
            const value = u[block.connectivity[cell * n + a] * components + i];
            error[i] -= value * values.shape[q * n + a];
            for (let k = 0; k < d; k++) slope[i * d + k] -= value * values.gradient[(q * n + a) * d + k];
          }
        }
        for (const value of error) l2 += values.weights[q] * value * value;
        for (const value of slope) h1 += values.weights[q] * value * value;
      }
    }
  }
  return { l2: Math.sqrt(l2), h1: Math.sqrt(h1) };
}

/** The largest difference, relative to the largest expected value. */
export function relativeError(found, expected) {
  if (found.length !== expected.length) return Infinity;
  let [error, size] = [0, 0];
  for (let i = 0; i < found.length; i++) {
    error = Math.max(error, Math.abs(found[i] - expected[i]));
    size = Math.max(size, Math.abs(expected[i]));
  }
  return error / size;
}
