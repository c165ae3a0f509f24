import type { Mu } from '@mor/functions';
import {
  axpy,
  cholesky,
  type CsrMatrix,
  type Factorization,
  matrix,
  type Matrix,
  norm,
  rowMajor,
  SingularMatrixError,
} from '@mor/linalg';
import type { StationaryModel } from '@mor/models';
import type { GalerkinMap } from '@mor/surrogate';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import { stacked } from '../dense.js';
import { linearTerms } from '../projection/terms.js';
import { reducedSolver, type Reductor } from '../tolerance/comparison.js';
import type { ModeImages } from './mode-images.js';
import { type Preconditioner, sparseMatrix } from './preconditioner.js';

/** When a solve ends. Both are relative to its solution. */
export interface SolveAccuracy {
  /** The residual, in the norm in which it bounds the error of the energy. */
  readonly residual: number;
  /** The next or last step, in the nodal l2 norm and without the mean of the solution, which may be that of kelvin. */
  readonly step: number;
}

/** The preconditioner is applied to this relative error, which is enough to measure a residual. */
const ROUGH = 0.5;
/** A full solve takes about as long as so many iterations. */
const MAX_ITERATIONS = 30;
/** A step below this share of the solution is rounding. */
const ROUNDING = 1e-13;

/** The true equations at some values. */
interface Equations {
  readonly loads: VectorArray;
  readonly diagonals: readonly Float64Array[];
  /** Applies to vector k the operator at value `which[k]`. On the free unknowns, `U` may be known as reduced `states`. */
  readonly apply: (U: VectorArray, which: readonly number[], states?: Matrix) => VectorArray;
}

/** A solve on its way. */
interface Iterate {
  readonly index: number;
  readonly mu: Mu;
  /** The reduced matrix, once it is needed. */
  deflation?: Factorization | undefined;
  readonly coercivity: number;
  /** The size of the latest step. */
  step: number;
}

/**
 * Solves a steady model at several values together, by conjugate gradients that start from a reduced solution and are
 * deflated by its basis (Saad, Yeung, Erhel and Guyomarc'h, 2000). The basis only speeds them up: they end by the
 * residual of the true equations. A value at which they do not converge gets a full solve.
 */
export class DeflatedSolver {
  readonly #map: GalerkinMap;

  constructor(
    private readonly model: StationaryModel,
    private readonly reductor: Reductor,
    private readonly preconditioner: Preconditioner,
    private readonly accuracy: SolveAccuracy,
    private readonly images: readonly ModeImages[],
  ) {
    this.#map = reductor.toMap(reductor.fom.parameters, { bound: false }) as GalerkinMap;
  }

  /** The solutions, and the largest of their residuals. */
  solve(samples: readonly Mu[]): { solutions: VectorArray; residual: number } {
    const { preconditioner, accuracy } = this;
    const { loads, diagonals, apply } = this.#equations(samples);
    const { solutions, states } = this.#start(samples, loads, diagonals);
    const images = apply(solutions, [...samples.keys()], states);
    const energies = this.#free(solutions).pairwiseInner(images);
    let active = samples.map((mu, index): Iterate => ({
      index,
      mu,
      step: Infinity,
      coercivity: preconditioner.coercivity(mu, diagonals[index]),
    }));
    let R = this.#free(loads.sub(images));
    let last: { P: VectorArray; Q: VectorArray } | undefined;
    let worst = 0;
    for (let iteration = 0; ; iteration++) {
      const Z = preconditioner.apply(R, ROUGH).scal(active.map(({ coercivity }) => 1 / coercivity));
      const [squares, sizes] = [R.pairwiseInner(Z), Z.norm()];
      const going = [...active.keys()].filter((k) => {
        const { index, step } = active[k];
        const residual = squares[k] === 0 ? 0 : Math.sqrt(squares[k] / energies[index]);
        const allowed = (): number => scaleOf(solutions.toArray(index), accuracy.step);
        if (residual <= accuracy.residual && Math.min(step, sizes[k]) <= allowed()) worst = Math.max(worst, residual);
        else if (iteration < MAX_ITERATIONS && squares[k] > 0 && energies[index] >= 0) return true;
        else solutions.at(index).assign(this.model.solve(samples[index]));
        return false;
      });
      if (going.length === 0) return { solutions, residual: worst };
      active = going.map((k) => active[k]);
      const which = active.map(({ index }) => index);
      const P = Z.select(going).copy();
      R = R.select(going).copy();
      this.#deflate(P, apply(P, which).scal(-1).axpy(1, R), active);
      if (last) {
        // The preconditioner changes from step to step, so each direction is made conjugate to the last (Notay, 2000).
        const [lastP, lastQ] = [last.P.select(going), last.Q.select(going)];
        P.axpy(
          quotients(P.pairwiseInner(lastQ), lastP.pairwiseInner(lastQ)).map((beta) => -beta),
          lastP,
        );
      }
      const Q = apply(P, which);
      const slopes = R.pairwiseInner(P);
      const lengths = quotients(slopes, P.pairwiseInner(Q));
      solutions.select(which).axpy(lengths, P);
      R.axpy(
        lengths.map((length) => -length),
        Q,
      );
      P.norm().forEach((size, k) => {
        active[k].step = lengths[k] === 0 ? Infinity : Math.abs(lengths[k]) * size;
        energies[which[k]] += lengths[k] * slopes[k];
      });
      last = { P, Q };
    }
  }

  #equations(samples: readonly Mu[]): Equations {
    const { operator, rhs, solutionSpace } = this.model;
    const terms = linearTerms(operator);
    const loads = solutionSpace.empty({ reserve: samples.length });
    const matrices: CsrMatrix[] = [];
    for (const mu of samples) {
      // The loads of imposed values use the matrix that has just been assembled.
      if (!terms) matrices.push(sparseMatrix(operator.assemble(mu))!);
      loads.append(rhs.asRangeArray(mu));
    }
    if (!terms) {
      const apply = (U: VectorArray, which: readonly number[]): VectorArray =>
        solutionSpace.fromArrays(which.map((index, k) => matrices[index].multiply(U.toArray(k))));
      return { loads, diagonals: matrices.map((A) => A.diagonal()), apply };
    }
    const weights = terms.map(({ coefficient }) => samples.map((mu) => coefficient.evaluate(mu)));
    const isProjected = operator === this.reductor.fom.operator && this.reductor.modeVectors.length > 0;
    const apply: Equations['apply'] = (U, which, states) => {
      const sum = solutionSpace.zeros(U.length);
      terms.forEach((term, q) => {
        const part = states && isProjected ? this.images[q].of(states, U) : term.operator.apply(U);
        sum.axpy(
          which.map((index) => weights[q][index]),
          part,
        );
        part.release();
      });
      return sum;
    };
    return { loads, diagonals: samples.map((mu) => this.preconditioner.diagonalAt(mu)), apply };
  }

  /** The reduced solutions, with the true imposed values. */
  #start(
    samples: readonly Mu[],
    loads: VectorArray,
    diagonals: readonly Float64Array[],
  ): { solutions: VectorArray; states: Matrix } {
    const { reductor } = this;
    const solve = reducedSolver(reductor);
    const { size } = this.#map;
    const states = stacked(
      samples.map((mu) => matrix(1, size, solve(mu).data.slice())),
      size,
    );
    const U = reductor.reconstruct(new NdVectorSpace(size).fromNdarray(states)).toNdarray({ copy: false });
    const F = loads.toNdarray({ copy: false });
    diagonals.forEach((diagonal, k) => {
      for (const i of this.preconditioner.fixed) U.set(k, i, F.get(k, i) / diagonal[i]);
    });
    return { solutions: loads.space.fromNdarray(U, { copy: false }), states };
  }

  /** Adds to each vector of `Z` the reduced solution for the load in `rest`. */
  #deflate(Z: VectorArray, rest: VectorArray, active: readonly Iterate[]): void {
    const { size, dirichletModes, modeVectors } = this.reductor;
    if (size === 0) return;
    const basis = modeVectors.slice(dirichletModes);
    const coefficients = rest.inner(basis);
    active.forEach((iterate, k) => {
      const deflation = (iterate.deflation ??= this.#reducedFactor(iterate.mu));
      const row = coefficients.data.subarray(k * size, (k + 1) * size);
      row.set(deflation?.solve(row) ?? row.fill(0));
    });
    Z.axpy(1, basis.lincomb(coefficients));
  }

  #reducedFactor(mu: Mu): Factorization | undefined {
    const { size, dirichletModes: fixed } = this.reductor;
    const sum = matrix(size, size);
    for (const { coefficient, values } of this.#map.system.operator) {
      axpy(coefficient.evaluate(mu), rowMajor(values.lo(fixed, fixed)), sum.data);
    }
    try {
      return cholesky(sum);
    } catch (error) {
      if (error instanceof SingularMatrixError) return undefined;
      throw error;
    }
  }

  /** A copy in which the fixed unknowns are zero. */
  #free(U: VectorArray): VectorArray {
    const entries = U.toNdarray();
    for (let k = 0; k < U.length; k++) for (const i of this.preconditioner.fixed) entries.set(k, i, 0);
    return U.space.fromNdarray(entries, { copy: false });
  }
}

function quotients(numerators: Float64Array, denominators: Float64Array): Float64Array {
  return numerators.map((value, k) => (denominators[k] > 0 ? value / denominators[k] : 0));
}

/** A `share` of the norm of `u` without its mean, or what rounding leaves of `u` if that is more. Overwrites `u`. */
function scaleOf(u: Float64Array, share: number): number {
  const size = norm(u);
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i];
  const mean = sum / u.length;
  for (let i = 0; i < u.length; i++) u[i] -= mean;
  return Math.max(share * norm(u), ROUNDING * size);
}
