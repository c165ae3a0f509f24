import type { Mu, ParameterSpace } from '@mor/functions';
import type { SteppedSolution } from './compare.js';

const NEIGHBOURS = 6;
const NUDGE = 1e-6;

/**
 * Where a jump moves with a parameter, the error is a saw with a tooth for each step, which samples do not resolve.
 * So each sample takes the largest error among its neighbours, scaled by how far quantity `q` moves.
 */
export function envelope(
  errors: readonly number[][],
  solutions: readonly SteppedSolution[],
  q: number,
  space: ParameterSpace,
): number[][] {
  const points = solutions.map(({ mu }) => fractionsOf(mu, space));
  const reach = solutions.map(({ values, errors }) =>
    values.reduce((most, row, k) => Math.max(most, Math.abs(row[q] + errors[k][q] - values[0][q])), 0),
  );
  return errors.map((own, s) => {
    const distances = points.map((point) => Math.hypot(...point.map((value, i) => value - points[s][i])));
    const near = [...points.keys()].sort((a, b) => distances[a] - distances[b]).slice(0, NEIGHBOURS + 1);
    const scale = (n: number): number => (reach[s] < reach[n] ? reach[s] / reach[n] : 1);
    return own.map((_, k) => Math.max(...near.map((n) => scale(n) * Math.abs(errors[n][k]))));
  });
}

/** Values next to `mu`, on the way to `other`. */
export function nextTo(mu: Mu, other: Mu, { parameters }: ParameterSpace): Mu {
  const target = parameters.flatten(other);
  return parameters.unflatten(parameters.flatten(mu).map((value, i) => value + NUDGE * (target[i] - value)));
}

function fractionsOf(mu: Mu, space: ParameterSpace): number[] {
  const { parameters, ranges } = space;
  const flat = parameters.flatten(mu);
  return parameters.names.flatMap((name) => {
    const scaled = space.isLogarithmic(name) ? Math.log : (value: number): number => value;
    const [low, high] = ranges[name].map(scaled);
    const values = flat.subarray(parameters.offset(name), parameters.offset(name) + parameters.sizes[name]);
    return Array.from(values, (value) => (scaled(value) - low) / (high - low) || 0);
  });
}
