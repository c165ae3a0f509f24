// Plumbing between mor's own packages. It carries no promise.
export { fieldsFile, inThreeDimensions, isDisplacement } from './fields/fields-file.js';
export { relativeErrors } from './relative-errors.js';
export { standingWarnings } from './warnings.js';
export { axisTolerance } from './fields/measure.js';
export { FIELD_NAMES, isFlux, isNorm, isStress, magnitudeOf } from './fields/names.js';
export { GradientRecovery } from './fields/gradient.js';
export { SidedStress } from './fields/sided-stress.js';
export { lawStresses } from './fields/stress.js';
export { locate, type Location } from './locate.js';
export { judgedSize, type Scale } from './scale.js';
export { ERROR_SOURCES, type ErrorSource, type ErrorTable } from './accuracy/data.js';
export { OutputErrors } from './accuracy/output-errors.js';
export { withError } from './accuracy/with-error.js';
export { EulerSteps } from './maps/galerkin/euler-steps.js';
export { Sdirk2GalerkinMap } from './maps/galerkin/sdirk2.js';
export type { TransientEquations } from './maps/galerkin/transient-system.js';
export { withConstantMode } from './maps/constant-mode.js';
export {
  type FieldOutput,
  fieldOf,
  isExtreme,
  isHeatOutput,
  OVER_TIME,
  type ReactionOutput,
  type TestedResidual,
} from './outputs/data.js';
export { FORMULA_CURE, OutputFault } from './outputs/outputs.js';
export { residualOf } from './outputs/reaction.js';
export type { ComputedTemperature } from './data.js';
export { HeatModel, TEMPERATURE_MODES } from './fields/heat-model.js';
export { combine } from './combine.js';
export { type Kernel, type KernelSites, type KernelSpec, stateWidth } from './maps/sampled/kernels/kernel.js';
export { kernelOf } from './maps/sampled/kernels/kinds.js';
export { BELOW_ZERO } from './maps/sampled/kernels/heat.js';
export { SiteFunction } from './maps/sampled/kernels/site-function.js';
export { hasStep, isOfTemperature } from './fields/property.js';
export type { TestedKernel } from './outputs/tested-kernels.js';
export { ShapeMap, type ShapeSample } from './shape/shape-map.js';
export { type GridPoint, SparseGrid } from './shape/sparse-grid.js';
export { fractionAt, valueAt } from './parameters.js';
export type { QuadraturePoints } from './maps/sampled/kernels/kernel.js';
export { SampledEquations, type SampledSystem } from './maps/sampled/equations.js';
export type { Sample } from './maps/sampled/sampled-term.js';
export { SampledGalerkinMap } from './maps/sampled/steady.js';
export { type SampledTransient, SampledTransientMap } from './maps/sampled/transient.js';
export { InterpolatedGalerkinMap } from './maps/galerkin/interpolated.js';
export type { PointwiseTerm } from './maps/galerkin/pointwise.js';
