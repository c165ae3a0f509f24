/** A solution this much smaller than the largest is rounding noise, and no scale for an error. */
const NEGLIGIBLE = 1e-12;

/**
 * The error that every tolerance refers to. Each pair holds a distance and the norm of the true solution. Where that
 * vanishes beside the others, their median is the scale. If all vanish, any distance but zero is an error of 1.
 */
export function relativeErrors(pairs: readonly Float64Array[]): Float64Array {
  const norms = Float64Array.from(pairs, (pair) => pair[1]);
  const noise = NEGLIGIBLE * norms.reduce((a, b) => Math.max(a, b), 0);
  const sizeable = norms.filter((size) => size > noise).sort();
  const median = sizeable[(sizeable.length - 1) >> 1];
  return Float64Array.from(pairs, ([distance, size]) =>
    sizeable.length === 0 ? Math.sign(distance) : distance / (size > noise ? size : median),
  );
}
