import type { Matrix } from '@mor/linalg';
import type { LawName } from '@mor/materials';
import type { Mesh } from '@mor/mesh';
import type { SurrogateAccuracy } from './accuracy/data.js';
import type { CoefficientMap } from './maps/map.js';
import type { SurrogateOutput } from './outputs/data.js';
import type { ShapeMap } from './shape/shape-map.js';

/** A parameter, and the range in which the model was trained. */
export interface SurrogateParameter {
  readonly name: string;
  /** The lowest and the highest value, of every entry if there are several. */
  readonly range: readonly [number, number];
  /** The number of entries. Default: 1. */
  readonly size?: number | undefined;
  /** Other names that the parameter answers to. */
  readonly aliases?: readonly string[] | undefined;
  readonly logarithmic?: boolean | undefined;
  /** Default: the middle of the range, on its scale. */
  readonly default?: number | undefined;
  /** A label. Nothing is converted. */
  readonly unit?: string | undefined;
}

/**
 * The constants of a material, as expressions of x, y, z and the parameters. A stress or a strain has the entries
 * xx, yy, zz, xy and, in 3D, yz, xz; shear strains are doubled. A symmetric matrix is its upper triangle, row after row.
 */
export interface SurrogateMaterial {
  /** Default: everywhere. */
  readonly group?: string | number | undefined;
  /** Young's modulus and Poisson's ratio. They are empty where there is a `stiffness`. */
  readonly E: string;
  readonly nu: string;
  /** The matrix from strain to stress. */
  readonly stiffness?: readonly string[] | undefined;
  /** The thermal strain per degree: the same in all directions, or a strain. */
  readonly expansion?: string | readonly string[] | undefined;
  /** What causes that strain, unless it was computed. */
  readonly temperature?: string | undefined;
  /** One number, or a matrix of the mesh's dimension. */
  readonly conductivity?: string | readonly string[] | undefined;
}

/** What turns displacements into stresses. Where groups overlap, the later material wins. */
export interface Elasticity {
  readonly kind: 'elasticity';
  readonly law: LawName;
  readonly plane?: 'stress' | 'strain' | 'axisymmetric' | undefined;
  /** Of a plane body, as an expression of the parameters. Default: 1. */
  readonly thickness?: string | undefined;
  /** Where there is no thermal strain. Default: 0. */
  readonly referenceTemperature?: string | undefined;
  readonly materials: readonly SurrogateMaterial[];
  /** The temperature of all materials, where it was computed. They then have a conductivity. */
  readonly heat?: ComputedTemperature | undefined;
}

/** A temperature T(μ) = Σₘ map(μ)ₘ basisₘ, with one value for each node. */
export interface ComputedTemperature {
  readonly basis: Matrix;
  readonly map: CoefficientMap;
}

/** What turns temperatures into heat fluxes. Without materials, there are none. */
export interface Conduction {
  readonly kind: 'heat';
  readonly plane?: 'axisymmetric' | undefined;
  readonly thickness?: string | undefined;
  readonly materials?: readonly Partial<SurrogateMaterial>[] | undefined;
}

/** What the solution means. */
export type SurrogatePhysics = Conduction | Elasticity;

/** Relative nodal l2 errors against full solves, and the number of those solves. */
export interface SurrogateError {
  readonly max: number;
  readonly mean: number;
  readonly samples: number;
}

/** A part of the parameter range in which the model must not be trusted: the surroundings of some points. */
export interface UntrustedRegion {
  /** Why, as a sentence that can follow "since". */
  readonly reason: string;
  /** Each holds the values of all parameters, in their order. */
  readonly points: readonly (readonly number[])[];
  /** How far the region reaches from each point, as a share of each parameter's range on its scale. */
  readonly margin: number;
}

/** All that a `model.mor` holds. The solution is u(μ) = Σₘ map(μ)ₘ basisₘ. */
export interface SurrogateData {
  readonly name?: string | undefined;
  /** What the model is of, for people to read. */
  readonly title?: string | undefined;
  readonly parameters: readonly SurrogateParameter[];
  readonly mesh?: Mesh | undefined;
  /** Unknowns per node: dof = node * components + component. Default: 1. */
  readonly components?: number | undefined;
  /** Shape (modes, dofs). Lifting vectors are modes too. A model of outputs alone has no columns. */
  readonly basis: Matrix;
  readonly map: CoefficientMap;
  /** The increasing times at which the map of a transient model gives coefficients. */
  readonly times?: Float64Array | undefined;
  readonly physics?: SurrogatePhysics | undefined;
  readonly outputs?: readonly SurrogateOutput[] | undefined;
  readonly error?: SurrogateError | undefined;
  /** What `error.max` was meant to stay below. */
  readonly tolerance?: number | undefined;
  /** The warnings of the run that made the model. They hold at all parameter values. */
  readonly warnings?: readonly string[] | undefined;
  readonly untrusted?: readonly UntrustedRegion[] | undefined;
  /** @internal Where parameters move the mesh, the models of some shapes. `mesh` and `physics` are those of the default one. */
  readonly shape?: ShapeMap | undefined;
  /** What `outputErrors` interpolates. */
  readonly accuracy?: SurrogateAccuracy | undefined;
}
