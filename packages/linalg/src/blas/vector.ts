import { InputError } from '@mor/core';

/** The inner product xᵀy. */
export function dot(x: Float64Array, y: Float64Array): number {
  checkLengths(x, y);
  const n = x.length;
  // Four sums hide the latency of addition.
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let i = 0;
  for (; i < n - 3; i += 4) {
    s0 += x[i] * y[i];
    s1 += x[i + 1] * y[i + 1];
    s2 += x[i + 2] * y[i + 2];
    s3 += x[i + 3] * y[i + 3];
  }
  for (; i < n; i++) s0 += x[i] * y[i];
  return s0 + s1 + (s2 + s3);
}

/** Adds `alpha` x to y, in place. */
export function axpy(alpha: number, x: Float64Array, y: Float64Array): void {
  checkLengths(x, y);
  const n = x.length;
  let i = 0;
  for (; i < n - 3; i += 4) {
    y[i] += alpha * x[i];
    y[i + 1] += alpha * x[i + 1];
    y[i + 2] += alpha * x[i + 2];
    y[i + 3] += alpha * x[i + 3];
  }
  for (; i < n; i++) y[i] += alpha * x[i];
}

/** Below this sum of squares, terms that matter may have underflowed. */
const SAFE_SQUARES = 1e-280;

/** The Euclidean norm, also of entries whose squares overflow or underflow. */
export function norm(x: Float64Array): number {
  const squares = dot(x, x);
  if (Number.isNaN(squares) || (squares > SAFE_SQUARES && squares < Infinity)) return Math.sqrt(squares);
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  if (largest === 0 || largest === Infinity) return largest;
  let scaled = 0;
  for (let i = 0; i < x.length; i++) scaled += (x[i] / largest) ** 2;
  return largest * Math.sqrt(scaled);
}

function checkLengths(x: Float64Array, y: Float64Array): void {
  if (x.length !== y.length) throw new InputError(`The vectors differ in length: ${x.length} and ${y.length}.`);
}
