export { Assembler, type Integral } from './assembler.js';
export { type Clearing, Constraints, type Selection } from './constraints.js';
export type { Discretization, DiscretizationOptions, EnergyProducts } from './discretization.js';
export { diffusionForm, elasticityForm, type Form, loadForm, massForm } from './forms.js';
export { FunctionSpace } from './function-space.js';
export type { Group } from './groups.js';
export type { InterpolatedDatum } from './interpolation.js';
export { type QuadratureOption, Region } from './region.js';
export type { Value } from './values.js';
