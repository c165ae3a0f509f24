import { InputError } from '@mor/core';
import { probeFor } from '../cholesky/null-space.js';
import { checkRightHandSide, finiteSolution, shapeOf } from '../dense/checks.js';
import type { Factorization } from '../factorization.js';
import { type Matrix, matrix, rowMajor } from '../matrix.js';
import type { CsrMatrix } from '../sparse/csr.js';
import type { ConjugateGradients, LinearSolve } from './conjugate-gradients.js';
import { LANES } from './node-blocks.js';

/** The relative error of a solve, in the energy norm. */
const TOLERANCE = 1e-10;
/** A random load has a larger share than this in a null space, and then cannot be solved for so accurately. */
const PROBE_TOLERANCE = 1e-6;
/** The first iterations say little about the rate of the later ones. */
const SETTLING_ITERATIONS = 6;
const MAX_ITERATIONS = 1000;
/** A solve is given up once it has cost so many times a direct one, however near its end it seems. */
const OVERRUN = 3;
/** A reduction ends after some dozens of rough solves, so a factor that has paid for itself by then seldom does again. */
const REGRET_OF_ROUGH = 0.5;
/** A solve to this error or less shows the rate of the iteration. */
const SHOWS_RATE = 0.1;

/** A relative error for all rows, or an absolute one for each. */
type Accuracy = number | readonly number[];

/** The direct solver that can take over, and the predicted times by which that is decided. */
export interface Alternative {
  /** The solves that are expected, one after another. */
  readonly solves: number;
  factor(): Factorization;
  readonly factorCost: number;
  substitutionCost(count: number): number;
  readonly iterationCost: number;
  /** Is told how many iterations a full solve takes. */
  learn(iterations: number): void;
}

/**
 * Solves by conjugate gradients with a two-level preconditioner. A factorisation takes over once it would have paid
 * for itself, or when the iteration fails, so a singular or indefinite matrix gets the direct solver's verdict.
 */
export class TwoLevelSolver implements Factorization {
  readonly size: number;
  #iteration: ConjugateGradients | undefined;
  #direct: Factorization | undefined;
  /** A random load, which goes with the first full solve and proves the matrix definite. */
  #probe: (() => LinearSolve) | undefined;
  /** The time that iterating has taken beyond that of substitutions. */
  #regret = 0;
  #calls = 0;
  /** The factor by which an iteration lowers the error, once a solve has shown it. */
  #rate: number | undefined;

  constructor(
    A: CsrMatrix,
    iteration: ConjugateGradients,
    private readonly alternative: Alternative,
  ) {
    this.size = A.rows;
    this.#iteration = iteration;
    this.#probe = () => ({ b: probeFor(A.diagonal()), x: new Float64Array(A.rows), tolerance: PROBE_TOLERANCE });
  }

  /** Whether no factorisation has taken over. */
  get iterates(): boolean {
    return this.#iteration !== undefined;
  }

  solve(b: Float64Array): Float64Array {
    checkRightHandSide(b, this.size);
    return this.solveRows(matrix(1, this.size, b)).data;
  }

  solveTransposed(b: Float64Array): Float64Array {
    return this.solve(b);
  }

  /**
   * A `tolerance` on the relative error in the energy norm makes this a preconditioner; at 1, a single cycle.
   * A list gives each row its absolute error instead.
   * It then refuses only a null space that the coarse level has, or that a right-hand side excites.
   */
  solveRows(B: Matrix, tolerance?: Accuracy): Matrix {
    const { size } = this;
    const [count, length] = shapeOf(B);
    if (length !== size)
      throw new InputError(`The right-hand sides have ${length} entries, but the matrix needs ${size}.`);
    if (!this.#iteration) return this.#factor().solveRows(B);
    const [loads, X] = [rowMajor(B), matrix(count, size)];
    const solves = Array.from({ length: count }, (_, k): LinearSolve => {
      const [b, x] = [loads, X.data].map((rows) => rows.subarray(k * size, (k + 1) * size));
      checkRightHandSide(b, size);
      // A solve ends with a step of this size, which leaves an error that is smaller by the rate.
      const rate = this.#rate ?? 1;
      if (typeof tolerance === 'object') return { b, x, tolerance: TOLERANCE, absolute: tolerance[k] / rate };
      return { b, x, tolerance: tolerance === undefined ? TOLERANCE : tolerance / rate };
    });
    if (this.#probe && tolerance === undefined) solves.unshift(this.#probe());
    this.#calls++;
    for (let done = 0; done < solves.length; done += LANES) {
      if (this.#iterate(solves.slice(done, done + LANES), solves.length - done, tolerance)) continue;
      const first = Math.max(0, count - (solves.length - done));
      X.data.set(rowMajor(this.#factor().solveRows(B.lo(first, 0))), first * size);
      break;
    }
    if (tolerance === undefined) this.#probe = undefined;
    for (const { x } of solves) finiteSolution(x);
    return X;
  }

  /** Returns whether it solved the group. With it, `waiting` solves of this call are left. */
  #iterate(group: readonly LinearSolve[], waiting: number, tolerance: Accuracy | undefined): boolean {
    const { alternative } = this;
    const { factorCost, iterationCost } = alternative;
    const later = Math.max(0, alternative.solves - this.#calls);
    const groups = Math.ceil(waiting / LANES) + later;
    const directCost = factorCost + alternative.substitutionCost(waiting) + later * alternative.substitutionCost(1);
    const iterations = this.#iteration!.run(group, (errors) => {
      if (this.#regret > factorCost || errors.length > MAX_ITERATIONS) return false;
      if (errors.length < SETTLING_ITERATIONS) return true;
      const left = iterationsLeft(errors);
      if (tolerance === undefined) alternative.learn(errors.length + left);
      const ahead = left + (groups - 1) * (errors.length + left);
      return Math.max(ahead, errors.length / OVERRUN) * iterationCost < directCost;
    });
    if (iterations === undefined) return false;
    const reached = tolerance ?? TOLERANCE;
    // The first step is the whole solution so far, an error of 1.
    if (typeof reached === 'number' && reached <= SHOWS_RATE && iterations > 1)
      this.#rate ??= reached ** (1 / (iterations - 1));
    const substitution = (alternative.substitutionCost(waiting) * group.length) / waiting;
    this.#regret +=
      (tolerance === undefined ? 1 : REGRET_OF_ROUGH) * Math.max(0, iterations * iterationCost - substitution);
    return true;
  }

  #factor(): Factorization {
    this.#iteration = undefined;
    return (this.#direct ??= this.alternative.factor());
  }
}

/** From the mean rate so far, since single steps rise and fall. Errors are multiples of the tolerance. */
function iterationsLeft(errors: readonly number[]): number {
  const least = Math.min(...errors);
  const rate = Math.log(errors[0] / least) / (errors.length - 1);
  return Math.min(MAX_ITERATIONS, Math.log(least) / rate);
}
