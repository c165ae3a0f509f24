import { norm } from '@mor/linalg';
import { combine, lagrange } from './snapshot-basis.js';
import type { SolutionGrid } from './solution-grid.js';

/** The order of the elements. Their points are evenly spaced, so that halving one keeps every solution. */
export const ORDER = 4;
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];
/** The most grid points, each of which is a solve. */
export const MAX_GRID_POINTS = 20_000;
/** Halving towards a jump would never end. */
const MAX_AXIS_POINTS = 200;
/** Elements that hold the edge of stability are halved down to this share of the range, to find that edge. */
const SMALLEST_AT_EDGE = 1 / 4;

/** Halves elements until their polynomials miss further solves by at most the relative error `goal`. Returns the error left. */
export function refineGrid(solutions: SolutionGrid, goal: number): number {
  const errors = solutions.grid.axes.map(() => 0);
  for (let changed = true; changed;) {
    changed = false;
    for (const k of errors.keys()) {
      const points = Array.from(solutions.grid.axes[k]);
      const [values, trusted] = [solutions.completed(), solutions.trusted()];
      const elements = Array.from({ length: (points.length - 1) / ORDER }, (_, e) =>
        elementError(solutions, { values, trusted }, k, e * ORDER),
      );
      errors[k] = Math.max(...elements);
      const finer = points.flatMap((x, i) =>
        elements[Math.floor(i / ORDER)] > goal ? [x, (x + points[i + 1]) / 2] : [x],
      );
      const size = (solutions.grid.size / points.length) * finer.length;
      if (finer.length === points.length || finer.length > MAX_AXIS_POINTS || size > MAX_GRID_POINTS) continue;
      solutions.refine(k, finer);
      changed = true;
    }
  }
  return Math.max(...errors);
}

/** Solves between the points of the element that starts at `first`, on the grid lines where it looks roughest. */
function elementError(
  solutions: SolutionGrid,
  { values, trusted }: { values: Float64Array[]; trusted: boolean[] },
  k: number,
  first: number,
): number {
  const { grid, states } = solutions;
  const axis = Array.from(grid.axes[k]);
  const points = axis.slice(first, first + ORDER + 1);
  const lines = grid.slice(k, first).map((start) => {
    const members = points.map((_, j) => start + j * grid.strides[k]);
    const along = members.map((point) => values[point]);
    const gaps = [0, 1, 2, 3].filter((j) => trusted[members[j]] && trusted[members[j + 1]]);
    const size = Math.max(...along.map(norm));
    return { members, along, gaps, size, roughness: size && norm(combine(FOURTH_DIFFERENCE, along)) / size };
  });
  const isWide = points[ORDER] - points[0] > SMALLEST_AT_EDGE * (axis.at(-1)! - axis[0]);
  const holdsEdge = lines.some(({ members }) => new Set(members.map((point) => Boolean(states[point]))).size > 1);
  if (isWide && holdsEdge) return 1;

  const roughest = lines
    .filter(({ gaps, size }) => gaps.length > 0 && size > 0)
    .sort((a, b) => b.roughness - a.roughness);
  let error = 0;
  for (const { members, along, gaps, size } of roughest.slice(0, 3)) {
    for (const j of [gaps[0], gaps.at(-1)!]) {
      const x = (points[j] + points[j + 1]) / 2;
      const guess = combine(lagrange(points, x), along);
      const truth = solutions.probe(members[j], k, x, guess);
      // Halving puts a failure on the grid, and so in the unstable region.
      if (!truth) return 1;
      error = Math.max(error, norm(combine([1, -1], [guess, truth])) / Math.max(norm(truth), size / 100));
    }
  }
  return error;
}
