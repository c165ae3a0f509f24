import type { FaceRuns } from '../fluxes/flux.js';
import type { FvGrid } from '../grid.js';

/** Faces that agree to this relative tolerance differ only by the rounding of their nodes. */
const TOLERANCE = 1e-12;
/** How many unfinished runs are remembered for each distance between inner and outer states. */
const OPEN_RUNS = 4;

/** Sorts faces of a grid, whose states are `inner` and `outer`, into runs. On an unstructured mesh most have length 1. */
export function findRuns(grid: FvGrid, faces: Int32Array, inner: Int32Array, outer: Int32Array): FaceRuns {
  const firsts: number[] = [];
  const strides: number[] = [];
  const counts: number[] = [];
  const open = new Map<number, number[]>();
  faces.forEach((face, i) => {
    const gap = outer[i] - inner[i];
    const candidates = open.get(gap) ?? [];
    for (const run of candidates) {
      const distance = inner[i] - inner[firsts[run]];
      const isNext = counts[run] === 1 ? distance > 0 : distance === counts[run] * strides[run];
      if (!isNext || !areAlike(grid, face, faces[firsts[run]])) continue;
      strides[run] = distance / counts[run]++;
      return;
    }
    open.set(gap, [firsts.length, ...candidates.slice(0, OPEN_RUNS - 1)]);
    firsts.push(i);
    strides.push(1);
    counts.push(1);
  });

  const d = grid.dimension;
  const areas = Float64Array.from(firsts, (i) => grid.areas[faces[i]]);
  const normals = new Float64Array(3 * firsts.length);
  firsts.forEach((i, run) => {
    for (let k = 0; k < d; k++) normals[3 * run + k] = areas[run] * grid.normals[faces[i] * d + k];
  });
  return {
    inner: Int32Array.from(firsts, (i) => inner[i]),
    outer: Int32Array.from(firsts, (i) => outer[i]),
    strides: Int32Array.from(strides),
    counts: Int32Array.from(counts),
    areas,
    normals,
  };
}

function areAlike({ dimension: d, areas, normals }: FvGrid, a: number, b: number): boolean {
  for (let k = 0; k < d; k++) if (Math.abs(normals[a * d + k] - normals[b * d + k]) > TOLERANCE) return false;
  return Math.abs(areas[a] - areas[b]) <= TOLERANCE * areas[a];
}
