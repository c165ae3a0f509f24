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
