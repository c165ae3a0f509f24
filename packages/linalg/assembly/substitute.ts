// Forward and back substitution. Four right-hand sides form one strip, with a column for each unknown, so the
// pivots of a front are an operand of `multiplyTiles` as they stand. Task t takes the strip at `x + t * stride`.
// `borders` lists each front's border rows, filled up to whole strips with a spare unknown.
import { frontAt, triangleStrip } from './front';
import { solveTile } from './panel';
import { COLUMN, multiplyTiles, scaleFour, storeFour, stripsOf, subtractFour, TILE } from './tile';

/** Solves L y = x in place, as far as the `count` fronts of the table go. */
export function substituteForward(
  task: i32,
  _thread: i32,
  fronts: usize,
  count: i32,
  borders: usize,
  panels: usize,
  x: usize,
  stride: usize,
): void {
  x += task * stride;
  for (let index = 0; index < count; index++) {
    const front = frontAt(fronts, index);
    const panel = panels + <usize>front.panelAt * 8;
    forwardFront(
      panel,
      front.pivots,
      front.border,
      borders + 4 * front.borderAt,
      x,
      x + front.first * COLUMN,
      x + stride - TILE,
    );
  }
}

/** Solves Lᵀ y = x in place, as far as the `count` fronts of the table go. */
export function substituteBackward(
  task: i32,
  _thread: i32,
  fronts: usize,
  count: i32,
  borders: usize,
  panels: usize,
  x: usize,
  stride: usize,
): void {
  x += task * stride;
  for (let index = count - 1; index >= 0; index--) {
    const front = frontAt(fronts, index);
    const panel = panels + <usize>front.panelAt * 8;
    backwardFront(panel, front.pivots, front.border, borders + 4 * front.borderAt, x, x + front.first * COLUMN);
  }
}

export function forwardFront(
  strip: usize,
  pivots: i32,
  border: i32,
  rows: usize,
  x: usize,
  own: usize,
  scratch: usize,
): void {
  for (let done = 0; done < pivots; done += 4) {
    const tile = own + done * COLUMN;
    // The rows that fill up the last strip are zero, so they leave the unknowns after the pivots as they are.
    if (done > 0) multiplyTiles(1, done, strip, 0, own, 0, tile, 0, COLUMN, -1, 1);
    solveTile(tile, strip + done * COLUMN, min(4, pivots - done));
    strip += done * COLUMN + TILE;
  }
  const one = f64x2.splat(1);
  for (; border > 0; border -= 4, rows += 16, strip += pivots * COLUMN) {
    multiplyTiles(1, pivots, strip, 0, own, 0, scratch, 0, COLUMN, 1, 0);
    subtractFour(x + load<u32>(rows) * COLUMN, one, scratch);
    subtractFour(x + load<u32>(rows, 4) * COLUMN, one, scratch + COLUMN);
    subtractFour(x + load<u32>(rows, 8) * COLUMN, one, scratch + 2 * COLUMN);
    subtractFour(x + load<u32>(rows, 12) * COLUMN, one, scratch + 3 * COLUMN);
  }
}

export function backwardFront(panel: usize, pivots: i32, border: i32, rows: usize, x: usize, own: usize): void {
  let strip = panel + triangleStrip(stripsOf(pivots));
  for (; border > 0; border -= 4, rows += 16, strip += pivots * COLUMN) {
    subtractTransposed(
      strip,
      pivots,
      own,
      x + load<u32>(rows) * COLUMN,
      x + load<u32>(rows, 4) * COLUMN,
      x + load<u32>(rows, 8) * COLUMN,
      x + load<u32>(rows, 12) * COLUMN,
    );
  }
  for (let s = stripsOf(pivots) - 1; s >= 0; s--) {
    strip = panel + triangleStrip(s);
    const diagonal = strip + s * TILE;
    const tile = own + s * TILE;
    for (let i = min(4, pivots - 4 * s) - 1; i >= 0; i--) {
      const unknown = tile + i * COLUMN;
      scaleFour(unknown, v128.load64_splat(diagonal + i * (COLUMN + 8)));
      for (let j = 0; j < i; j++)
        subtractFour(tile + j * COLUMN, v128.load64_splat(diagonal + j * COLUMN + 8 * i), unknown);
    }
    if (s > 0) subtractTransposed(strip, 4 * s, own, tile, tile + COLUMN, tile + 2 * COLUMN, tile + 3 * COLUMN);
  }
}

/** Subtracts the transpose of a strip, times the unknowns of its four rows, from the `depth` unknowns at `to`. */
function subtractTransposed(strip: usize, depth: i32, to: usize, x0: usize, x1: usize, x2: usize, x3: usize): void {
  const low0 = v128.load(x0),
    high0 = v128.load(x0, 16),
    low1 = v128.load(x1),
    high1 = v128.load(x1, 16);
  const low2 = v128.load(x2),
    high2 = v128.load(x2, 16),
    low3 = v128.load(x3),
    high3 = v128.load(x3, 16);
  for (const end = to + depth * COLUMN; to != end; to += COLUMN, strip += COLUMN) {
    let factor = v128.load64_splat(strip);
    let low = f64x2.sub(v128.load(to), f64x2.mul(factor, low0));
    let high = f64x2.sub(v128.load(to, 16), f64x2.mul(factor, high0));
    factor = v128.load64_splat(strip, 8);
    low = f64x2.sub(low, f64x2.mul(factor, low1));
    high = f64x2.sub(high, f64x2.mul(factor, high1));
    factor = v128.load64_splat(strip, 16);
    low = f64x2.sub(low, f64x2.mul(factor, low2));
    high = f64x2.sub(high, f64x2.mul(factor, high2));
    factor = v128.load64_splat(strip, 24);
    storeFour(to, f64x2.sub(low, f64x2.mul(factor, low3)), f64x2.sub(high, f64x2.mul(factor, high3)));
  }
}
