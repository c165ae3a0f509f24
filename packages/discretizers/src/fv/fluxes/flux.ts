import type { Mu, Parameters } from '@mor/functions';

/**
 * Faces between states. A state is the value in a cell, or the value that a boundary condition puts outside.
 *
 * The faces come in runs that share one normal, which makes regular grids three times as fast. Run r has `counts[r]`
 * faces, and its face k lies between the states `inner[r] + k * strides[r]` and `outer[r] + k * strides[r]`.
 */
export interface FaceRuns {
  readonly inner: Int32Array;
  readonly outer: Int32Array;
  readonly strides: Int32Array;
  readonly counts: Int32Array;
  readonly areas: Float64Array;
  /** Three numbers for each run, in any dimension: the normal from inner to outer, times the area. */
  readonly normals: Float64Array;
}

/** The derivative of the flux through a face of a run by the state on its inner (`side` 1) or outer (-1) side. */
export type FluxSlope = (state: number, side: 1 | -1, run: number) => number;

/**
 * An approximation of the flux F(u) through a face, from the states on its two sides.
 * It works in two stages, so that F is evaluated once for each state, not once for each of its faces.
 */
export interface NumericalConvectiveFlux {
  readonly dimension: number;
  readonly parameters: Parameters;
  /** The length of `data` that the two stages need for this many states. */
  dataLength(stateCount: number): number;
  /** Fills `data` with what the faces need to know of each state. */
  evaluateStage1(states: Float64Array, mu: Mu | undefined, data: Float64Array): void;
  /** Adds the flux through each face to the balance of its inner state, and takes it from that of its outer state. */
  evaluateStage2(states: Float64Array, data: Float64Array, faces: FaceRuns, balances: Float64Array): void;
  /** @internal The text of h(u, n), unless it is code. The flux per area is h(u_in, n) − h(u_out, −n). */
  halfFormula?(): string | undefined;
  /** For Jacobians. The flux must be a function of the inner state plus one of the outer state. */
  linearize(states: Float64Array, mu: Mu | undefined, faces: FaceRuns): FluxSlope;
}

/** The dot product of (x, y, z) with the vector of `d` components that starts at `at`. */
export function along(vectors: Float64Array, at: number, d: number, x: number, y: number, z: number): number {
  if (d === 1) return vectors[at] * x;
  const planar = vectors[at] * x + vectors[at + 1] * y;
  return d === 2 ? planar : planar + vectors[at + 2] * z;
}

/** The dot product of vector number `index` with the normal of a run. */
export function alongRun(vectors: Float64Array, index: number, d: number, { normals }: FaceRuns, run: number): number {
  return along(vectors, index * d, d, normals[3 * run], normals[3 * run + 1], normals[3 * run + 2]);
}
