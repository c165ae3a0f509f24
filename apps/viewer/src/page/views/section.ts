import { type CellType, type Mesh, referenceElement } from '@mor/mesh';
import { TRIANGLES } from './surface.js';

/**
 * Where a plane meets the cells of a 3D mesh. Each cell gives a polygon, whose sides lie on the flat triangles of its
 * faces, so that the section closes the drawn surface.
 */
export interface Section {
  /** The cell of each polygon. */
  readonly cells: number[];
  /** The ends of a polygon's sides, two for each, are `starts[polygon]` to `starts[polygon + 1] - 1`. */
  readonly starts: number[];
  /** An end lies a share of the way from one node to another. */
  readonly from: number[];
  readonly to: number[];
  readonly shares: number[];
}

/** Cuts a mesh where the coordinate `axis` of its `nodes` is `level`. */
export function sectionOf({ blocks }: Mesh, nodes: Float64Array, axis: number, level: number): Section {
  const section: Section = { cells: [], starts: [0], from: [], to: [], shares: [] };
  const height = (node: number): number => nodes[3 * node + axis] - level;
  let cell = 0;
  for (const { type, connectivity } of blocks) {
    const { nodeCount } = referenceElement(type);
    const segments = segmentsOf(type);
    for (let at = 0; at < connectivity.length; at += nodeCount, cell++) {
      let above = 0;
      for (let a = 0; a < nodeCount; a++) if (height(connectivity[at + a]) > 0) above++;
      if (above === 0 || above === nodeCount) continue;
      // The plane crosses two sides of a triangle, or none.
      for (const [a, b] of segments) {
        const from = connectivity[at + a];
        const to = connectivity[at + b];
        if (height(from) > 0 === height(to) > 0) continue;
        section.from.push(from);
        section.to.push(to);
        section.shares.push(height(from) / (height(from) - height(to)));
      }
      section.cells.push(cell);
      section.starts.push(section.from.length);
    }
  }
  return section;
}

/** The vertices of a section are the ends of its sides, and then the centre of each polygon. */
export function vertexCount({ from, cells }: Section): number {
  return from.length + cells.length;
}

/** A fan of triangles around the centre of each polygon, and the cell of each triangle. */
export function fansOf({ cells, starts, from }: Section): { triangles: Uint32Array; cells: Int32Array } {
  const fans = { triangles: new Uint32Array((3 * from.length) / 2), cells: new Int32Array(from.length / 2) };
  cells.forEach((cell, polygon) => {
    for (let end = starts[polygon]; end < starts[polygon + 1]; end += 2) {
      fans.triangles.set([end, end + 1, from.length + polygon], (3 * end) / 2);
      fans.cells[end / 2] = cell;
    }
  });
  return fans;
}

/** Writes a nodal field at each vertex to `out[stride * vertex + offset]`. */
export function interpolateOn(
  { cells, starts, from, to, shares }: Section,
  valueAt: (node: number, cell: number) => number,
  out: Float32Array,
  stride = 1,
  offset = 0,
): void {
  cells.forEach((cell, polygon) => {
    let sum = 0;
    for (let end = starts[polygon]; end < starts[polygon + 1]; end++) {
      const value = (1 - shares[end]) * valueAt(from[end], cell) + shares[end] * valueAt(to[end], cell);
      out[stride * end + offset] = value;
      sum += value;
    }
    out[stride * (from.length + polygon) + offset] = sum / (starts[polygon + 1] - starts[polygon]);
  });
}

/** The sides of the triangles on the faces of a cell, triangle after triangle. */
function segmentsOf(type: CellType): [number, number][] {
  const { faces, faceTypes } = referenceElement(type);
  const corners = faces.flatMap((face, f) => TRIANGLES[faceTypes[f]]!.map((a) => face[a]));
  return corners.map((a, i) => [a, corners[i % 3 === 2 ? i - 2 : i + 1]]);
}
