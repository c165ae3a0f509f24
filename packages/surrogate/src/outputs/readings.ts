import { combine, mapModes, type Modes } from '../combine.js';
import type { StressName } from '../fields/names.js';
import type { StressRecovery } from '../fields/stress.js';

/** The gradients of all modes are kept only if they are no more numbers than this. */
export const MAX_KEPT_GRADIENTS = 2 ** 25;

/** Gives the value of each reading. The result holds until the next call. */
export type ReducedReadings = (coefficients: Float64Array, mu: Float64Array) => Float64Array;

/** The `count` readings of a recovery, from the gradients of the modes or, where that is less work, of their sum. */
export function reduceReadings(
  modes: Modes,
  name: StressName,
  recovery: StressRecovery,
  count: number,
): ReducedReadings {
  const { gradient } = recovery;
  const H = new Float64Array(gradient.size);
  const values = new Float64Array(count);
  const dofs = modes.at(0)?.length ?? 0;
  const kept = modes.length * gradient.size;
  if (kept <= Math.min(MAX_KEPT_GRADIENTS, gradient.cost + modes.length * dofs)) {
    const gradients = mapModes(modes, H.length, (mode, row) => gradient.apply(mode, row));
    return (coefficients, mu) => recovery.evaluate(name, combine(gradients, coefficients, H), mu, values);
  }
  const u = new Float64Array(dofs);
  return (coefficients, mu) => {
    gradient.apply(combine(modes, coefficients, u), H);
    return recovery.evaluate(name, H, mu, values);
  };
}
