import type { Mu } from '@mor/functions';
import { identity, matrix, type Matrix, qr, rowMajor, svd } from '@mor/linalg';
import type { VectorArray } from '@mor/vectorarrays';
import { largest, stacked } from '../dense.js';
import type { Sweep } from '../sweep.js';
import { Comparison, reducedSolver, type Reductor, withDirichletModes } from './comparison.js';

/** What a smaller basis has to meet. */
export interface CompressionPlan {
  /** The relative distance from the reference to stay within. */
  readonly target: number;
  /** The most vectors. */
  readonly limit: number;
  /** Each call gives new values all over the space. */
  readonly samples: () => Mu[];
  /** A reductor of the same model on another basis. */
  readonly reductorOn: (basis: VectorArray) => Reductor;
  readonly sweep: Sweep;
}

/** The first `size` vectors of the basis of `reductor`, and their largest distance from the reference. */
export interface Choice {
  readonly reductor: Reductor;
  readonly size: number;
  readonly distance: number;
}

/**
 * The fewest vectors that stay near a reference model: the first of its own, or the first POD modes of its solutions.
 * The reference is cheap, so they can be tried at far more values than the full model allows.
 */
export function compress(reference: Reductor, plan: CompressionPlan): Choice {
  const { target, limit, sweep } = plan;
  const comparison = new Comparison(reference, sweep);
  const samples = plan.samples();
  const fewest = (reductor: Reductor, rotation: Matrix, most: number): Choice => {
    const modes = withDirichletModes(reference.dirichletModes, rotation);
    const choice = (size: number): Choice => {
      const distance = largest(comparison.errors(reducedSolver(reductor, size), modes, samples));
      return { reductor, size, distance };
    };
    let best = choice(Math.min(most, reductor.size));
    for (let low = 0; best.distance <= target && low < best.size;) {
      const trial = choice((low + best.size) >> 1);
      if (trial.distance <= target) best = trial;
      else low = trial.size + 1;
    }
    return best;
  };

  const own = fewest(reference, identity(reference.size), limit);
  if (own.size === 0) return own;
  const rotation = podDirections(comparison, reference, plan.samples(), sweep);
  const basis = reference.basis;
  const leading = basis.lincomb(rotation.hi(Math.min(own.size, rotation.shape[0]), reference.size));
  const rotated = fewest(plan.reductorOn(leading), rotation, own.size);
  for (const array of [basis, leading]) array.release();
  const better =
    own.distance <= target ? rotated.distance <= target && rotated.size < own.size : rotated.distance < own.distance;
  return better ? rotated : own;
}

/** The POD modes of the reference's solutions, each scaled to norm 1, as rows of coefficients. */
function podDirections(
  comparison: Comparison,
  { size, dirichletModes }: Reductor,
  samples: readonly Mu[],
  sweep: Sweep,
): Matrix {
  const blocks = sweep.map(samples.length, (i) => {
    const states = comparison.solve(samples[i]);
    const norm = comparison.norm(states);
    const free = states.lo(0, dirichletModes);
    // The triangle of a long trajectory has the same singular values and directions.
    return rowMajor(free.shape[0] > size ? qr(free).r : free).map((value) => (norm > 0 ? value / norm : 0));
  });
  return svd(
    stacked(
      blocks.map((block) => matrix(block.length / size, size, block)),
      size,
    ),
  ).vt;
}
