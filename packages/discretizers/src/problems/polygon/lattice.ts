import type { Point, PolygonEdge } from './rings.js';

/** Lattice points nearer to the boundary than this many spacings would make thin triangles. */
const CLEARANCE = 0.6;

/** The points (x, y, x, y, …) of a lattice of equilateral triangles that lie well inside a polygon. */
export function interiorLattice(corners: readonly Point[], edges: readonly PolygonEdge[], spacing: number): number[] {
  const rowHeight = (spacing * Math.sqrt(3)) / 2;
  const clearance = CLEARANCE * spacing;
  const [left, bottom] = [0, 1].map((axis) => corners.reduce((low, point) => Math.min(low, point[axis]), Infinity));

  const edgesNearRow: [Point, Point][][] = [];
  for (const { from, to } of edges) {
    const [a, b] = [corners[from], corners[to]];
    const first = Math.max(0, Math.ceil((Math.min(a[1], b[1]) - clearance - bottom) / rowHeight));
    const last = Math.floor((Math.max(a[1], b[1]) + clearance - bottom) / rowHeight);
    for (let row = first; row <= last; row++) (edgesNearRow[row] ??= []).push([a, b]);
  }

  const points: number[] = [];
  edgesNearRow.forEach((near, row) => {
    const y = bottom + row * rowHeight;
    const origin = left + (row % 2) * (spacing / 2);
    const crossings = near
      .filter(([a, b]) => a[1] > y !== b[1] > y)
      .map(([a, b]) => a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]))
      .sort((p, q) => p - q);
    // The row is inside between the first crossing and the second, the third and the fourth, and so on.
    for (let k = 0; k < crossings.length; k += 2) {
      for (let i = Math.ceil((crossings[k] - origin) / spacing); origin + i * spacing < crossings[k + 1]; i++) {
        const x = origin + i * spacing;
        if (near.every(([a, b]) => squaredDistance(x, y, a, b) >= clearance ** 2)) points.push(x, y);
      }
    }
  });
  return points;
}

/** From (x, y) to the segment ab. */
function squaredDistance(x: number, y: number, a: Point, b: Point): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const t = Math.max(0, Math.min(1, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy)));
  return (a[0] + t * dx - x) ** 2 + (a[1] + t * dy - y) ** 2;
}
