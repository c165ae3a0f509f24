import type { Parameters } from '@mor/functions';
import { axpy, dot, matrix, norm } from '@mor/linalg';
import { pod } from '../basis/pod.js';
import type { Projected } from './ecsw.js';
import type { KernelProblem } from './problem.js';
import type { Snapshots } from './snapshots.js';

/** Modes of less than this share of the first are rounding. */
const RANK = 1e-11;

/** The terms of the Dirichlet values, extended into the body with the least energy. */
export function liftingOf({ dirichlet, stiffness, fixed, product }: KernelProblem): Float64Array[] {
  if (dirichlet.length === 0) return [];
  const forces = dirichlet.map(({ values }) => stiffness.multiply(values).map((force, i) => (fixed[i] ? 0 : -force)));
  const extensions = product.applyInverse(product.range.fromArrays(forces));
  return dirichlet.map(({ values }, q) => extensions.toArray(q).map((value, i) => (fixed[i] ? values[i] : value)));
}

/** The lifting, and the fewest POD modes that hold each snapshot to a relative `error`. With them, the coefficients of the snapshots. */
export function basisOf(
  { dirichlet, fixed, product }: KernelProblem,
  lifting: readonly Float64Array[],
  snapshots: Snapshots,
  { error, maxModes }: { error: number; maxModes: number },
): { modes: Float64Array[]; coefficients: Float64Array[] } {
  const sizes = snapshots.all.map((snapshot) => snapshots.sizeOf(snapshot, 'energy'));
  const given = snapshots.all.map(({ mu }) => dirichlet.map(({ coefficient }) => coefficient.evaluate(mu)));
  const rests = snapshots.all.map(({ u }, s) => {
    const rest = u.slice();
    lifting.forEach((mode, q) => axpy(-given[s][q], mode, rest));
    return rest.map((value, i) => (fixed[i] ? 0 : value / sizes[s]));
  });
  // Where the lifting is the whole solution, one mode still lets the equations say so.
  if (rests.every((rest) => norm(rest) === 0)) rests.push(Float64Array.from(fixed, (isFixed) => 1 - isFixed));
  const vectors = product.source.fromArrays(rests);
  const { modes, coefficients } = pod(vectors, { product, rtol: RANK });
  const needed = sizes.map((_, s) => {
    let count = modes.length;
    for (let lost = 0; count > 1 && (lost += coefficients.get(s, count - 1) ** 2) <= error ** 2;) count--;
    return count;
  });
  const count = Math.min(Math.max(...needed), Math.max(1, maxModes - lifting.length));
  const kept = Array.from({ length: count }, (_, m) => modes.toArray(m).slice());
  vectors.release();
  modes.release();
  return {
    modes: [...lifting, ...kept],
    coefficients: sizes.map((size, s) =>
      Float64Array.of(...given[s], ...kept.map((_, m) => size * coefficients.get(s, m))),
    ),
  };
}

/** The affine terms on some modes, of which the first are the lifting. */
export function project(
  { dirichlet, operator, load }: KernelProblem,
  modes: readonly Float64Array[],
  variables: Parameters,
): Projected {
  const size = modes.length;
  const tested = (vector: Float64Array): Float64Array => Float64Array.from(modes, (mode) => dot(mode, vector));
  return {
    modes,
    variables,
    size,
    lifting: dirichlet.map(({ coefficient }) => coefficient),
    operator: operator.map(({ coefficient, values: A }) => {
      const columns = matrix(size, size);
      modes.forEach((mode, m) => columns.data.set(tested(A.multiply(mode)), m * size));
      return { coefficient, values: columns.transpose(1, 0) };
    }),
    load: load.map(({ coefficient, values }) => ({ coefficient, values: matrix(1, size, tested(values)) })),
  };
}
