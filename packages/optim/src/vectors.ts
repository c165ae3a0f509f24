/** xᵀy */
export function dot(x: Float64Array, y: Float64Array): number {
  let even = 0;
  let odd = 0;
  const last = x.length - 1;
  for (let i = 0; i < last; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return even + odd + (x.length % 2 === 1 ? x[last] * y[last] : 0);
}

/** The Euclidean norm, also where its square would overflow or underflow. */
export function norm(x: Float64Array): number {
  const square = dot(x, x);
  return square > 1e-280 && square < Infinity
    ? Math.sqrt(square)
    : x.reduce((total, entry) => Math.hypot(total, entry), 0);
}

/** out = x + alpha y */
export function addScaled(out: Float64Array, x: Float64Array, alpha: number, y: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = x[i] + alpha * y[i];
}

/** Adds alpha y to x, and returns the new xᵀz. It rounds as `addScaled` and then `dot` do. */
export function addThenDot(x: Float64Array, alpha: number, y: Float64Array, z: Float64Array): number {
  let even = 0;
  let odd = 0;
  const last = x.length - 1;
  for (let i = 0; i < last; i += 2) {
    const first = x[i] + alpha * y[i];
    const second = x[i + 1] + alpha * y[i + 1];
    even += first * z[i];
    odd += second * z[i + 1];
    x[i] = first;
    x[i + 1] = second;
  }
  return even + odd + (x.length % 2 === 1 ? (x[last] += alpha * y[last]) * z[last] : 0);
}

/** x = alpha x */
export function scale(x: Float64Array, alpha: number): void {
  for (let i = 0; i < x.length; i++) x[i] *= alpha;
}

/** Whether two vectors of one length agree in every entry. */
export function same(x: Float64Array, y: Float64Array): boolean {
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return false;
  return true;
}
