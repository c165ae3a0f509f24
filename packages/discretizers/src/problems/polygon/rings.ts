import { InputError } from '@mor/core';
import { isPair } from '../checks.js';

export type Point = readonly [number, number];
/** The corners of a closed line, each once. */
export type Ring = readonly Point[];

/** The most corners of a polygon with its holes. */
export const MAX_CORNERS = 20_000;

/** An edge between two of the corners of all rings, directed so that the domain is on its left. */
export interface PolygonEdge {
  readonly from: number;
  readonly to: number;
}

/** The edges of an outline and its holes, numbered as the corners that they follow. */
export function polygonEdges(rings: readonly Ring[]): PolygonEdge[] {
  let first = 0;
  return rings.flatMap((ring, index) => {
    const forward = signedArea(ring) > 0 === (index === 0);
    const edges = ring.map((_, i) => {
      const [a, b] = [first + i, first + ((i + 1) % ring.length)];
      return forward ? { from: a, to: b } : { from: b, to: a };
    });
    first += ring.length;
    return edges;
  });
}

/** The area of a ring: positive if it runs anticlockwise. */
export function signedArea(ring: Ring): number {
  let twice = 0;
  for (let i = 2; i < ring.length; i++) twice += turn(ring[0], ring[i - 1], ring[i]);
  return twice / 2;
}

/** Returns a frozen copy of an outline and its holes, or says why they do not bound a region. */
export function checkRings(given: readonly Ring[]): Ring[] {
  const rings = given.map(checkRing);
  const corners = rings.flat();
  if (corners.length > MAX_CORNERS) {
    throw new InputError(
      `The polygon has ${corners.length} corners, and the limit is ${MAX_CORNERS}. Use a MeshDomain.`,
    );
  }
  checkCrossings(corners, polygonEdges(rings));
  for (let hole = 1; hole < rings.length; hole++) {
    const around = rings.filter((ring, other) => other !== hole && encloses(ring, rings[hole][0]));
    if (around.length !== 1 || around[0] !== rings[0]) {
      throw new InputError(`holes[${hole - 1}] must lie inside the outline and outside the other holes.`);
    }
  }
  return rings;
}

function checkRing(ring: Ring, index: number): Ring {
  const name = index === 0 ? 'The outline' : `holes[${index - 1}]`;
  if (!(ring.length >= 3 && ring.every(isPair))) throw new InputError(`${name} must be at least three points [x, y].`);
  const same = (a: Point, b: Point): boolean => a[0] === b[0] && a[1] === b[1];
  // Many formats close a ring by repeating its first point.
  const open = same(ring[0], ring[ring.length - 1]) ? ring.slice(0, -1) : ring;
  const repeated = open.find((point, i) => same(point, open[(i + 1) % open.length]));
  if (repeated) throw new InputError(`${name} has the point (${repeated.join(', ')}) twice in a row. Remove one.`);
  if (open.every((point) => turn(open[0], open[1], point) === 0)) throw new InputError(`${name} encloses no area.`);
  return Object.freeze(open.map(([x, y]) => Object.freeze([x, y] as const)));
}

/** Sweeps from left to right, so that only edges that overlap in x are compared. */
function checkCrossings(corners: readonly Point[], edges: readonly PolygonEdge[]): void {
  const left = edges.map(({ from, to }) => Math.min(corners[from][0], corners[to][0]));
  const order = edges.map((_, i) => i).sort((i, j) => left[i] - left[j]);
  order.forEach((i, rank) => {
    const [a, b] = [corners[edges[i].from], corners[edges[i].to]];
    for (let next = rank + 1; next < order.length && left[order[next]] <= Math.max(a[0], b[0]); next++) {
      const j = order[next];
      if (!meet(a, b, corners[edges[j].from], corners[edges[j].to])) continue;
      throw new InputError(
        `Edges ${Math.min(i, j)} and ${Math.max(i, j)} of the polygon cross or touch. ` +
          'List the corners in order along the boundary, and keep holes clear of it.',
      );
    }
  });
}

/** Whether ab and cd have more in common than the corner that joins neighbours. */
function meet(a: Point, b: Point, c: Point, d: Point): boolean {
  if (liesOn(a, b, c) || liesOn(a, b, d) || liesOn(c, d, a) || liesOn(c, d, b)) return true;
  const apart = (p: number, q: number): boolean => Math.sign(p) * Math.sign(q) < 0;
  return apart(turn(a, b, c), turn(a, b, d)) && apart(turn(c, d, a), turn(c, d, b));
}

function liesOn(a: Point, b: Point, p: Point): boolean {
  if (p === a || p === b || turn(a, b, p) !== 0) return false;
  return (a[0] - p[0]) * (b[0] - p[0]) + (a[1] - p[1]) * (b[1] - p[1]) <= 0;
}

function encloses(ring: Ring, p: Point): boolean {
  let inside = false;
  ring.forEach((a, i) => {
    const b = ring[(i + 1) % ring.length];
    if (a[1] > p[1] !== b[1] > p[1] && turn(a, b, p) > 0 === b[1] > a[1]) inside = !inside;
  });
  return inside;
}

/** Twice the area of abc: positive for a left turn. */
function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}
