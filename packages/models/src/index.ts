export { newton, NewtonError, type NewtonOptions, type NewtonResult } from '@mor/operators';
export { type Cache, MemoryCache } from './cache/memory.js';
export { InstationaryModel, type InstationaryModelOptions } from './instationary.js';
export type { Evaluation, Input, SolveOptions } from './interface/evaluation.js';
export { Model } from './interface/model.js';
export { OutputDMuResult } from './interface/output-derivatives.js';
export type {
  ComputeOptions,
  ComputeResult,
  ErrorEstimator,
  ModelOptions,
  ModelTraits,
  Products,
  Quantity,
  VisualizeOptions,
  Visualizer,
} from './interface/types.js';
export { type NewtonSettings, StationaryModel, type StationaryModelOptions } from './stationary.js';
export { Sdirk2TimeStepper } from './time/sdirk2.js';
export {
  ExplicitEulerTimeStepper,
  ImplicitEulerTimeStepper,
  ImplicitMidpointTimeStepper,
  type TimeProblem,
  type TimeStepper,
} from './time/steppers.js';
