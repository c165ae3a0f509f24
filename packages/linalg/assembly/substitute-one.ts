// Substitution for a single right-hand side, a plain vector at `x`. The arguments are those of substitute.ts.
import { frontAt, triangleStrip } from './front';
import { COLUMN, stripsOf, TILE } from './tile';

/** Solves L y = x in place, as far as the `count` fronts of the table go. */
export function substituteOneForward(
  _task: i32,
  _thread: i32,
  fronts: usize,
  count: i32,
  borders: usize,
  panels: usize,
  x: usize,
): void {
  for (let index = 0; index < count; index++) {
    const front = frontAt(fronts, index);
    forwardFrontOne(
      panels + <usize>front.panelAt * 8,
      front.pivots,
      front.border,
      borders + 4 * front.borderAt,
      x,
      x + 8 * front.first,
    );
  }
}

/** Solves Lᵀ y = x in place, as far as the `count` fronts of the table go. */
export function substituteOneBackward(
  _task: i32,
  _thread: i32,
  fronts: usize,
  count: i32,
  borders: usize,
  panels: usize,
  x: usize,
): void {
  for (let index = count - 1; index >= 0; index--) {
    const front = frontAt(fronts, index);
    backwardFrontOne(
      panels + <usize>front.panelAt * 8,
      front.pivots,
      front.border,
      borders + 4 * front.borderAt,
      x,
      x + 8 * front.first,
    );
  }
}

export function forwardFrontOne(strip: usize, pivots: i32, border: i32, rows: usize, x: usize, own: usize): void {
  for (let done = 0; done < pivots; done += 4) {
    const unknowns = own + 8 * done;
    if (done > 0) subtractProduct(strip, done, own, unknowns, unknowns + 8, unknowns + 16, unknowns + 24);
    strip += done * COLUMN;
    for (let i = 0, width = min(4, pivots - done); i < width; i++) {
      let value = load<f64>(unknowns + 8 * i);
      for (let j = 0; j < i; j++) value -= load<f64>(strip + j * COLUMN + 8 * i) * load<f64>(unknowns + 8 * j);
      store<f64>(unknowns + 8 * i, value * load<f64>(strip + i * (COLUMN + 8)));
    }
    strip += TILE;
  }
  for (; border > 0; border -= 4, rows += 16, strip += pivots * COLUMN) {
    subtractProduct(
      strip,
      pivots,
      own,
      x + 8 * load<u32>(rows),
      x + 8 * load<u32>(rows, 4),
      x + 8 * load<u32>(rows, 8),
      x + 8 * load<u32>(rows, 12),
    );
  }
}

export function backwardFrontOne(panel: usize, pivots: i32, border: i32, rows: usize, x: usize, own: usize): void {
  let strip = panel + triangleStrip(stripsOf(pivots));
  for (; border > 0; border -= 4, rows += 16, strip += pivots * COLUMN) {
    subtractTransposed(strip, pivots, own, gatherTwo(x, rows), gatherTwo(x, rows + 8));
  }
  for (let s = stripsOf(pivots) - 1; s >= 0; s--) {
    strip = panel + triangleStrip(s);
    const diagonal = strip + s * TILE;
    const unknowns = own + 32 * s;
    for (let width = min(4, pivots - 4 * s), j = width - 1; j >= 0; j--) {
      let value = load<f64>(unknowns + 8 * j);
      for (let i = j + 1; i < width; i++)
        value -= load<f64>(diagonal + j * COLUMN + 8 * i) * load<f64>(unknowns + 8 * i);
      store<f64>(unknowns + 8 * j, value * load<f64>(diagonal + j * (COLUMN + 8)));
    }
    subtractTransposed(strip, 4 * s, own, v128.load(unknowns), v128.load(unknowns, 16));
  }
}

function gatherTwo(x: usize, rows: usize): v128 {
  return v128.load64_lane(x + 8 * load<u32>(rows, 4), v128.load64_zero(x + 8 * load<u32>(rows)), 1);
}

/** Subtracts a strip times the `depth` unknowns at `from`, row by row, from four unknowns. */
function subtractProduct(strip: usize, depth: i32, from: usize, x0: usize, x1: usize, x2: usize, x3: usize): void {
  let low = f64x2(0, 0);
  let high = low;
  if (depth & 1) {
    const factor = v128.load64_splat(from);
    low = f64x2.mul(factor, v128.load(strip));
    high = f64x2.mul(factor, v128.load(strip, 16));
    from += 8;
    strip += COLUMN;
  }
  // Two columns a step halve the additions that must wait for each other.
  for (const end = from + 8 * (depth & ~1); from != end; from += 16, strip += 2 * COLUMN) {
    const first = v128.load64_splat(from);
    const second = v128.load64_splat(from, 8);
    low = f64x2.add(low, sumOfProducts(first, v128.load(strip), second, v128.load(strip, 32)));
    high = f64x2.add(high, sumOfProducts(first, v128.load(strip, 16), second, v128.load(strip, 48)));
  }
  store<f64>(x0, load<f64>(x0) - f64x2.extract_lane(low, 0));
  store<f64>(x1, load<f64>(x1) - f64x2.extract_lane(low, 1));
  store<f64>(x2, load<f64>(x2) - f64x2.extract_lane(high, 0));
  store<f64>(x3, load<f64>(x3) - f64x2.extract_lane(high, 1));
}

/** Subtracts the transpose of a strip, times the unknowns of its four rows, from the `depth` unknowns at `to`. */
function subtractTransposed(strip: usize, depth: i32, to: usize, low: v128, high: v128): void {
  for (; depth > 1; depth -= 2, to += 16, strip += 2 * COLUMN) {
    const first = sumOfProducts(low, v128.load(strip), high, v128.load(strip, 16));
    const second = sumOfProducts(low, v128.load(strip, 32), high, v128.load(strip, 48));
    const sums = f64x2.add(f64x2.shuffle(first, second, 0, 2), f64x2.shuffle(first, second, 1, 3));
    v128.store(to, f64x2.sub(v128.load(to), sums));
  }
  if (depth == 0) return;
  const sums = sumOfProducts(low, v128.load(strip), high, v128.load(strip, 16));
  store<f64>(to, load<f64>(to) - (f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1)));
}

function sumOfProducts(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d));
}
