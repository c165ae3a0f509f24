import type { Mu } from '@mor/functions';
import { argmax } from '../../dense.js';
import type { Features } from './features.js';

/**
 * Up to `count` values from `pool`, each the farthest from the `known` ones and from those picked before it, as the
 * network sees them. Its errors peak in such gaps, so they make the hardest test and the best training data.
 * This is the greedy form of the maximin design of Johnson, Moore and Ylvisaker (1990).
 */
export function maximinSamples(
  pool: readonly Mu[],
  known: readonly Mu[],
  count: number,
  { inputs, inputScaling }: Features,
): Mu[] {
  const width = inputs.length;
  const locate = (mu: Mu): Float64Array => inputScaling.scale.map((scale, k) => inputs[k].evaluate(mu) / scale);
  const points = new Float64Array(pool.length * width);
  pool.forEach((mu, i) => points.set(locate(mu), i * width));
  const gaps = new Float64Array(pool.length).fill(Infinity);
  const occupy = (point: Float64Array): void => {
    for (let i = 0; i < gaps.length; i++) {
      let square = 0;
      for (let k = 0; k < width; k++) square += (points[i * width + k] - point[k]) ** 2;
      if (square < gaps[i]) gaps[i] = square;
    }
  };
  for (const mu of known) occupy(locate(mu));
  const picked: Mu[] = [];
  for (let next = argmax(gaps); picked.length < count && gaps[next] > 0; next = argmax(gaps)) {
    picked.push(pool[next]);
    occupy(locate(pool[next]));
  }
  return picked;
}
