import { type CellBlock, type Mesh } from '@mor/mesh';
import { measureOf } from '@mor/mesh/internal';
import { axisTolerance } from '@mor/surrogate/internal';
import { Coefficient } from './coefficient.js';
import type { Measure } from './measure.js';

/** The weight that spreads a total evenly over some cells, facets, edges or points. Its integral over them is 1. */
export function evenShare(mesh: Mesh, blocks: readonly CellBlock[], { revolved, weight }: Measure): Coefficient {
  const { measure, centre } = measureOf(mesh, blocks);
  // A thickness would cancel, and a ring on the axis has no length. Pappus's theorem gives the size of any other.
  const isRing = revolved && centre[0] > axisTolerance(mesh);
  return isRing ? weight!.times(1 / (2 * Math.PI * centre[0] * measure)) : Coefficient.one.times(1 / measure);
}
