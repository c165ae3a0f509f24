import Delaunator from 'delaunator';

/** A piece of the polygon's edge number `edge`, between two points, with the domain on its left. */
export interface Segment {
  readonly from: number;
  readonly to: number;
  readonly edge: number;
}

/** A circle by its centre and the square of its radius. */
export interface Circle {
  readonly x: number;
  readonly y: number;
  readonly squaredRadius: number;
}

/** The half-edge after `half` in its triangle. */
export function next(half: number): number {
  return half % 3 === 2 ? half - 2 : half + 1;
}

/**
 * The Delaunay triangulation of some points, and where the boundary segments lie in it.
 * Half-edge h belongs to triangle ⌊h / 3⌋ and starts at point `vertices[h]`. Triangles run anticlockwise.
 */
export class Triangulation {
  readonly vertices: Uint32Array;
  private readonly twins: Int32Array;
  /** The segment that a half-edge lies on, or -1. */
  private readonly segmentOfHalf: Int32Array;
  /** The half-edge that a segment lies on, or -1 if the triangulation crosses it. */
  private readonly halfOfSegment: Int32Array;

  constructor(
    private readonly points: readonly number[],
    segments: readonly Segment[],
  ) {
    // Delaunator's y axis points down.
    const delaunay = new Delaunator(Float64Array.from(points).map((value, i) => (i % 2 ? -value : value)));
    this.vertices = delaunay.triangles;
    this.twins = delaunay.halfedges;

    const leaving = new Int32Array(points.length / 2).fill(-1);
    segments.forEach(({ from }, segment) => (leaving[from] = segment));
    this.segmentOfHalf = new Int32Array(this.vertices.length).fill(-1);
    this.halfOfSegment = new Int32Array(segments.length).fill(-1);
    for (let half = 0; half < this.vertices.length; half++) {
      const segment = leaving[this.vertices[half]];
      if (segment < 0 || segments[segment].to !== this.vertices[next(half)]) continue;
      this.segmentOfHalf[half] = segment;
      this.halfOfSegment[segment] = half;
    }
  }

  /** The segments that are not edges, or that the vertex facing them sees under an obtuse angle. */
  encroachedSegments(): Set<number> {
    const encroached = new Set<number>();
    this.halfOfSegment.forEach((half, segment) => {
      if (half < 0) return void encroached.add(segment);
      const apex = this.vertices[next(next(half))];
      if (this.encroaches(this.points[2 * apex], this.points[2 * apex + 1], half)) encroached.add(segment);
    });
    return encroached;
  }

  /** The triangles of the domain. Every segment must be an edge. */
  innerTriangles(): number[] {
    const found: number[] = [];
    const seen = new Uint8Array(this.vertices.length / 3);
    const enter = (half: number): void => {
      const triangle = Math.floor(half / 3);
      if (!seen[triangle]) found.push(triangle);
      seen[triangle] = 1;
    };
    this.halfOfSegment.forEach(enter);
    for (const triangle of found) {
      for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
        if (this.segmentOfHalf[half] < 0) enter(this.twins[half]);
      }
    }
    return found;
  }

  /** The inner triangles that a new point in the circumcircle of `start` would replace, and the segments it encroaches. */
  cavity(start: number, { x, y }: Circle): { triangles: Set<number>; encroached: number[] } {
    const triangles = new Set([start]);
    const encroached: number[] = [];
    for (const triangle of triangles) {
      for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
        if (this.segmentOfHalf[half] >= 0) {
          if (this.encroaches(x, y, half)) encroached.push(this.segmentOfHalf[half]);
          continue;
        }
        const neighbour = Math.floor(this.twins[half] / 3);
        const circle = this.circumcircle(neighbour);
        if ((x - circle.x) ** 2 + (y - circle.y) ** 2 < circle.squaredRadius) triangles.add(neighbour);
      }
    }
    return { triangles, encroached };
  }

  circumcircle(triangle: number): Circle {
    const { points, vertices } = this;
    const [a, b, c] = [2 * vertices[3 * triangle], 2 * vertices[3 * triangle + 1], 2 * vertices[3 * triangle + 2]];
    const [bx, by] = [points[b] - points[a], points[b + 1] - points[a + 1]];
    const [cx, cy] = [points[c] - points[a], points[c + 1] - points[a + 1]];
    const [bb, cc, scale] = [bx * bx + by * by, cx * cx + cy * cy, 0.5 / (bx * cy - by * cx)];
    const [x, y] = [(cy * bb - by * cc) * scale, (bx * cc - cx * bb) * scale];
    return { x: points[a] + x, y: points[a + 1] + y, squaredRadius: x * x + y * y };
  }

  /** Whether (x, y) is inside the circle that has the half-edge as its diameter, or on its right. */
  private encroaches(x: number, y: number, half: number): boolean {
    const [a, b] = [2 * this.vertices[half], 2 * this.vertices[next(half)]];
    const [ax, ay] = [this.points[a] - x, this.points[a + 1] - y];
    const [bx, by] = [this.points[b] - x, this.points[b + 1] - y];
    return ax * bx + ay * by < 0 || ax * by - ay * bx < 0;
  }
}
