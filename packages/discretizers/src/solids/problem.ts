import type { ParameterSpace } from '@mor/functions';
import type { ElasticLaw, LawName, Plane } from '@mor/materials';
import type { Mesh } from '@mor/mesh';
import type { Entry, Group } from '../fem/groups.js';
import type { Value } from '../fem/values.js';

/** An isotropic elastic material on a group of cells. */
export interface ElasticMaterial extends Entry {
  /** Without one, the material fills the cells that no other has. Where groups overlap, the later material wins. */
  readonly group?: Group | undefined;
  /** Young's modulus. */
  readonly E: Value;
  /** Poisson's ratio. A bar needs none. */
  readonly nu?: Value | undefined;
  /** The cross-section of a bar, by default 1. It multiplies the stiffness only: loads on a bar are forces. */
  readonly area?: Value | undefined;
  /** Force per undeformed volume; on a bar, per length. */
  readonly bodyForce?: readonly (Value | undefined)[] | undefined;
}

/** Supports and loads on a group. Loads add up, and keep their direction as the body deforms. */
export interface ElasticBoundary extends Entry {
  /** A group of facets. A displacement alone may be given on a group of any dimension. */
  readonly group: Group;
  /** A component that is `undefined` stays free. On shared nodes, the later entry wins. */
  readonly displacement?: readonly (Value | undefined)[] | undefined;
  /** Force per undeformed area; on a bar, a force. */
  readonly traction?: readonly (Value | undefined)[] | undefined;
  /** The traction −p n, with n the outward normal. */
  readonly pressure?: Value | undefined;
}

/** A body in static equilibrium. A 2D body has unit thickness, and a 1D one is a bar. */
export interface ElasticityProblem extends Entry {
  readonly mesh: Mesh;
  readonly parameterSpace?: ParameterSpace | undefined;
  /** By default `'linear'`. */
  readonly law?: LawName | ElasticLaw | undefined;
  /** In 2D, by default `'strain'`. */
  readonly plane?: Plane | undefined;
  readonly materials: readonly ElasticMaterial[];
  readonly boundaries: readonly ElasticBoundary[];
}
