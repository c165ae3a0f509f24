import type { ParameterSpace } from '@mor/functions';
import type { Mesh } from '@mor/mesh';
import type { Entry, Group } from '../fem/groups.js';
import type { Value } from '../fem/values.js';
import type { Oriented, Principal } from '../physics/material-axes.js';

/** A conductor on a group of cells. Its values may use the temperature `u`, unless they are lists or a parameter has that name. */
export interface HeatMaterial extends Entry, Oriented {
  /** Without one, the material fills the cells that no other has. Where groups overlap, the later material wins. */
  readonly group?: Group | undefined;
  /** One value, or one for each of the material's axes. */
  readonly conductivity: Principal;
  /** Heat released per volume and time. */
  readonly source?: Value | undefined;
  /** Heat stored per volume and degree (density times specific heat), by default 1. */
  readonly capacity?: Value | undefined;
}

/** A condition on a group. Fluxes add up, and a boundary with no condition is insulated. */
export interface HeatBoundary extends Entry {
  /** A group of facets. A temperature or a power may be given on a group of any dimension. */
  readonly group: Group;
  /** On shared nodes, the later entry wins. */
  readonly temperature?: Value | undefined;
  /** Heat that enters, per area and time. */
  readonly flux?: Value | undefined;
  /** A total of heat that enters per time, spread evenly over a group of any dimension. */
  readonly power?: Value | undefined;
  /** The inward flux h (ambient − u). As `flux` and `emissivity`, `h` may use the temperature `u`. */
  readonly convection?: { readonly h: Value; readonly ambient: Value } | undefined;
  /** The inward flux emissivity · σ (ambient⁴ − u⁴), with both temperatures taken from absolute zero. */
  readonly radiation?: { readonly emissivity: Value; readonly ambient: Value } | undefined;
}

/** Implicit Euler steps from t = 0. With them, every value may also depend on `t`. */
export interface HeatTime extends Entry {
  readonly end: number;
  readonly steps: number;
  /** The temperature at t = 0. Where a boundary gives a temperature, that holds from the start. */
  readonly initial: Value;
}

/** capacity · ∂u/∂t − div(conductivity · grad u) = source. It is steady unless it has `time`. */
export interface HeatProblem extends Entry {
  readonly mesh: Mesh;
  readonly parameterSpace?: ParameterSpace | undefined;
  /** In 2D, makes the body one of revolution: x is the radius and y the axis. */
  readonly plane?: 'axisymmetric' | undefined;
  /** Of a plane body, by default 1. It may depend on parameters, but not on the position. */
  readonly thickness?: Value | undefined;
  /** The constant σ, and the lowest temperature there is, in the problem's units. Radiation needs both. */
  readonly stefanBoltzmann?: Value | undefined;
  readonly absoluteZero?: Value | undefined;
  /** @internal The unknown and the imposed, ambient and initial values are the temperatures less this. */
  readonly level?: number | undefined;
  readonly materials: readonly HeatMaterial[];
  readonly boundaries: readonly HeatBoundary[];
  readonly time?: HeatTime | undefined;
}
