import { CsrMatrix, type Factorization, factorize, type Matrix } from '@mor/linalg';
import { type PrepareOptions, TwoLevelMethod } from '@mor/linalg/internal';
import { coarseSpace } from './coarse-space.js';
import type { Constraints } from './constraints.js';
import { lazy } from './field.js';

/** With fewer unknowns than these in 2D and 3D, a factorisation is always the faster. */
const MIN_UNKNOWNS = [Infinity, 40_000, 4_000];

const methods = new WeakMap<Constraints, () => TwoLevelMethod | undefined>();

/**
 * The solver for the stiffness matrices under some constraints, where iterating on two levels may beat a
 * factorisation. Elsewhere there is none, which leaves an operator its default.
 */
export function stiffnessSolver(
  constraints: Constraints,
  options: PrepareOptions = {},
): ((A: Matrix | CsrMatrix) => Factorization) | undefined {
  const { space, fixed } = constraints;
  const { mesh, size, components } = space;
  if (mesh.order === 1 || components > 3 || size < MIN_UNKNOWNS[mesh.dimension - 1]) return undefined;
  const method =
    methods.get(constraints) ??
    lazy(() => {
      const coarse = coarseSpace(space, fixed);
      return coarse && new TwoLevelMethod(coarse);
    });
  methods.set(constraints, method);
  const { direct = factorize } = options;
  return (A) => method()?.prepare(A, options) ?? (A instanceof CsrMatrix ? direct(A) : factorize(A));
}
