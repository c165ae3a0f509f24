export {
  type Coefficient,
  ConstantParameterFunctional,
  LincombParameterFunctional,
  ParameterFunctional,
  ProductParameterFunctional,
  toFunctional,
} from './functionals/functional.js';
export {
  ExpressionParameterFunctional,
  GenericParameterFunctional,
  ProjectionParameterFunctional,
} from './functionals/kinds.js';
export { type Expression, type ExpressionOptions, parseExpression } from './language/expression.js';
export { ExpressionError } from './language/tokens.js';
export { Parameters, type ParametersLike } from './parameters/parameters.js';
export { ParameterSpace, type Ranges } from './parameters/space.js';
export type { Mu } from './parameters/values.js';
export { bounds } from './functionals/bounds.js';
export { type SeparatedTerm, separateFunctional } from './functionals/separate.js';
export { BitmapFunction, type BitmapOptions } from './functions/bitmap.js';
export {
  type FunctionTerm,
  DataFunction,
  LincombFunction,
  ProductFunction,
  SymbolicExpressionFunction,
} from './functions/data-function.js';
export {
  EmpiricalInterpolatedFunction,
  EmpiricalInterpolatedFunctionBasisFunction,
  EmpiricalInterpolatedFunctionFunctional,
} from './functions/interpolated.js';
export type { InterpolationData } from './functions/interpolation.js';
export { ConstantFunction, ExpressionFunction, GenericFunction } from './functions/kinds.js';
