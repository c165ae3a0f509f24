import { analyzeCholesky, type CholeskyAnalysis } from '../cholesky/analysis.js';
import { factorSymmetric } from '../cholesky/sparse-cholesky.js';
import { firstNonFinite } from '../dense/checks.js';
import { SingularMatrixError } from '../errors.js';
import type { Factorization } from '../factorization.js';
import { factorize } from '../factorize.js';
import { residentArena } from '../kernels/arena.js';
import type { Matrix } from '../matrix.js';
import { galerkinProduct } from '../multigrid/coarse-level.js';
import { rigidProlongation } from '../multigrid/rigid-motions.js';
import { CsrMatrix } from '../sparse/csr.js';
import { coarsePattern } from './coarse-pattern.js';
import { ConjugateGradients } from './conjugate-gradients.js';
import { factorCost, type FactorSize, finerFactor, iterationCost, setupCost, substitutionCost } from './costs.js';
import type { Level } from './cycle.js';
import { TwoLevelSolver } from './solver.js';

/** The iterations to expect of a full solve. Most take 17, but a thin or nearly incompressible solid takes 60. */
const USUAL_ITERATIONS = { scalar: 17, solid: 30 };
/** Cells of order 3 serve to estimate errors, for which a few digits do. */
const CUBIC_SHARE = 0.4;
/** A coarse matrix with more unknowns is not factorised in 3D, but gets a level of aggregates below it. */
const MAX_FACTORIZED = 30_000;

/** The functions of order 1 among those of a higher order on the same cells. */
export interface CoarseSpace {
  /** From the unknowns at the corners to all. Fixed unknowns have empty rows, and no columns. */
  readonly prolongation: CsrMatrix;
  /** The unknowns at a node, 1 to 3. They are interleaved. */
  readonly components: number;
  readonly order: number;
  readonly dimension: number;
  /** The coordinates of the corners. */
  readonly points: Float64Array;
}

/** Options of `TwoLevelMethod.prepare`. */
export interface PrepareOptions {
  /** The solves that are expected with the matrix, one after another. Default: 1. */
  readonly solves?: number | undefined;
  /** The solver that is chosen if it is cheaper, and takes over if iterating fails. Default: `factorize`. */
  readonly direct?: ((A: CsrMatrix) => Factorization) | undefined;
}

/** Chooses between iterating and factorising for the matrices of one function space, and learns from each. */
export class TwoLevelMethod {
  readonly #restriction: CsrMatrix;
  /** The last coarse matrix. The next shares its pattern if it can, and with that its analysis. */
  #coarse: CsrMatrix | undefined;
  #sizes: { coarsest: FactorSize; fine: FactorSize } | undefined;
  #iterations: number;
  #analysed = false;

  constructor(
    private readonly space: CoarseSpace,
    private readonly maxFactorized = space.dimension === 3 ? MAX_FACTORIZED : Infinity,
  ) {
    this.#restriction = space.prolongation.transpose();
    const usual = space.components === 1 ? USUAL_ITERATIONS.scalar : USUAL_ITERATIONS.solid;
    this.#iterations = space.order > 2 ? CUBIC_SHARE * usual : usual;
  }

  /** A solver for any matrix, whose values must not change afterwards. Only a symmetric definite one is iterated on. */
  prepare(A: Matrix | CsrMatrix, { solves = 1, direct = factorize }: PrepareOptions = {}): Factorization {
    if (!(A instanceof CsrMatrix)) return factorize(A);
    const { rows } = this.space.prolongation;
    const factor = (): Factorization => {
      this.#analysed = true;
      return direct(A);
    };
    const suits = A.rows === rows && A.cols === rows && A.diagonal().every((value) => value > 0 && value < Infinity);
    const iteration = suits && this.#pays(A, solves, setupCost(A)) ? this.#iteration(A, solves) : undefined;
    if (!iteration?.fits || !iteration.isSymmetric()) return factor();
    const { fine } = this.#sizes!;
    return new TwoLevelSolver(A, iteration, {
      solves,
      factor,
      factorCost: factorCost(A, fine, { analysed: this.#analysed }),
      substitutionCost: (count) => substitutionCost(fine, count),
      iterationCost: this.#iterationCost(A),
      learn: (iterations) => (this.#iterations = iterations),
    });
  }

  /** Whether iterating is predicted to be cheaper. A coarse level that is too large to analyse means that it may be. */
  #pays(A: CsrMatrix, solves: number, setup: number): boolean {
    const { prolongation } = this.space;
    if (!this.#sizes) {
      if (prolongation.cols > this.maxFactorized) return true;
      this.#measure(A, (this.#coarse = coarsePattern(A, prolongation)));
    }
    const { coarsest, fine } = this.#sizes!;
    const iterating =
      setup +
      factorCost(this.#coarse!, coarsest, { analysed: true }) +
      solves * this.#iterations * this.#iterationCost(A);
    return iterating < factorCost(A, fine, { analysed: this.#analysed }) + solves * substitutionCost(fine, 1);
  }

  /** Analyses the coarsest matrix, and predicts from it the factor of `A`. */
  #measure(A: CsrMatrix, coarsest: CsrMatrix): CholeskyAnalysis {
    const analysis = analyzeCholesky(coarsest);
    this.#sizes = { coarsest: analysis, fine: finerFactor(analysis, A.rows / coarsest.rows, this.space.dimension) };
    return analysis;
  }

  #iterationCost(A: CsrMatrix): number {
    return iterationCost(A, this.space.components, this.space.order, this.#sizes!.coarsest);
  }

  #iteration(A: CsrMatrix, solves: number): ConjugateGradients | undefined {
    const { prolongation, components, order, points } = this.space;
    const restriction = this.#restriction;
    // Its threads can start meanwhile.
    residentArena();
    const levels: Level[] = [{ matrix: A, components, degree: order, prolongation, restriction }];
    const coarse = (this.#coarse = onPatternOf(this.#coarse, galerkinProduct(restriction, A, prolongation)));
    if (firstNonFinite(coarse.values) >= 0 || !coarse.diagonal().every((value) => value > 0)) return undefined;
    let matrix = coarse;
    if (coarse.rows > this.maxFactorized) {
      const rigid = rigidProlongation(coarse, components, points);
      levels.push({ matrix: coarse, components, degree: 3, prolongation: rigid, restriction: rigid.transpose() });
      matrix = galerkinProduct(levels[1].restriction, coarse, rigid);
    }
    const analysis = this.#measure(A, matrix);
    if (!this.#pays(A, solves, setupCost(A) / 2)) return undefined;
    try {
      return new ConjugateGradients(levels, { matrix, factor: factorSymmetric(matrix, analysis) });
    } catch (error) {
      // The direct solver tells a singular matrix from an indefinite one, and names the row at fault.
      if (error instanceof SingularMatrixError) return undefined;
      throw error;
    }
  }
}

function onPatternOf(known: CsrMatrix | undefined, A: CsrMatrix): CsrMatrix {
  const equal = (a: Int32Array, b: Int32Array): boolean =>
    a.length === b.length && a.every((value, i) => value === b[i]);
  return known && equal(known.rowPointers, A.rowPointers) && equal(known.columns, A.columns)
    ? known.withValues(A.values)
    : A;
}
