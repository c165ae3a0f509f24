import { cellKind, type CellType } from '../cells/kinds.js';
import { CellValues } from '../elements/cell-values.js';
import type { Mesh } from '../mesh.js';
import { ruleAt } from './tangles.js';

/** The cells around a vertex in 2D, or around an edge in 3D. */
export interface Wedge {
  /** The vertex, or the ends of the edge. */
  readonly vertices: readonly number[];
  /** By label, the angle that its cells fill, between the tangents of curved ones. */
  readonly angles: Map<number, number>;
  /** The faces on the boundary that meet there. Inside the body there are none. */
  readonly sides: WedgeSide[];
}

/** A boundary face, with its outward unit normal at the wedge. */
export interface WedgeSide {
  readonly nodes: readonly number[];
  readonly normal: readonly number[];
}

/** The wedges at some vertices, or at the edges that end in them. `labels` sorts the cells, as by material. */
export function wedgesAt(mesh: Mesh, isWanted: Uint8Array, labels: ArrayLike<number>): Wedge[] {
  const { dimension: d } = mesh;
  const wedges = new Map<string, Wedge>();
  const table = mesh.faceTable();
  let first = 0;
  for (const block of mesh.blocks) {
    const { faces } = cellKind(block.type);
    const ridges = ridgesOf(block.type);
    const values = new CellValues(mesh, block, ruleAt(ridges.map(({ centre }) => centre)));
    const n = values.nodeCount;
    for (let cell = 0; cell < values.cellCount; cell++) {
      const nodes = block.connectivity.subarray(cell * n, (cell + 1) * n);
      if (!nodes.some((node) => isWanted[node])) continue;
      values.reinit(cell);
      ridges.forEach((ridge, q) => {
        const vertices = ridge.vertices.map((a) => nodes[a]).sort((a, b) => a - b);
        if (!vertices.some((node) => isWanted[node])) return;
        const wedge: Wedge = wedges.get(vertices.join()) ?? { vertices, angles: new Map(), sides: [] };
        wedges.set(vertices.join(), wedge);
        const [one, other] = ridge.faces.map(({ face, level }) => {
          const slope = Array.from({ length: d }, (_, k) =>
            level.reduce((sum, value, a) => sum + value * values.gradient[(q * n + a) * d + k], 0),
          );
          const normal = slope.map((x) => x / Math.hypot(...slope));
          const connectivity = Int32Array.from(faces[face].nodes, (a) => nodes[a]);
          const [number] = table.find({ type: faces[face].type, connectivity });
          if (table.faces.outside[number] < 0) wedge.sides.push({ nodes: [...connectivity], normal });
          return normal;
        });
        const cosine = -one.reduce((sum, x, k) => sum + x * other[k], 0);
        const label = labels[first + cell];
        wedge.angles.set(label, (wedge.angles.get(label) ?? 0) + Math.acos(Math.max(-1, Math.min(1, cosine))));
      });
    }
    first += values.cellCount;
  }
  return [...wedges.values()];
}

/** Where two faces of a cell meet. `level` is a function, by node, that is 1 on the face and less inside. */
interface Ridge {
  readonly vertices: readonly number[];
  readonly centre: readonly number[];
  readonly faces: readonly { readonly face: number; readonly level: readonly number[] }[];
}

function ridgesOf(type: CellType): Ridge[] {
  const { polytope, nodes } = cellKind(type);
  const dimension = nodes[0].length;
  const weights = new Float64Array(polytope.vertices.length);
  const levelOf = (face: readonly number[]): number[] =>
    nodes.map((xi) => {
      polytope.linear.shape(xi, weights);
      return face.reduce((sum, a) => sum + weights[a], 0);
    });
  const all = dimension === 3 ? polytope.edges : dimension === 2 ? polytope.vertices.map((_, a) => [a]) : [];
  return all.map((vertices: readonly number[]) => ({
    vertices,
    centre: nodes[0].map((_, k) => vertices.reduce((sum, a) => sum + nodes[a][k], 0) / vertices.length),
    faces: polytope.faces.flatMap((corners, face) =>
      vertices.every((a) => corners.includes(a)) ? { face, level: levelOf(corners) } : [],
    ),
  }));
}
