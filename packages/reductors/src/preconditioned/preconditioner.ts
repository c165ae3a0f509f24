import type { Mu, ParameterSpace } from '@mor/functions';
import { axpy, CsrMatrix } from '@mor/linalg';
import { isCoupled } from '@mor/linalg/internal';
import { ImplicitEulerTimeStepper, InstationaryModel } from '@mor/models';
import { type AffineTerm, LincombOperator, type Operator } from '@mor/operators';
import { approximateInverse } from '@mor/operators/internal';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import type { FullModel } from '../projection/dirichlet.js';
import { implicitEulerSteps } from '../projection/instationary.js';
import { linearTerms } from '../projection/terms.js';
import type { Setup } from '../tolerance/setup.js';

/** A smaller matrix is factorised in less time than a large reduced model takes to search. */
const MIN_ENTRIES = 60_000;
/** Where the parameters stiffen one part so much more than another, no one matrix is near them all. */
const MAX_SPREAD = 2_000;
/** The values at which the spread is measured, if the likeliest are known and if not. */
const SPREAD_SAMPLES = { ranked: 8, unranked: 48 };

/** The share of the tolerance that the solves for an error bound may be off by, and the least error to ask of them. */
const RIESZ = { share: 1e-3, least: 1e-10 };

/** The operator at the centre of the ranges, which stands in for it all over them. */
export class Preconditioner {
  /** The diagonal of its matrix. */
  readonly diagonal: Float64Array;
  readonly #operator: Operator;
  readonly #terms: readonly AffineTerm[];
  readonly #diagonals: readonly Float64Array[];
  /** The unknowns that their own rows determine, and the others. */
  readonly fixed: Int32Array;
  readonly #free: Int32Array;
  #spread = 1;

  private constructor(
    operator: Operator,
    terms: readonly AffineTerm[],
    private readonly setup: Setup,
  ) {
    const entries = sparseMatrix(operator)!;
    this.#operator = operator;
    this.diagonal = entries.diagonal();
    this.#terms = terms;
    this.#diagonals = terms.map((term) => sparseMatrix(term.operator)!.diagonal());
    const unknowns = new Int32Array(entries.rows).map((_, i) => i);
    this.fixed = unknowns.filter((i) => !isCoupled(entries, i));
    this.#free = unknowns.filter((i) => isCoupled(entries, i));
  }

  /** Undefined unless the model is large, sparse and symmetric, and one matrix is near its operator at all `samples`. */
  static of(model: FullModel, space: ParameterSpace, setup: Setup, samples: readonly Mu[]): Preconditioner | undefined {
    const terms = linearTerms(model.operator)!;
    const matrices = terms.map((term) => sparseMatrix(term.operator));
    if (!setup.energy || !(model.solutionSpace instanceof NdVectorSpace) || matrices.includes(undefined))
      return undefined;
    if (matrices.reduce((sum, A) => sum + A!.nnz, 0) < MIN_ENTRIES) return undefined;
    if (!terms.every((term) => term.operator.isHermitian())) return undefined;
    const transient = model instanceof InstationaryModel;
    // The sketch of the residuals knows no other steps.
    if (transient && !(model.timeStepper instanceof ImplicitEulerTimeStepper)) return undefined;
    if (transient && model.times.length !== implicitEulerSteps(model, 'A projection') + 1) return undefined;
    const operator = transient ? shifted(model, space) : setup.energy;
    if (!sparseMatrix(operator)) return undefined;
    const preconditioner = new Preconditioner(operator, terms, setup);
    const atEnd = (mu: Mu): Mu => (transient ? { ...mu, t: model.T } : mu);
    const probes = mostUneven(terms, atEnd(space.center()), samples.map(atEnd));
    const reference = sparseMatrix(setup.energy)?.diagonal() ?? preconditioner.diagonal;
    for (const mu of probes) {
      const [low, high] = preconditioner.#ratios(preconditioner.diagonalAt(mu), reference);
      if (!(low > 0 && high <= MAX_SPREAD * low)) return undefined;
      preconditioner.#spread = Math.max(preconditioner.#spread, high / low);
    }
    return preconditioner;
  }

  /** How many times more the parameters stiffen one part than another, as far as the diagonal shows. */
  get spread(): number {
    return this.#spread;
  }

  /** The accuracy of its solves that keeps the digits of a bound near `tolerance`. Stiff parts amplify their error. */
  rieszTolerance(tolerance: number): number {
    return Math.max(RIESZ.least, (RIESZ.share * tolerance) / this.#spread);
  }

  /** Its inverse times each vector, to a relative error of `tolerance` in its energy norm or better. */
  apply(R: VectorArray, tolerance: number): VectorArray {
    return approximateInverse(this.#operator, R, tolerance);
  }

  /** The diagonal of the model's operator. */
  diagonalAt(mu: Mu): Float64Array {
    const sum = new Float64Array(this.diagonal.length);
    this.#terms.forEach(({ coefficient }, q) => axpy(coefficient.evaluate(mu), this.#diagonals[q], sum));
    return sum;
  }

  /** How much softer than this one a steady operator with that diagonal can be: a proved bound, where there is one. */
  coercivity(mu: Mu, diagonal: Float64Array): number {
    return Math.min(this.setup.coercivity?.evaluate(mu) ?? Infinity, this.#ratios(diagonal, this.diagonal)[0]);
  }

  /** The least and the largest ratio of two diagonals on the free unknowns. */
  #ratios(diagonal: Float64Array, reference: Float64Array): [number, number] {
    const free = this.#free;
    let low = Infinity;
    let high = 0;
    for (let k = 0; k < free.length; k++) {
      const ratio = diagonal[free[k]] / reference[free[k]];
      if (!(ratio >= low)) low = ratio;
      if (ratio > high) high = ratio;
    }
    return [low, high];
  }
}

/** The samples at which the terms change most unevenly from the `centre`. One that changes sign hides which they are. */
function mostUneven(terms: readonly AffineTerm[], centre: Mu, samples: readonly Mu[]): Mu[] {
  const usual = terms.map(({ coefficient }) => coefficient.evaluate(centre));
  const changes = samples.map((mu) => terms.map(({ coefficient }, q) => coefficient.evaluate(mu) / usual[q]));
  if (!changes.flat().every((change) => change > 0 && change < Infinity)) {
    const { unranked } = SPREAD_SAMPLES;
    return samples.filter((_, i) => i % Math.ceil(samples.length / unranked) === 0 || i < unranked / 2);
  }
  const spreads = changes.map((change) => Math.max(...change) / Math.min(...change));
  const ranking = [...samples.keys()].sort((i, j) => spreads[j] - spreads[i]);
  return ranking.slice(0, SPREAD_SAMPLES.ranked).map((i) => samples[i]);
}

/** The matrix of an operator with no parameters, if it is real and sparse. */
export function sparseMatrix(operator: Operator): CsrMatrix | undefined {
  const { re, im } = operator.explicitMatrix() ?? {};
  return re instanceof CsrMatrix && !im ? re : undefined;
}

/** The system of a time step whose length is the geometric mean of one step and of all, and so suits both. */
function shifted(model: InstationaryModel, space: ParameterSpace): Operator {
  const { mass, operator, T, times } = model;
  const rate = Math.sqrt(times.length - 1) / T;
  const { solver } = operator;
  return new LincombOperator([mass, operator], [rate, 1], { name: 'the preconditioner', solver }).assemble({
    ...space.center(),
    t: T / 2,
  });
}
