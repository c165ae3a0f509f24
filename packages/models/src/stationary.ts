import { checkOptions, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import { newton, type NewtonOptions, type Operator } from '@mor/operators';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import type { Evaluation } from './interface/evaluation.js';
import { Model } from './interface/model.js';
import { vectorEvaluator, vectorLike } from './interface/operands.js';
import { entriesOf } from './interface/output-derivatives.js';
import type { ModelOptions, Products } from './interface/types.js';

/** How Newton's method runs in a nonlinear model. */
export type NewtonSettings = Pick<NewtonOptions, 'tolerance' | 'maxIterations' | 'lineSearch' | 'product'>;

/** Options of `StationaryModel`. */
export interface StationaryModelOptions<P extends Products = Products> extends ModelOptions<P> {
  /** The Dirichlet values, extended by zero. It informs reduction methods; `solve` does not use it. */
  readonly lifting?: Operator | VectorArray | undefined;
  readonly newton?: NewtonSettings | undefined;
}

/** The names of those options. */
export const STATIONARY_OPTIONS: readonly string[] = [
  'outputFunctional',
  'products',
  'errorEstimator',
  'visualizer',
  'parameters',
  'cache',
  'cacheId',
  'name',
  'lifting',
  'newton',
] satisfies (keyof StationaryModelOptions)[];

/** The equation `operator`(u, μ) = `rhs`(μ). The operator solves it, unless `newton` settings are given. */
export class StationaryModel<P extends Products = Products> extends Model<P> {
  /** An operator with one column. */
  readonly rhs: Operator;
  readonly lifting: Operator | undefined;
  readonly #options: StationaryModelOptions<P>;
  readonly #rhsAt: (mu: Mu) => VectorArray;

  constructor(
    readonly operator: Operator,
    rhs: Operator | VectorArray,
    options: StationaryModelOptions<P> = {},
  ) {
    checkOptions('StationaryModel', options, STATIONARY_OPTIONS);
    const { source, range } = operator;
    if (source.dim !== range.dim) {
      throw new InputError(
        `The operator of a model must be square, but has ${range.dim} equations for ${source.dim} unknowns.`,
      );
    }
    const load = vectorLike(rhs, 'The right-hand side', range);
    const lifting = options.lifting && vectorLike(options.lifting, 'The lifting', source);
    const parts = [operator, load, options.outputFunctional, lifting];
    super({
      ...options,
      solutionSpace: source,
      linear: operator.linear && (options.outputFunctional?.linear ?? true),
      parameters: Parameters.merge(options.parameters, ...parts.map((part) => part?.parameters)),
    });
    this.rhs = load;
    this.lifting = lifting;
    this.#options = { ...options, lifting, cacheId: undefined };
    this.#rhsAt = vectorEvaluator(load);
  }

  with<Q extends Products = P>(
    changes: StationaryModelOptions<Q> & { operator?: Operator | undefined; rhs?: Operator | VectorArray | undefined },
  ): StationaryModel<Q> {
    const { operator = this.operator, rhs = this.rhs, ...options } = changes;
    return new StationaryModel(operator, rhs, { ...this.#options, ...options } as StationaryModelOptions<Q>);
  }

  protected override get differentiable(): boolean {
    return true;
  }

  protected computeSolution(evaluation: Evaluation): VectorArray {
    const { mu } = evaluation;
    if (this.rhs.range instanceof NdVectorSpace) return this.#solveWith(this.#rhsAt(mu), evaluation);
    // Vectors on disk or in other processes are released by hand, so none may be kept from one solve to the next.
    const rhs = this.rhs.asRangeArray(mu);
    try {
      return this.#solveWith(rhs, evaluation);
    } finally {
      rhs.release();
    }
  }

  #solveWith(rhs: VectorArray, { mu, initialGuess, onProgress }: Evaluation): VectorArray {
    if (this.operator.linear) return this.operator.applyInverse(rhs, mu);
    // An operator may know a safer way to its solution, such as load steps.
    if (!this.#options.newton) return this.operator.applyInverse(rhs, mu, { initialGuess, onProgress });
    return newton(this.operator, rhs, { ...this.#options.newton, mu, initialGuess, onProgress }).solution;
  }

  protected override computeSolutionDMu(
    name: string,
    index: number,
    { mu }: Evaluation,
    solution: () => VectorArray,
  ): VectorArray {
    const u = solution();
    return this.operator.jacobian(u, mu).applyInverse(this.#residualDMu(name, index, u, mu));
  }

  /** By the adjoint: one solve for each output, however many parameters there are. */
  protected override computeOutputDMu({ mu }: Evaluation, u: VectorArray, functional: Operator): VectorArray[] {
    const duals = this.operator.jacobian(u, mu).applyInverseAdjoint(functional.jacobian(u, mu).asSourceArray());
    return entriesOf(this.parameters).map(([name, index]) => {
      const throughSolution = functional.range.fromNdarray(this.#residualDMu(name, index, u, mu).innerComplex(duals));
      return throughSolution.conj().axpy(1, functional.dMu(name, index).apply(u, mu));
    });
  }

  /** The derivative of rhs - operator(u) at fixed u. */
  #residualDMu(name: string, index: number, u: VectorArray, mu: Mu): VectorArray {
    return this.rhs.dMu(name, index).asRangeArray(mu).axpy(-1, this.operator.dMu(name, index).apply(u, mu));
  }
}
