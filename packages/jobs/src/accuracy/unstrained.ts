// A uniform temperature or a rigid motion has no flux, stress or reaction. What is computed for those is rounding, which
// no model or mesh repeats, so it must not be judged against itself.
import { Random } from '@mor/core';
import { referenceElement } from '@mor/mesh';
import { largestSize } from '../checks/probes.js';
import type { FullProblem } from '../problem.js';

/** Differences between nodes below this share of the solution are rounding. */
const ROUNDING = 1e-10;
/** The roughness, as a share of the solution, whose effect stands in for the size of a quantity that is rounding. */
const ROUGHNESS = 1e-4;

/** Whether no two nodes of a cell differ in temperature, or change their distance to first order. */
export function isUnstrained({ mesh, components = 1 }: FullProblem, u: Float64Array): boolean {
  const { nodes, dimension: d, blocks } = mesh!;
  const tolerance = ROUNDING * largestSize(u);
  const change = (a: number, b: number): number => {
    if (components === 1) return u[a] - u[b];
    let along = 0;
    let square = 0;
    for (let k = 0; k < d; k++) {
      const side = nodes[a * d + k] - nodes[b * d + k];
      along += side * (u[a * d + k] - u[b * d + k]);
      square += side * side;
    }
    return along / Math.sqrt(square);
  };
  for (const { type, connectivity } of blocks) {
    const { nodeCount } = referenceElement(type);
    for (let start = 0; start < connectivity.length; start += nodeCount)
      for (let a = start + 1; a < start + nodeCount; a++)
        for (let b = start; b < a; b++)
          if (Math.abs(change(connectivity[a], connectivity[b])) > tolerance) return false;
  }
  return true;
}

/** Random nodal values that are far below a solution, and far above its rounding. */
export function roughnessOf(u: Float64Array): Float64Array {
  const random = new Random(0);
  const amplitude = ROUGHNESS * largestSize(u);
  return u.map(() => amplitude * random.uniform(-1, 1));
}
