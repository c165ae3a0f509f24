import type { Mu } from '@mor/functions';
import { norm, rowMajor } from '@mor/linalg';
import { relativeErrors } from '@mor/surrogate/internal';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import { NOTHING_NEW } from '../projection/reductor.js';
import type { Sweep } from '../sweep.js';
import { reducedSolver, type Reductor } from './comparison.js';
import { distanceAndNorm, trajectoryNorm } from './validation.js';

/** One extension takes singular values down to this share of its largest. Later steps find better modes for the rest. */
const SHARE = { stationary: 1e-4, transient: 1e-2 };
/** Modes that hold less than this share of the target are not worth having, unless they are the best there are. */
const WORTHWHILE = 0.1;

/** Full solves that first test a basis and then extend it. Each solution stays in the process that computed it. */
export class Snapshots {
  /** The relative size of what the basis missed of the last solutions that extended it. */
  missed = Infinity;
  readonly #solutions = new Map<Mu, VectorArray>();

  constructor(
    private readonly reductor: Reductor,
    private readonly sweep: Sweep,
  ) {}

  /**
   * The true relative errors of the present reduced model: the nodal one, or `energyWeight` times that in the norm of
   * the product if that is more. The solutions of earlier batches are given up.
   */
  errors(batch: readonly Mu[], energyWeight = 0): Float64Array {
    const { reductor } = this;
    this.release(batch);
    const solve = reducedSolver(reductor);
    const pairs = this.sweep.map(batch.length, (i) => {
      const states = solve(batch[i]);
      const approximation = reductor.reconstruct(new NdVectorSpace(states.shape[1]).fromNdarray(states));
      const pair = distanceAndNorm(this.#solution(batch[i]), approximation);
      const { product, dirichletModes } = reductor;
      const energy = product && energyWeight > 0 ? norm(rowMajor(states.lo(0, dirichletModes))) : 0;
      if (energy > 0) {
        const distance = trajectoryNorm(approximation.axpy(-1, this.#solution(batch[i])), product);
        pair[0] = Math.max(pair[0], (energyWeight * distance * pair[1]) / energy);
      }
      approximation.release();
      return pair;
    });
    return relativeErrors(pairs);
  }

  /** Extends the basis by the POD of what it misses of the solutions, at most to `limit`. Returns whether it grew. */
  extend(batch: readonly Mu[], target: number, limit: number): boolean {
    const { reductor } = this;
    const { solutionSpace, times } = reductor.fom;
    let latest: VectorArray | undefined;
    const missed = (i: number): VectorArray => {
      latest?.release();
      const { remainder, norm: size } = reductor.remainder(this.#solution(batch[i]));
      return (latest = remainder.scal(size > 0 ? 1 / size : 0));
    };
    const { modes, singularValues } = this.sweep.pod(solutionSpace, batch.length, missed, {
      product: reductor.product,
      modes: limit - reductor.size,
      rtol: times ? SHARE.transient : SHARE.stationary,
      atol: NOTHING_NEW,
    });
    latest?.release();
    this.missed = singularValues[0] ?? 0;
    const least = Math.min(singularValues[0] / 2, WORTHWHILE * target);
    const added = reductor.extendBasis(modes.slice(0, singularValues.filter((value) => value >= least).length));
    modes.release();
    return added > 0;
  }

  /** Gives up all solutions but those at `kept`. */
  release(kept: readonly Mu[] = []): void {
    for (const [mu, U] of this.#solutions) {
      if (kept.includes(mu)) continue;
      U.release();
      this.#solutions.delete(mu);
    }
  }

  #solution(mu: Mu): VectorArray {
    const U = this.#solutions.get(mu) ?? this.reductor.fom.solve(mu);
    this.#solutions.set(mu, U);
    return U;
  }
}
