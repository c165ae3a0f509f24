export type { OutputError, SurrogateAccuracy } from './accuracy/data.js';
export { type CheckOptions, checkSurrogate, type SurrogateCheck } from './check.js';
export type {
  SurrogateData,
  SurrogateError,
  SurrogateMaterial,
  SurrogateParameter,
  SurrogatePhysics,
  UntrustedRegion,
} from './data.js';
export type { EvaluationOptions } from './evaluator.js';
export type { FieldName } from './fields/names.js';
export { readSurrogate } from './file/read.js';
export { writeSurrogate } from './file/write.js';
export { ConstantMap } from './maps/constant.js';
export { factorBasis, factorNodes } from './maps/factor-basis.js';
export { ParabolicBound } from './maps/galerkin/parabolic-bound.js';
export { GalerkinMap, type GalerkinSystem } from './maps/galerkin/stationary.js';
export type { GalerkinTerm } from './maps/galerkin/terms.js';
export { TransientGalerkinMap } from './maps/galerkin/transient.js';
export type { GalerkinMassTerm, TransientGalerkinSystem } from './maps/galerkin/transient-system.js';
export type { CoefficientMap, MapContext, StoredMap } from './maps/map.js';
export { activate, type Activation } from './maps/network/activations.js';
export { NetworkMap, type NetworkMapParts } from './maps/network/map.js';
export {
  type NetworkArchitecture,
  type NetworkScaling,
  type NetworkValues,
  NeuralNetwork,
} from './maps/network/network.js';
export { type ParameterFactors, SeparatedMap } from './maps/separated.js';
export type { SurrogateOutput } from './outputs/data.js';
export { type ArrayOptions, Surrogate } from './surrogate.js';
