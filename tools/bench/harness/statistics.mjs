/** The middle item by `value`; of two, the larger. */
export const medianBy = (items, value) => items.toSorted((a, b) => value(a) - value(b))[items.length >> 1];

export const median = (values) => medianBy(values, Number);

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The l2 distance of `values` from `exact`, relative to the size of `exact`. */
export function relativeError(values, exact) {
  if (values.length !== exact.length) throw new Error(`${values.length} values came, not ${exact.length}.`);
  let [distance, size] = [0, 0];
  for (let i = 0; i < exact.length; i++) {
    distance += (values[i] - exact[i]) ** 2;
    size += exact[i] ** 2;
  }
  return Math.sqrt(distance / size);
}

/** Entry k of an evenly spread sequence in [low, high]: the fractional parts of k √prime. */
export const spread = (k, prime, [low, high]) => low + (high - low) * (((k + 1) * Math.sqrt(prime)) % 1);
