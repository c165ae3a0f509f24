export {
  discretizeInstationaryFv,
  discretizeStationaryFv,
  type FvDiscretization,
  type FvOptions,
  type FvProducts,
  type InstationaryFvOptions,
} from './discretize.js';
export { EngquistOsherFlux, type EngquistOsherOptions } from './fluxes/engquist-osher.js';
export type { FaceRuns, FluxSlope, NumericalConvectiveFlux } from './fluxes/flux.js';
export { LaxFriedrichsFlux, type LaxFriedrichsOptions } from './fluxes/lax-friedrichs.js';
export { SimplifiedEngquistOsherFlux } from './fluxes/simplified-engquist-osher.js';
export {
  FvDiffusionOperator,
  FvL2Functional,
  type FvL2FunctionalOptions,
  FvL2Product,
  FvReactionOperator,
  LinearAdvectionLaxFriedrichsOperator,
} from './linear/operators.js';
export {
  nonlinearAdvectionEngquistOsherOperator,
  nonlinearAdvectionLaxFriedrichsOperator,
  NonlinearAdvectionOperator,
  type NonlinearAdvectionOptions,
  nonlinearAdvectionSimplifiedEngquistOsherOperator,
} from './nonlinear/advection.js';
export { NonlinearReactionOperator } from './nonlinear/reaction.js';
