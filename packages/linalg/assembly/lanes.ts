// The vector operations of conjugate gradients, for four vectors whose entries lie side by side. `scales` has a double
// for each of the `rows`, `factors` one for each vector, and the vectors called `scaled` are in single precision.

/** x += α p and r −= α q, and then `scaled` = scales · r. */
export function advanceLanes(
  rows: i32,
  factors: usize,
  p: usize,
  q: usize,
  x: usize,
  r: usize,
  scales: usize,
  scaled: usize,
): void {
  const lowAlpha = v128.load(factors);
  const highAlpha = v128.load(factors, 16);
  for (let at: usize = 0; at < <usize>rows * 32; at += 32, scales += 8, scaled += 16) {
    v128.store(x + at, f64x2.add(v128.load(x + at), f64x2.mul(lowAlpha, v128.load(p + at))));
    v128.store(x + at, f64x2.add(v128.load(x + at, 16), f64x2.mul(highAlpha, v128.load(p + at, 16))), 16);
    const low = f64x2.sub(v128.load(r + at), f64x2.mul(lowAlpha, v128.load(q + at)));
    const high = f64x2.sub(v128.load(r + at, 16), f64x2.mul(highAlpha, v128.load(q + at, 16)));
    v128.store(r + at, low);
    v128.store(r + at, high, 16);
    const scale = v128.load64_splat(scales);
    v128.store64_lane(scaled, f32x4.demote_f64x2_zero(f64x2.mul(scale, low)), 0);
    v128.store64_lane(scaled, f32x4.demote_f64x2_zero(f64x2.mul(scale, high)), 0, 8);
  }
}

/** p = scales · `scaled` + β p. */
export function turnLanes(rows: i32, factors: usize, scales: usize, scaled: usize, p: usize): void {
  const lowBeta = v128.load(factors);
  const highBeta = v128.load(factors, 16);
  for (const end = p + 32 * rows; p != end; p += 32, scales += 8, scaled += 16) {
    v128.store(p, f64x2.add(unscaled(scales, scaled), f64x2.mul(lowBeta, v128.load(p))));
    v128.store(p, f64x2.add(unscaled(scales, scaled + 8), f64x2.mul(highBeta, v128.load(p, 16))), 16);
  }
}

/** Writes to `factors` the inner products of `y` with scales · `scaled`. */
export function dotScaledLanes(rows: i32, factors: usize, scales: usize, scaled: usize, y: usize): void {
  let low = f64x2(0, 0);
  let high = low;
  for (const end = y + 32 * rows; y != end; y += 32, scales += 8, scaled += 16) {
    low = f64x2.add(low, f64x2.mul(unscaled(scales, scaled), v128.load(y)));
    high = f64x2.add(high, f64x2.mul(unscaled(scales, scaled + 8), v128.load(y, 16)));
  }
  v128.store(factors, low);
  v128.store(factors, high, 16);
}

/** Writes to `factors` the inner products of `x` and `y`. */
export function dotLanes(rows: i32, factors: usize, x: usize, y: usize): void {
  let low = f64x2(0, 0);
  let high = low;
  for (const end = y + 32 * rows; y != end; y += 32, x += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(x), v128.load(y)));
    high = f64x2.add(high, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
  }
  v128.store(factors, low);
  v128.store(factors, high, 16);
}

/** y = ofX x + ofY y, in single precision. With ofY = 0, y is not read. Returns the sum of x · y over all four. */
export function combineLanes(rows: i32, ofX: f32, x: usize, ofY: f32, y: usize): f64 {
  let sum = f64x2(0, 0);
  for (const end = y + 16 * rows; y != end; y += 16, x += 16) {
    let value = f32x4.mul(f32x4.splat(ofX), v128.load(x));
    if (ofY != 0) value = f32x4.add(value, f32x4.mul(f32x4.splat(ofY), v128.load(y)));
    v128.store(y, value);
    const product = f32x4.mul(value, v128.load(x));
    sum = f64x2.add(sum, f64x2.promote_low_f32x4(f32x4.add(product, f32x4.shuffle(product, product, 2, 3, 0, 1))));
  }
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

function unscaled(scale: usize, pair: usize): v128 {
  return f64x2.mul(v128.load64_splat(scale), f64x2.promote_low_f32x4(v128.load64_zero(pair)));
}
