/** A point as messages give it, with no more digits than tell it apart in a mesh of that extent. */
export function showPoint(point: ArrayLike<number>, extent = 0): string {
  return `(${Array.from(point, (x) => (Math.abs(x) < 1e-9 * extent ? 0 : Number(x.toPrecision(6)))).join(', ')})`;
}

/** The longest side of a box. */
export function longestSide([low, high]: readonly (readonly number[])[]): number {
  return Math.max(...low.map((x, k) => high[k] - x));
}
