/** Gives the pixel position of point i along one direction, or NaN. */
export type Pixel = (i: number) => number;

const at = (x: number, y: number): string => `${x.toFixed(1)} ${y.toFixed(1)}`;

/**
 * The SVG path through some points, with gaps at those that have no position.
 * Of neighbours in one column of pixels it keeps the first, the extremes and the last, which looks the same.
 */
export function linePath(count: number, pixelX: Pixel, pixelY: Pixel): string {
  let path = '';
  let connected = false;
  for (let i = 0; i < count;) {
    const x = pixelX(i);
    const first = pixelY(i++);
    if (!Number.isFinite(x + first)) {
      connected = false;
      continue;
    }
    // A stroke of no length shows a point that has no neighbours.
    path += connected ? `L${at(x, first)}` : `M${at(x, first)}h0`;
    connected = true;
    const start = i;
    let top = first;
    let bottom = first;
    for (; i < count && Math.floor(pixelX(i)) === Math.floor(x); i++) {
      const y = pixelY(i);
      if (!Number.isFinite(y)) break;
      if (y < top) top = y;
      if (y > bottom) bottom = y;
    }
    if (i > start) path += `V${top.toFixed(1)}V${bottom.toFixed(1)}L${at(pixelX(i - 1), pixelY(i - 1))}`;
  }
  return path;
}

/** An SVG path whose round caps are dots at the points. Dots that another would hide are left out. */
export function dotsPath(count: number, pixelX: Pixel, pixelY: Pixel): string {
  let path = '';
  const taken = new Set<number>();
  for (let i = 0; i < count; i++) {
    const x = pixelX(i);
    const y = pixelY(i);
    const cell = ((x >> 1) << 16) + (y >> 1);
    if (!Number.isFinite(x + y) || taken.has(cell)) continue;
    taken.add(cell);
    path += `M${at(x, y)}h0`;
  }
  return path;
}

/** An SVG path of a small circle around each point. */
export function ringsPath(count: number, pixelX: Pixel, pixelY: Pixel): string {
  return dotsPath(count, pixelX, pixelY).replaceAll('h0', 'm-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0');
}
