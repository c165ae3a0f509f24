import type { Mu, ParameterSpace } from '@mor/functions';

const CORNERS = 16;
const INSIDE = 8;

/** A few values that reach the extremes of most problems: corners of the space, its centre, and some between. */
export function probesOf(space: ParameterSpace): Mu[] {
  if (space.parameters.dimension === 0) return [{}];
  return [space.center(), ...space.corners({ limit: CORNERS }), ...space.sampleLatinHypercube(INSIDE)];
}

/** The largest absolute value. */
export function largestSize(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** The probe with the largest measure. */
export function worstOf<Found extends { readonly size: number }>(
  probes: readonly Mu[],
  measure: (mu: Mu) => Found,
): (Found & { mu: Mu }) | undefined {
  return probes.map((mu) => ({ ...measure(mu), mu })).sort((a, b) => b.size - a.size)[0];
}
