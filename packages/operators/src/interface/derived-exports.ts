// What the default methods of `Operator` are built from.
export { AdjointOperator } from '../constructions/adjoint.js';
export { ComponentProjectionOperator, ZeroOperator } from '../constructions/elementary.js';
export { ConcatenationOperator } from '../constructions/concatenation.js';
export { LincombOperator } from '../constructions/lincomb.js';
export { FixedParameterOperator, ProxyOperator } from '../constructions/proxy.js';
export { VectorArrayOperator } from '../constructions/vector.js';
export { MatrixOperator } from '../matrix/matrix-operator.js';
export { ProjectedOperator } from '../projection/projected.js';
export { newton } from '../solvers/newton.js';
