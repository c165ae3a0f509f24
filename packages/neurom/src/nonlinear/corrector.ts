import { ComputationError } from '@mor/core';
import { HyperelasticOperator } from '@mor/discretizers';
import type { Mu } from '@mor/functions';
import { axpy, type Factorization, norm, sparseCholesky } from '@mor/linalg';
import type { StationaryModel } from '@mor/models';

const MAX_FACTORIZATIONS = 5;
const MAX_ITERATIONS = 25;
/** The tangent is kept while each correction is at most this share of the one before. */
const CONTRACTION = 0.3;
/** After a correction of this relative size, the tangent is out of date. */
const LARGE_STEP = 0.1;

/** Solves a nonlinear model at one parameter value after another. A solve that fails returns `undefined`. */
export class Corrector {
  /** Why the model's own solver last failed. */
  failure: ComputationError | undefined;

  constructor(
    private readonly model: StationaryModel,
    private readonly accuracy: number,
  ) {}

  /** By the model's own solver, which is thorough, and slow to give up. */
  solve(mu: Mu, guess?: Float64Array): Float64Array | undefined {
    const { model } = this;
    const initialGuess = guess && model.solutionSpace.fromArrays([guess]);
    try {
      return model.solve(model.parameters.pick(mu), { initialGuess }).toArray();
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      this.failure = error;
      return undefined;
    }
  }

  /**
   * From a good guess. For a solid, Newton's method keeps its tangent while that converges fast, so one factorisation
   * mostly does. With a positive definite tangent, it converges to stable states only.
   */
  correct(mu: Mu, guess: Float64Array): Float64Array | undefined {
    const { operator, rhs } = this.model;
    if (!(operator instanceof HyperelasticOperator)) return this.solve(mu, guess);
    const load = rhs.asRangeArray(mu).toArray();
    // No relative test could accept an iterate on its way to zero.
    const u = norm(load) === 0 ? new Float64Array(load.length) : guess.slice();
    let tangent: Factorization | undefined;
    let [factorizations, previous] = [0, Infinity];
    try {
      for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const excess = operator.apply(operator.source.fromArrays([u]), mu).toArray();
        axpy(-1, load, excess);
        if (!tangent && ++factorizations > MAX_FACTORIZATIONS) break;
        tangent ??= sparseCholesky(operator.tangent(u, mu));
        const correction = tangent.solve(excess);
        axpy(-1, correction, u);
        const [step, size] = [norm(correction), norm(u)];
        if (step <= this.accuracy * size) return u;
        if (step > CONTRACTION * previous || step > LARGE_STEP * size) tangent = undefined;
        previous = step;
      }
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
    }
    return undefined;
  }
}
