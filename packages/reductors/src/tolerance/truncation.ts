import type { Mu } from '@mor/functions';
import { matrix, type Matrix, norm, qr, rowMajor, svd } from '@mor/linalg';
import { largest, stacked } from '../dense.js';
import type { Sweep } from '../sweep.js';
import { Comparison, reducedSolver, type Reductor, type StressGoal, withDirichletModes } from './comparison.js';

/** What a smaller basis has to meet. */
export interface TruncationPlan {
  /** The relative distance from the reference to stay within. */
  readonly target: number;
  readonly stress?: StressGoal | undefined;
  /** The most vectors. */
  readonly limit: number;
  /** Each call gives new values all over the space. */
  readonly samples: () => Mu[];
  /** A reductor of the same model with no basis. */
  readonly newReductor: () => Reductor;
  readonly sweep: Sweep;
}

/** The first `size` vectors of the basis of `reductor`, and their largest distance from the reference. */
export interface Choice {
  readonly reductor: Reductor;
  readonly size: number;
  readonly distance: number;
  /** Whether they meet the targets. */
  readonly suffices: boolean;
}

/** So many samples are tried at first, and so many more after each failure. */
const FEW = 12;

/**
 * The fewest vectors that stay near a reference model: the first of its own, or the first POD modes of its solutions.
 * The reference is cheap, so they can be tried at far more values than the full model allows.
 */
export function truncate(reference: Reductor, plan: TruncationPlan): Choice {
  const { target, stress, limit, sweep } = plan;
  const comparison = new Comparison(reference, sweep, stress);
  const samples = plan.samples();
  const search = (reductor: Reductor, most: number, modes?: Matrix): Choice => {
    const errors = (size: number, at: readonly Mu[]): Float64Array =>
      comparison.errors(reducedSolver(reductor, size), at, modes, stress ? target / stress.target : 0);
    const { size, distance } = fewest(errors, samples, Math.min(most, reductor.size), target);
    if (distance <= target || !stress) return { reductor, size, distance, suffices: distance <= target };
    const nodal = largest(comparison.errors(reducedSolver(reductor, size), samples, modes));
    return { reductor, size, distance: nodal, suffices: false };
  };

  const own = search(reference, limit);
  if (own.size === 0) return own;
  const rotation = podDirections(comparison, reference, plan.samples(), sweep);
  const leading = rotation.hi(Math.min(own.size, rotation.shape[0]), reference.size);
  const modes = withDirichletModes(reference.dirichletModes, leading);
  const compressed = plan.newReductor();
  compressed.combineModes(reference, modes);
  const rotated = search(compressed, own.size, modes);
  if (!own.suffices) return rotated.suffices || rotated.distance < own.distance ? rotated : own;
  const smallerSuffices = rotated.suffices && rotated.size < own.size;
  return smallerSuffices ? rotated : own;
}

/** For each mode of a steady model, the largest share that it has in a solution at the samples. */
export function modeShares(
  { reductor, size }: Pick<Choice, 'reductor' | 'size'>,
  samples: readonly Mu[],
): Float64Array {
  const solve = reducedSolver(reductor, size);
  const fixed = reductor.dirichletModes;
  const shares = new Float64Array(fixed + size).fill(1, 0, fixed);
  for (const mu of samples) {
    const free = solve(mu).data.subarray(fixed);
    const whole = norm(free) || 1;
    free.forEach((value, k) => (shares[fixed + k] = Math.max(shares[fixed + k], Math.abs(value) / whole)));
  }
  return shares;
}

/** Bisects on a few samples, and checks the result on all. The worst of those that fail join the few. */
function fewest(
  errors: (size: number, samples: readonly Mu[]) => Float64Array,
  samples: readonly Mu[],
  most: number,
  target: number,
): { size: number; distance: number } {
  const few = samples.slice(0, FEW);
  for (let low = 0; ; low++) {
    for (let high = most; low < high;) {
      const middle = (low + high) >> 1;
      if (largest(errors(middle, few)) <= target) high = middle;
      else low = middle + 1;
    }
    const all = errors(low, samples);
    const distance = largest(all);
    if (distance <= target || low === most) return { size: low, distance };
    const order = [...all.keys()].sort((i, j) => all[j] - all[i]);
    few.push(...order.slice(0, FEW).map((i) => samples[i]));
  }
}

/** The POD modes of the reference's solutions, each scaled to norm 1, as rows of coefficients. */
function podDirections(
  comparison: Comparison,
  { size, dirichletModes }: Reductor,
  samples: readonly Mu[],
  sweep: Sweep,
): Matrix {
  const blocks = sweep.map(samples.length, (i) => {
    const { states, norm: length } = comparison.solution(samples[i]);
    const free = states.lo(0, dirichletModes);
    // The triangle of a long trajectory has the same singular values and directions.
    return rowMajor(free.shape[0] > size ? qr(free).r : free).map((value) => (length > 0 ? value / length : 0));
  });
  return svd(
    stacked(
      blocks.map((block) => matrix(block.length / size, size, block)),
      size,
    ),
  ).vt;
}
