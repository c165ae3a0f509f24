/** The most cells that a grid or Gmsh is asked to make. */
export const MAX_CELLS = 20_000_000;

/** The largest coordinate in a file, so that volumes cannot overflow. */
export const MAX_COORDINATE = 1e100;

/** A count as messages give it. */
export function roughly(count: number): string {
  if (count >= 1e12) return count.toExponential(0).replace('+', '');
  const [unit, word] = count >= 1e9 ? [1e9, 'billion'] : [1e6, 'million'];
  return `${Number((count / unit).toPrecision(2))} ${word}`;
}
