import { checkOptions, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import { IdentityOperator, type Operator, ZeroOperator } from '@mor/operators';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import type { Evaluation } from './interface/evaluation.js';
import { Model } from './interface/model.js';
import { checkMaps, vectorLike } from './interface/operands.js';
import type { Products } from './interface/types.js';
import { STATIONARY_OPTIONS, type StationaryModelOptions } from './stationary.js';
import { eulerSteps } from './time/sdirk2.js';
import type { TimeProblem, TimeStepper } from './time/steppers.js';

/** Options of `InstationaryModel`. */
export interface InstationaryModelOptions<P extends Products = Products> extends StationaryModelOptions<P> {
  /** The final time. */
  readonly T: number;
  /** The state at t = 0: a vector, or an operator with one column. */
  readonly initialData: Operator | VectorArray;
  /** Default: the identity. */
  readonly mass?: Operator | undefined;
  readonly timeStepper: TimeStepper;
  /** How many states a solution holds, the first and the last among them. Default: one more than there are steps. */
  readonly numValues?: number | undefined;
}

const OPTIONS = ['T', 'initialData', 'mass', 'timeStepper', 'numValues', ...STATIONARY_OPTIONS];

/**
 * The equation `mass` du/dt + `operator`(u) = `rhs` on [0, T]. Every part may depend on the time, as the parameter `t`.
 *
 * Where a row of the mass is zero, that row of `operator`(u) = `rhs` is a constraint. Every stepper enforces it at the
 * end of each step, so it holds from the first step on, whatever the initial data. For Dirichlet values g(t, μ),
 * a discretizer provides:
 * - a mass whose Dirichlet rows are zero, diagonal included, but whose Dirichlet columns are kept: through them
 *   dg/dt reaches the free unknowns;
 * - the operator and the right-hand side of the stationary problem at time t, whose Dirichlet rows say u = g(t, μ);
 * - g, extended by zero, as `lifting`, unless it is zero.
 */
export class InstationaryModel<P extends Products = Products> extends Model<P> {
  declare readonly times: Float64Array;
  readonly T: number;
  /** An operator with one column: a `ZeroOperator` if none was given. */
  readonly rhs: Operator;
  /** An operator with one column. */
  readonly initialData: Operator;
  readonly mass: Operator;
  readonly timeStepper: TimeStepper;
  readonly numValues: number | undefined;
  readonly lifting: Operator | undefined;
  readonly #options: InstationaryModelOptions<P>;

  constructor(
    readonly operator: Operator,
    rhs: Operator | VectorArray | undefined,
    options: InstationaryModelOptions<P>,
  ) {
    checkOptions('InstationaryModel', options, OPTIONS);
    const { source, range } = operator;
    const { T, timeStepper, numValues, mass = new IdentityOperator(source) } = options;
    if (!(T > 0 && T < Infinity)) throw new InputError(`The final time T must be positive and finite, not ${T}.`);
    if (!timeStepper)
      throw new InputError('An InstationaryModel needs a timeStepper, such as new ImplicitEulerTimeStepper(100).');
    checkMaps(mass, 'The mass', source, range);
    if (!mass.linear) throw new InputError('The mass must be a linear operator.');
    const load = rhs ? vectorLike(rhs, 'The right-hand side', range) : new ZeroOperator(range, new NdVectorSpace(1));
    const initialData = vectorLike(options.initialData, 'The initial data', source);
    const lifting = options.lifting && vectorLike(options.lifting, 'The lifting', source);
    const parts = [operator, load, mass, initialData, options.outputFunctional, lifting];
    super({
      ...options,
      solutionSpace: source,
      linear: operator.linear && (options.outputFunctional?.linear ?? true),
      parameters: Parameters.merge(options.parameters, ...parts.map((part) => part?.parameters), { t: 1 }).without('t'),
      times: timeStepper.times(T, numValues),
    });
    this.T = T;
    this.rhs = load;
    this.initialData = initialData;
    this.mass = mass;
    this.timeStepper = timeStepper;
    this.numValues = numValues;
    this.lifting = lifting;
    this.#options = { ...options, initialData, lifting, cacheId: undefined };
  }

  with<Q extends Products = P>(
    changes: Partial<InstationaryModelOptions<Q>> & {
      operator?: Operator | undefined;
      rhs?: Operator | VectorArray | undefined;
    },
  ): InstationaryModel<Q> {
    const { operator = this.operator, rhs = this.rhs, ...options } = changes;
    return new InstationaryModel(operator, rhs, { ...this.#options, ...options } as InstationaryModelOptions<Q>);
  }

  /** @internal Single implicit Euler steps, for a caller that chooses them as it goes. */
  eulerSteps(mu: Mu): ReturnType<typeof eulerSteps> {
    return eulerSteps(this.#problem({ mu, muAt: (t) => ({ ...mu, t }) }));
  }

  protected override get differentiable(): boolean {
    return this.timeStepper.solveDMu !== undefined;
  }

  protected computeSolution(evaluation: Evaluation): VectorArray {
    return this.timeStepper.solve(this.#problem(evaluation));
  }

  protected override computeSolutionDMu(
    name: string,
    index: number,
    evaluation: Evaluation,
    solution: () => VectorArray,
  ): VectorArray {
    const derivative = this.timeStepper.solveDMu?.(this.#problem(evaluation), name, index);
    return derivative ?? super.computeSolutionDMu(name, index, evaluation, solution);
  }

  #problem({ muAt, onProgress }: Evaluation): TimeProblem {
    const { operator, mass, rhs, initialData, T, numValues } = this;
    return { operator, mass, rhs, initialData, T, numValues, muAt, newton: this.#options.newton, onProgress };
  }
}
