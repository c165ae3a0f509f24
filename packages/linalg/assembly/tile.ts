// Every dense kernel works on strips: four rows stored column by column, so that a column is 32 bytes.
// Addresses and strides are in bytes.

/** The bytes of one column of a strip. */
export const COLUMN: usize = 32;
/** The bytes of four columns of a strip. */
export const TILE: usize = 128;

/**
 * C = beta C + alpha U Vᵀ for `count` 4 × 4 tiles C, where U and V are strips of `depth` columns.
 * The rows of a tile are `cStride` apart; the three steps lead from one tile to the next.
 * C is not read if beta is 0.
 */
export function multiplyTiles(
  count: i32,
  depth: i32,
  u: usize,
  uStep: usize,
  v: usize,
  vStep: usize,
  c: usize,
  cStep: usize,
  cStride: usize,
  alpha: f64,
  beta: f64,
): void {
  for (; count > 0; count--, u += uStep, v += vStep, c += cStep) {
    // Eight sums, three operands and a product: a larger tile spills x86's 16 registers.
    let low0 = f64x2(0, 0),
      high0 = low0,
      low1 = low0,
      high1 = low0,
      low2 = low0,
      high2 = low0,
      low3 = low0,
      high3 = low0;
    const end = u + <usize>depth * COLUMN;
    for (let p = u, q = v; p != end; p += COLUMN, q += COLUMN) {
      const low = v128.load(q);
      const high = v128.load(q, 16);
      let factor = v128.load64_splat(p);
      low0 = f64x2.add(low0, f64x2.mul(factor, low));
      high0 = f64x2.add(high0, f64x2.mul(factor, high));
      factor = v128.load64_splat(p, 8);
      low1 = f64x2.add(low1, f64x2.mul(factor, low));
      high1 = f64x2.add(high1, f64x2.mul(factor, high));
      factor = v128.load64_splat(p, 16);
      low2 = f64x2.add(low2, f64x2.mul(factor, low));
      high2 = f64x2.add(high2, f64x2.mul(factor, high));
      factor = v128.load64_splat(p, 24);
      low3 = f64x2.add(low3, f64x2.mul(factor, low));
      high3 = f64x2.add(high3, f64x2.mul(factor, high));
    }
    const a = f64x2.splat(alpha);
    if (beta == 0) {
      storeFour(c, f64x2.mul(a, low0), f64x2.mul(a, high0));
      storeFour(c + cStride, f64x2.mul(a, low1), f64x2.mul(a, high1));
      storeFour(c + 2 * cStride, f64x2.mul(a, low2), f64x2.mul(a, high2));
      storeFour(c + 3 * cStride, f64x2.mul(a, low3), f64x2.mul(a, high3));
    } else {
      const b = f64x2.splat(beta);
      blendFour(c, b, f64x2.mul(a, low0), f64x2.mul(a, high0));
      blendFour(c + cStride, b, f64x2.mul(a, low1), f64x2.mul(a, high1));
      blendFour(c + 2 * cStride, b, f64x2.mul(a, low2), f64x2.mul(a, high2));
      blendFour(c + 3 * cStride, b, f64x2.mul(a, low3), f64x2.mul(a, high3));
    }
  }
}

/** Writes four doubles. */
export function storeFour(to: usize, low: v128, high: v128): void {
  v128.store(to, low);
  v128.store(to, high, 16);
}

function blendFour(to: usize, beta: v128, low: v128, high: v128): void {
  storeFour(to, f64x2.add(f64x2.mul(beta, v128.load(to)), low), f64x2.add(f64x2.mul(beta, v128.load(to, 16)), high));
}

/** Subtracts `factor` times the four doubles at `from` from those at `to`. */
export function subtractFour(to: usize, factor: v128, from: usize): void {
  storeFour(
    to,
    f64x2.sub(v128.load(to), f64x2.mul(factor, v128.load(from))),
    f64x2.sub(v128.load(to, 16), f64x2.mul(factor, v128.load(from, 16))),
  );
}

/** Multiplies four doubles by `factor`. */
export function scaleFour(at: usize, factor: v128): void {
  storeFour(at, f64x2.mul(factor, v128.load(at)), f64x2.mul(factor, v128.load(at, 16)));
}

/** The number of strips that hold `rows` rows. */
export function stripsOf(rows: i32): i32 {
  return (rows + 3) >> 2;
}
