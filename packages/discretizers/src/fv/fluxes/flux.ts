import type { Mu, Parameters } from '@mor/functions';

/** Faces between states. A state is the value in a cell, or the value that a boundary condition puts outside. */
export interface FluxFaces {
  readonly dimension: number;
  /** The number of the state on each side. */
  readonly inner: Int32Array;
  readonly outer: Int32Array;
  readonly areas: Float64Array;
  /** `normals[face * dimension + k]` points from inner to outer, and its length is the face's area. */
  readonly normals: Float64Array;
}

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
  /** Writes the flux through each whole face. */
  evaluateStage2(states: Float64Array, data: Float64Array, faces: FluxFaces, fluxes: Float64Array): void;
  /** The derivatives of each face's flux by its inner and by its outer state. */
  derivatives(states: Float64Array, mu: Mu | undefined, faces: FluxFaces): { inner: Float64Array; outer: Float64Array };
}

/** The dot product of vector `index` of `vectors` with the normal of a face. Unrolled, since every flux waits on it. */
export function along(vectors: Float64Array, index: number, normals: Float64Array, face: number, d: number): number {
  if (d === 1) return vectors[index] * normals[face];
  const i = index * d;
  const f = face * d;
  const sum = vectors[i] * normals[f] + vectors[i + 1] * normals[f + 1];
  return d === 2 ? sum : sum + vectors[i + 2] * normals[f + 2];
}
