// Products with a few vectors, on plain rows that are `stride` bytes apart. Too little is done with each entry to
// repay packing it into strips.
import { storeFour } from './tile';

/** The inner products of `pairs` pairs of rows at `few` with the four rows at `four`, row-major. `length` is even. */
export function innerProducts(pairs: i32, length: i32, few: usize, four: usize, stride: usize, to: usize): void {
  for (; pairs > 0; pairs--, few += 2 * stride, to += 64) {
    let upper0 = f64x2(0, 0),
      upper1 = upper0,
      upper2 = upper0,
      upper3 = upper0,
      lower0 = upper0,
      lower1 = upper0,
      lower2 = upper0,
      lower3 = upper0;
    const end = few + <usize>length * 8;
    for (let p = few, q = four; p != end; p += 16, q += 16) {
      const upper = v128.load(p);
      const lower = v128.load(p + stride);
      let other = v128.load(q);
      upper0 = addProduct(upper0, upper, other);
      lower0 = addProduct(lower0, lower, other);
      other = v128.load(q + stride);
      upper1 = addProduct(upper1, upper, other);
      lower1 = addProduct(lower1, lower, other);
      other = v128.load(q + 2 * stride);
      upper2 = addProduct(upper2, upper, other);
      lower2 = addProduct(lower2, lower, other);
      other = v128.load(q + 3 * stride);
      upper3 = addProduct(upper3, upper, other);
      lower3 = addProduct(lower3, lower, other);
    }
    storeFour(to, totals(upper0, upper1), totals(upper2, upper3));
    storeFour(to + 32, totals(lower0, lower1), totals(lower2, lower3));
  }
}

/**
 * Adds combinations of the `count` rows at `rows` to `pairs` pairs of rows at `to`, eight columns at a time.
 * `weights` is row-major, with `count` columns.
 */
export function addCombinations(
  pairs: i32,
  count: i32,
  length: i32,
  weights: usize,
  rows: usize,
  stride: usize,
  to: usize,
): void {
  const weightStride = <usize>count * 8;
  for (; length > 0; length -= 8, rows += 64, to += 64) {
    for (let pair = 0, w = weights, c = to; pair < pairs; pair++, w += weightStride, c += 2 * stride) {
      let upper0 = v128.load(c),
        upper1 = v128.load(c, 16),
        upper2 = v128.load(c, 32),
        upper3 = v128.load(c, 48),
        lower0 = v128.load(c + stride),
        lower1 = v128.load(c + stride, 16),
        lower2 = v128.load(c + stride, 32),
        lower3 = v128.load(c + stride, 48);
      for (let q = rows, end = w + weightStride; w != end; w += 8, q += stride) {
        const upper = v128.load64_splat(w);
        const lower = v128.load64_splat(w + weightStride);
        let other = v128.load(q);
        upper0 = addProduct(upper0, upper, other);
        lower0 = addProduct(lower0, lower, other);
        other = v128.load(q, 16);
        upper1 = addProduct(upper1, upper, other);
        lower1 = addProduct(lower1, lower, other);
        other = v128.load(q, 32);
        upper2 = addProduct(upper2, upper, other);
        lower2 = addProduct(lower2, lower, other);
        other = v128.load(q, 48);
        upper3 = addProduct(upper3, upper, other);
        lower3 = addProduct(lower3, lower, other);
      }
      storeFour(c, upper0, upper1);
      storeFour(c + 32, upper2, upper3);
      storeFour(c + stride, lower0, lower1);
      storeFour(c + stride + 32, lower2, lower3);
    }
  }
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** The sum of the lanes of `a`, and that of `b`. */
function totals(a: v128, b: v128): v128 {
  return f64x2.add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3));
}
