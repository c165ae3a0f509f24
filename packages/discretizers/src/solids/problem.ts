import type { ParameterSpace } from '@mor/functions';
import type { ElasticLaw, LawName, Plane } from '@mor/materials';
import type { Mesh } from '@mor/mesh';
import type { Entry, Group } from '../fem/groups.js';
import type { Value } from '../fem/values.js';
import type { Oriented, Principal } from '../physics/material-axes.js';

/** An elastic material on a group of cells. Lists make it orthotropic; in plane stress, they may leave out the third axis. */
export interface ElasticMaterial extends Entry, Oriented {
  /** Without one, the material fills the cells that no other has. Where groups overlap, the later material wins. */
  readonly group?: Group | undefined;
  /** Young's modulus, or E₁, E₂, E₃. */
  readonly E: Principal;
  /** Poisson's ratio, or ν₁₂, ν₁₃, ν₂₃. A bar needs none. */
  readonly nu?: Principal | undefined;
  /** In an orthotropic material, the shear moduli G₁₂, G₁₃, G₂₃. */
  readonly G?: Principal | undefined;
  /** The thermal strain per degree. */
  readonly expansion?: Principal | undefined;
  /** The temperature that causes it. */
  readonly temperature?: Value | undefined;
  /** Mass per volume. Equilibrium does not depend on it. */
  readonly density?: Value | undefined;
  /** The cross-section of a bar, by default 1. It multiplies the stiffness only: loads on a bar are forces. */
  readonly area?: Value | undefined;
  /** Force per undeformed volume; on a bar, per length. */
  readonly bodyForce?: readonly (Value | undefined)[] | undefined;
}

/** Supports and loads on a group. Loads add up, and keep their direction as the body deforms, unless they `follow`. */
export interface ElasticBoundary extends Entry {
  /** A group of facets. A displacement or a force may be given on a group of any dimension. */
  readonly group: Group;
  /** A component that is `undefined` stays free. On shared nodes, the later entry wins. */
  readonly displacement?: readonly (Value | undefined)[] | undefined;
  /** Force per undeformed area; on a bar, a force. */
  readonly traction?: readonly (Value | undefined)[] | undefined;
  /** The traction −p n, with n the outward normal. */
  readonly pressure?: Value | undefined;
  /** Under a nonlinear law, makes the pressure act on the deformed surface and along its normal, as a fluid's does. */
  readonly follow?: boolean | undefined;
  /** A total force, spread evenly over a group of any dimension. */
  readonly force?: readonly (Value | undefined)[] | undefined;
  /** The displacement along the outward normal. Components that other entries give go first. */
  readonly un?: Value | undefined;
  /** Stiffness per area: one value along the normal, or one for each axis. */
  readonly spring?: Value | readonly Value[] | undefined;
}

/** A body in static equilibrium. A 1D one is a bar. */
export interface ElasticityProblem extends Entry {
  readonly mesh: Mesh;
  readonly parameterSpace?: ParameterSpace | undefined;
  /** By default `'linear'`. */
  readonly law?: LawName | ElasticLaw | undefined;
  /** In 2D, by default `'strain'`. In an axisymmetric body, x is the radius and y the axis. */
  readonly plane?: Plane | 'axisymmetric' | undefined;
  /** Of a plane body, by default 1. It may depend on parameters, but not on the position. */
  readonly thickness?: Value | undefined;
  /** Where there is no thermal strain, by default 0. */
  readonly referenceTemperature?: Value | undefined;
  readonly materials: readonly ElasticMaterial[];
  readonly boundaries: readonly ElasticBoundary[];
}
