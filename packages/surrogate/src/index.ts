export { checkSurrogate, type SurrogateCheck } from './check.js';
export type {
  SurrogateData,
  SurrogateError,
  SurrogateMaterial,
  SurrogateOutput,
  SurrogateParameter,
  SurrogatePhysics,
} from './data.js';
export type { EvaluationOptions } from './evaluator.js';
export { FIELD_NAMES, type FieldName } from './fields/names.js';
export { readSurrogate } from './file/read.js';
export { writeSurrogate } from './file/write.js';
export { ConstantMap } from './maps/constant.js';
export { factorBasis, factorNodes } from './maps/factor-basis.js';
export type { CoefficientMap, MapContext, StoredMap } from './maps/map.js';
export { type ParameterFactors, SeparatedMap } from './maps/separated.js';
export { type ArrayOptions, Surrogate } from './surrogate.js';
