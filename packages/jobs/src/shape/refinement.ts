// Dimension-adaptive sparse interpolation on Leja points (Chkifa, Cohen and Schwab, 2014).
import type { GridPoint } from '@mor/surrogate/internal';

/** A point, and by how many tolerances the points before it missed its values. */
export interface Judged extends GridPoint {
  readonly surplus: number;
}

const MAX_DEGREE = 12;
/** Knots are chosen among so many parts of a range. */
const PARTS = 1024;

/** From a first knot in [0, 1], each next one has the largest product of distances from those before it. */
export function lejaKnots(first: number): number[] {
  const knots = [first];
  const spread = (x: number): number => knots.reduce((product, knot) => product * Math.abs(x - knot), 1);
  while (knots.length <= MAX_DEGREE) {
    let best = 0;
    for (let part = 1; part <= PARTS; part++) if (spread(part / PARTS) > spread(best)) best = part / PARTS;
    knots.push(best);
  }
  return knots;
}

/** The degrees of a parabola along each axis. Two points could have the same value by symmetry. */
export function firstDegrees(dimension: number): number[][] {
  const origin = new Array<number>(dimension).fill(0);
  return [1, 2].flatMap((degree) => origin.map((_, axis) => origin.with(axis, degree)));
}

/**
 * The degrees to add next, the most promising first. Surpluses fall with the degree, so a point is worth its solve only
 * if all that are one degree below it have a surplus above the threshold.
 */
export function nextDegrees(points: readonly Judged[], threshold: number): number[][] {
  const isAbove = (a: GridPoint, b: GridPoint): boolean => a.degrees.every((degree, axis) => degree >= b.degrees[axis]);
  // A surplus can be small by chance, which a larger one above it shows.
  const surpluses = new Map(
    points.map((point) => [
      point.degrees.join(),
      Math.max(...points.filter((other) => isAbove(other, point)).map(({ surplus }) => surplus)),
    ]),
  );
  const candidates = new Map<string, { degrees: number[]; promise: number }>();
  for (const point of points) {
    for (const [axis, degree] of point.degrees.entries()) {
      const degrees = point.degrees.with(axis, degree + 1);
      const below = degrees.flatMap((n, k) => (n > 0 ? (surpluses.get(degrees.with(k, n - 1).join()) ?? 0) : []));
      const promise = Math.min(...below);
      if (degree < MAX_DEGREE && promise > threshold && !surpluses.has(degrees.join()))
        candidates.set(degrees.join(), { degrees, promise });
    }
  }
  return [...candidates.values()].sort((a, b) => b.promise - a.promise).map(({ degrees }) => degrees);
}
