import type { Mu, ParameterFunctional } from '@mor/functions';
import type { CsrMatrix } from '@mor/linalg';
import type { Operator } from '@mor/operators';
import type { QuadraturePoints } from '@mor/surrogate/internal';

/** One term θ(μ) X of a vector or a matrix. */
export interface Term<T> {
  readonly coefficient: ParameterFunctional;
  readonly values: T;
}

/** Σ kernels(u) + Σ θ A u = Σ θ f on the free unknowns, and u = Σ θ g on the fixed ones. */
export interface KernelProblem {
  readonly quadratures: readonly QuadraturePoints[];
  readonly operator: readonly Term<CsrMatrix>[];
  readonly load: readonly Term<Float64Array>[];
  readonly dirichlet: readonly Term<Float64Array>[];
  /** 1 for a fixed unknown. */
  readonly fixed: Uint8Array;
  /** A typical stiffness on all unknowns, whose energy measures solutions. */
  readonly stiffness: CsrMatrix;
  /** The same, but the identity on the fixed unknowns. */
  readonly product: Operator;
  /** Throws a `ComputationError` where there is no stable solution. */
  solve(mu: Mu, guess?: Float64Array): Float64Array;
  /** Throws a `ComputationError` for a state that is not admitted. */
  residual(u: Float64Array, mu: Mu): Float64Array;
}
