import * as derivedExports from './interface/derived-exports.js';
import { derived } from './interface/derived.js';

Object.assign(derived, derivedExports);

export {
  type AffineTerm,
  type InverseOptions,
  Operator,
  type OperatorOptions,
  type OperatorTraits,
  type Restriction,
} from './interface/operator.js';
export { AdjointOperator, type AdjointOptions } from './constructions/adjoint.js';
export { BlockDiagonalOperator, BlockOperator } from './constructions/block.js';
export { ConcatenationOperator } from './constructions/concatenation.js';
export {
  ComponentProjectionOperator,
  ConstantOperator,
  IdentityOperator,
  ZeroOperator,
} from './constructions/elementary.js';
export { GenericOperator, type GenericOperatorOptions } from './constructions/generic.js';
export { inducedNorm } from './constructions/induced-norm.js';
export { InverseAdjointOperator, InverseOperator } from './constructions/inverse.js';
export { LincombOperator } from './constructions/lincomb.js';
export { AffineOperator, FixedParameterOperator, LinearOperator, ProxyOperator } from './constructions/proxy.js';
export { SelectionOperator } from './constructions/selection.js';
export { VectorArrayOperator, VectorFunctional, VectorOperator } from './constructions/vector.js';
export { affineTerms, toMatrix, toMatrixComplex } from './interface/structure.js';
export { MatrixBasedOperator } from './matrix/matrix-based.js';
export { MatrixOperator, type MatrixOperatorOptions } from './matrix/matrix-operator.js';
export { EmpiricalInterpolatedOperator, ProjectedEmpiricalInterpolatedOperator } from './projection/interpolated.js';
export { project } from './projection/project.js';
export { ProjectedOperator } from './projection/projected.js';
export { InversionError, NewtonError } from './solvers/errors.js';
export { newton, type NewtonOptions, type NewtonResult } from './solvers/newton.js';
export type { IterativeSolver, Solver } from './solvers/solver.js';
