import { solvePositiveInPlace } from '@mor/linalg';

/** Modes can be nearly dependent. Damping each update leaves what they do not determine as it is. */
const DAMPING = 1e-12;

/** Makes a semidefinite n × n matrix definite, in place, without regard to the scale of each mode. */
export function damp(n: number, K: Float64Array): Float64Array {
  for (let i = 0; i < n * n; i += n + 1) K[i] = K[i] > 0 ? K[i] * (1 + DAMPING) : 1;
  return K;
}

/** Overwrites `b` with the damped solution of K x = b, and destroys `K`. */
export function solveDamped(n: number, K: Float64Array, b: Float64Array): void {
  solvePositiveInPlace(n, damp(n, K), b);
}
