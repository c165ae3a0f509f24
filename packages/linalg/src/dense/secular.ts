import { type Matrix, matrix } from '../matrix.js';
import { dotAt } from './segments.js';

/** Interpolation takes a handful of steps. Should it stall, bisection takes over, which always ends. */
const INTERPOLATION_STEPS = 40;

/**
 * The eigenvalues of diag(d) + ρ z zᵀ, ascending, and its eigenvectors as rows.
 * `d` is strictly ascending, ρ is positive, and `z` holds no zero.
 */
export function rankOneEigen(d: Float64Array, z: Float64Array, rho: number): { values: Float64Array; vectors: Matrix } {
  const n = d.length;
  const weights = z.map((value) => rho * value * value);
  const gaps = new Float64Array(n * n);
  const values = d.map((_, k) => secularRoot(d, weights, k, gaps.subarray(k * n, (k + 1) * n)));

  // The z for which these roots are exact gives orthogonal vectors, however close they lie (Gu and Eisenstat).
  const exact = new Float64Array(n).fill(1);
  for (let k = 0; k < n; k++) {
    for (let i = 0; i < n; i++) exact[i] *= i === k ? gaps[k * n + i] : gaps[k * n + i] / (d[i] - d[k]);
  }
  for (let i = 0; i < n; i++) exact[i] = Math.sign(z[i]) * Math.sqrt(Math.abs(exact[i]));
  for (let row = 0; row < n * n; row += n) {
    for (let i = 0; i < n; i++) gaps[row + i] = exact[i] / gaps[row + i];
    const factor = 1 / Math.sqrt(dotAt(n, gaps, row, gaps, row));
    for (let i = 0; i < n; i++) gaps[row + i] *= factor;
  }
  return { values, vectors: matrix(n, n, gaps) };
}

/**
 * Root k of 1 + Σ weights[i] / (d[i] - λ), which lies just above d[k]. Fills `gaps` with d - λ.
 * The unknown is the offset from the nearer pole, which keeps the small gaps accurate.
 */
function secularRoot(d: Float64Array, weights: Float64Array, k: number, gaps: Float64Array): number {
  const n = d.length;
  const last = k === n - 1;
  let origin = d[k];
  let low = 0;
  let high = last ? 2 * weights.reduce((sum, weight) => sum + weight) : d[k + 1] - d[k];
  let offset = high / 2;
  for (let step = 0; ; step++) {
    let below = 0,
      belowSlope = 0,
      above = 0,
      aboveSlope = 0;
    for (let i = 0; i <= k; i++) {
      const inverse = 1 / (gaps[i] = d[i] - origin - offset);
      below += weights[i] * inverse;
      belowSlope += weights[i] * inverse * inverse;
    }
    for (let i = n - 1; i > k; i--) {
      const inverse = 1 / (gaps[i] = d[i] - origin - offset);
      above += weights[i] * inverse;
      aboveSlope += weights[i] * inverse * inverse;
    }
    const value = 1 + below + above;
    if (Math.abs(value) <= 4 * Number.EPSILON * (1 + above - below)) return origin + offset;
    if (step === 0 && value < 0 && !last) {
      origin = d[k + 1];
      offset = -offset;
      high = 0;
    }
    if (value < 0) low = offset;
    else high = offset;

    // Each side is modelled by a constant and its nearest pole, which leaves a quadratic for the step.
    const left = gaps[k];
    let change = (left * value) / (value - left * belowSlope);
    if (!last) {
      const right = gaps[k + 1];
      const a = value - left * belowSlope - right * aboveSlope;
      const b = (left + right) * value - left * right * (belowSlope + aboveSlope);
      const c = left * right * value;
      const root = Math.sqrt(Math.abs(b * b - 4 * a * c));
      change = b > 0 ? (2 * c) / (b + root) : (b - root) / (2 * a);
    }
    let next = offset + change;
    if (!(next > low && next < high && step < INTERPOLATION_STEPS)) next = (low + high) / 2;
    if (!(next > low && next < high)) return origin + offset;
    offset = next;
  }
}
