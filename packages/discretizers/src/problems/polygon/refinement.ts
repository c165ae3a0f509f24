import { ComputationError, InputError } from '@mor/core';
import { interiorLattice } from './lattice.js';
import { type Point, type PolygonEdge, polygonEdges, type Ring, signedArea } from './rings.js';
import { type Circle, next, type Segment, Triangulation } from './triangulation.js';

/** No angle is smaller than this, except next to a corner of the polygon that is sharper than 60°. */
const MIN_ANGLE = (25 * Math.PI) / 180;
/** The first points are this many diameters apart, so that mending the rim does not spread inwards. */
const SPACING = 0.85;
const MAX_ROUNDS = 400;
/** The most triangles that a polygon is cut into. */
const MAX_TRIANGLES = 10_000_000;

/** Nodes (x, y, x, y, …), anticlockwise triangles, and the boundary in pieces. */
export interface PolygonMesh {
  readonly nodes: Float64Array;
  readonly triangles: Int32Array;
  readonly segments: readonly Segment[];
}

/**
 * Cuts a polygon into triangles with no side longer than `diameter`, by Ruppert's Delaunay refinement.
 * Each round adds many points that do not interfere with each other, then triangulates afresh.
 */
export function triangulatePolygon(rings: readonly Ring[], width: number, diameter: number): PolygonMesh {
  const area = rings.reduce((sum, ring, i) => sum + (i === 0 ? 1 : -1) * Math.abs(signedArea(ring)), 0);
  checkCellCount(area / ((Math.sqrt(3) / 4) * (SPACING * diameter) ** 2) + width / diameter);
  // Delaunator merges points by an absolute tolerance. Scaling by a power of two is exact.
  const unit = 2 ** Math.round(Math.log2(width));
  const corners = rings.flat().map(([x, y]): Point => [x / unit, y / unit]);
  const mesh = new Refinement(corners, polygonEdges(rings), diameter / unit).run();
  return { ...mesh, nodes: mesh.nodes.map((value) => value * unit) };
}

/** Refuses a mesh that would fill the memory, before it is made. */
function checkCellCount(count: number): void {
  if (count <= MAX_TRIANGLES) return;
  throw new InputError(
    `The polygon would need about ${count.toPrecision(2)} triangles, and the limit is ${MAX_TRIANGLES}. ` +
      'Choose a larger diameter, check the units, and widen any very narrow part.',
  );
}

class Refinement {
  /** The corners come first, under their own numbers. */
  private points: number[];
  private readonly segments: Segment[] = [];
  /** The edge of the polygon that a point lies within. */
  private readonly edgeOfPoint = new Map<number, number>();

  constructor(
    private readonly corners: readonly Point[],
    private readonly edges: readonly PolygonEdge[],
    private readonly diameter: number,
  ) {
    this.points = corners.flat();
    edges.forEach(({ from, to }, edge) => {
      const pieces = Math.max(1, Math.ceil(this.distance(from, to) / (SPACING * diameter)));
      let start = from;
      for (let i = 1; i <= pieces; i++) {
        const end = i === pieces ? to : this.addOnEdge(edge, from, to, i / pieces);
        this.segments.push({ from: start, to: end, edge });
        start = end;
      }
    });
    // A far frame keeps the boundary off the convex hull, where rounding would leave slivers.
    const [x, y] = corners[0];
    const frame = [x - 4, y - 4, x + 4, y - 4, x + 4, y + 4, x - 4, y + 4];
    this.points = this.points.concat(frame, interiorLattice(corners, edges, SPACING * diameter));
  }

  run(): PolygonMesh {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const before = this.points.length;
      checkCellCount(before);
      const triangulation = new Triangulation(this.points, this.segments);
      const encroached = triangulation.encroachedSegments();
      if (encroached.size === 0) {
        const inner = triangulation.innerTriangles();
        this.mendTriangles(triangulation, inner, encroached);
        if (encroached.size === 0 && this.points.length === before) return this.result(triangulation, inner);
      }
      for (const segment of encroached) this.split(segment);
    }
    throw new ComputationError(
      'The polygon could not be triangulated: some of its edges or corners nearly coincide. Merge or separate them.',
    );
  }

  /** Adds the circumcentres of bad triangles, or instead adds to `encroached` the segments that they would crowd. */
  private mendTriangles(triangulation: Triangulation, inner: readonly number[], encroached: Set<number>): void {
    const bad: { triangle: number; circle: Circle }[] = [];
    for (const triangle of inner) {
      const circle = triangulation.circumcircle(triangle);
      if (this.isBad(triangulation.vertices, triangle, circle)) bad.push({ triangle, circle });
    }
    bad.sort((a, b) => b.circle.squaredRadius - a.circle.squaredRadius);
    const replaced = new Uint8Array(triangulation.vertices.length / 3);
    for (const { triangle, circle } of bad) {
      if (replaced[triangle]) continue;
      const cavity = triangulation.cavity(triangle, circle);
      if ([...cavity.triangles].some((other) => replaced[other])) continue;
      for (const other of cavity.triangles) replaced[other] = 1;
      for (const segment of cavity.encroached) encroached.add(segment);
      if (cavity.encroached.length === 0) this.points.push(circle.x, circle.y);
    }
  }

  private isBad(vertices: Uint32Array, triangle: number, circle: Circle): boolean {
    let [shortest, least] = [-1, Infinity];
    for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
      const length = this.distance(vertices[half], vertices[next(half)]);
      if (length > this.diameter) return true;
      if (length < least) [shortest, least] = [half, length];
    }
    const thin = least < 2 * Math.sin(MIN_ANGLE) * Math.sqrt(circle.squaredRadius);
    return thin && !this.spansSharpCorner(vertices[shortest], vertices[next(shortest)]);
  }

  /** A triangle across a sharp corner cannot be improved: each try would make a smaller one like it. */
  private spansSharpCorner(p: number, q: number): boolean {
    const [i, j] = [this.edgeOfPoint.get(p), this.edgeOfPoint.get(q)];
    if (i === undefined || j === undefined) return false;
    const [first, second] = [this.edges[i], this.edges[j]];
    if (first.to !== second.from && first.from !== second.to) return false;
    const corner = first.to === second.from ? first.to : first.from;
    const radius = this.distance(corner, p);
    return Math.abs(this.distance(corner, q) - radius) < 1e-3 * radius && this.distance(p, q) < 1.001 * radius;
  }

  private split(index: number): void {
    const { from, to, edge } = this.segments[index];
    const [startsAtCorner, endsAtCorner] = [from < this.corners.length, to < this.corners.length];
    let fraction = 0.5;
    if (startsAtCorner !== endsAtCorner) {
      // Cutting both edges of a corner at the same distances stops them from splitting each other for ever.
      const length = this.distance(from, to);
      const shell = 2 ** Math.round(Math.log2(length / 2)) / length;
      fraction = startsAtCorner ? shell : 1 - shell;
    }
    const middle = this.addOnEdge(edge, from, to, fraction);
    this.segments[index] = { from, to: middle, edge };
    this.segments.push({ from: middle, to, edge });
  }

  private addOnEdge(edge: number, from: number, to: number, fraction: number): number {
    const { points } = this;
    const index = points.length / 2;
    for (let k = 0; k < 2; k++)
      points.push(points[2 * from + k] + fraction * (points[2 * to + k] - points[2 * from + k]));
    this.edgeOfPoint.set(index, edge);
    return index;
  }

  private distance(p: number, q: number): number {
    const { points } = this;
    return Math.sqrt((points[2 * p] - points[2 * q]) ** 2 + (points[2 * p + 1] - points[2 * q + 1]) ** 2);
  }

  /** Drops the frame, and numbers the nodes as the triangles meet them, which keeps neighbours close in memory. */
  private result({ vertices }: Triangulation, inner: number[]): PolygonMesh {
    const number = new Int32Array(this.points.length / 2).fill(-1);
    const nodes: number[] = [];
    const triangles = new Int32Array(3 * inner.length);
    Int32Array.from(inner)
      .sort()
      .forEach((triangle, cell) => {
        for (let k = 0; k < 3; k++) {
          const point = vertices[3 * triangle + k];
          if (number[point] < 0) number[point] = nodes.push(this.points[2 * point], this.points[2 * point + 1]) / 2 - 1;
          triangles[3 * cell + k] = number[point];
        }
      });
    const segments = this.segments.map(({ from, to, edge }) => ({ from: number[from], to: number[to], edge }));
    return { nodes: Float64Array.from(nodes), triangles, segments };
  }
}
