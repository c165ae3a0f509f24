/** The laws that mor ships. */
export type LawName = 'linear' | 'saint-venant-kirchhoff' | 'neo-hookean';

/** What vanishes out of the plane of a 2D body. */
export type Plane = 'stress' | 'strain';

/** A tensor, flat and row-major. */
export type Tensor = Float64Array | number[];

/**
 * A hyperelastic law at a point. `H` is the displacement gradient, `H[i * dimension + j]` = ∂uᵢ/∂xⱼ;
 * `lambda` and `mu` come from `lameParameters`. In 2D a law describes plane strain: see `planeStressLaw`.
 */
export interface ElasticLaw {
  readonly name: string;
  /** The energy per undeformed volume; `Infinity` where `H` is inadmissible. */
  energy(H: ArrayLike<number>, dimension: number, lambda: number, mu: number): number;
  /** Writes the first Piola-Kirchhoff stress P = ∂W/∂H. */
  stress(H: ArrayLike<number>, dimension: number, lambda: number, mu: number, out: Tensor): void;
  /** Writes ∂Pᵢⱼ/∂Hₖₗ to `out[((i * dimension + j) * dimension + k) * dimension + l]`. */
  tangent(H: ArrayLike<number>, dimension: number, lambda: number, mu: number, out: Tensor): void;
  /** The law of a thin sheet of this material, where it is known. */
  readonly planeStress?: PlaneStressLaw | undefined;
}

/** A 2D law whose thickness adjusts so that no stress acts across it. It takes the reduced λ of plane stress. */
export interface PlaneStressLaw extends ElasticLaw {
  /** ∂u_z/∂z for the 2×2 gradient `H`. */
  thicknessStrain(H: ArrayLike<number>, lambda: number, mu: number): number;
}
