/** A point as messages give it, with the digits that tell it apart in a mesh of that extent. */
export function showPoint(point: ArrayLike<number>, extent = 0): string {
  const show = (x: number): number => {
    if (Math.abs(x) <= 1e-9 * extent) return 0;
    const offset = extent > 0 ? Math.max(0, Math.floor(Math.log10(Math.abs(x) / extent))) : 0;
    return Number(x.toPrecision(Math.min(6 + offset, 17)));
  };
  return `(${Array.from(point, show).join(', ')})`;
}

/** The longest side of a box. */
export function longestSide([low, high]: readonly (readonly number[])[]): number {
  return Math.max(...low.map((x, k) => high[k] - x));
}
