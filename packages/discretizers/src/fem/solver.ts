import { CsrMatrix, type Factorization, factorize, type Matrix } from '@mor/linalg';
import { type PrepareOptions, TwoLevelMethod } from '@mor/linalg/internal';
import { coarseSpace } from './coarse-space.js';
import type { Constraints } from './constraints.js';
import { lazy } from './field.js';

/** With fewer unknowns than these in 2D and 3D, a factorisation is always the faster. */
const MIN_UNKNOWNS = [Infinity, 200_000, 4_000];
/** Each further solve with one matrix raises that size by as much again, up to so many times. */
const MAX_REUSE = 10;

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
  const smallest = MIN_UNKNOWNS[mesh.dimension - 1] * Math.min(options.solves ?? 1, MAX_REUSE);
  if (mesh.order === 1 || components > 3 || size < smallest) return undefined;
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
