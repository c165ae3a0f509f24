import { checkOptions, InputError } from '@mor/core';
import { type DataFunction, Parameters, type ParameterSpace } from '@mor/functions';
import { type ProblemData, SCALAR, toFunction } from './data.js';
import { type ParameterRanges, spaceOf, StationaryProblem } from './stationary-problem.js';

/** What an {@link InstationaryProblem} is made of. */
export interface InstationaryProblemOptions {
  /** The domain and the terms in space. Its data may depend on the time, as the parameter `t`. */
  readonly stationaryPart: StationaryProblem;
  /** u at t = 0. */
  readonly initialData: ProblemData;
  /** The end time, by default 1. */
  readonly T?: number | undefined;
  /** By default those of the stationary part. */
  readonly parameterRanges?: ParameterRanges | undefined;
  readonly name?: string | undefined;
}

const OPTIONS = ['stationaryPart', 'initialData', 'T', 'parameterRanges', 'name'];

/** ∂u/∂t + A(u) = f for 0 < t ≤ T, where A(u) = f is a stationary problem. */
export class InstationaryProblem {
  readonly stationaryPart: StationaryProblem;
  readonly initialData: DataFunction;
  readonly T: number;
  readonly parameterRanges: ParameterRanges | undefined;
  readonly name: string | undefined;
  /** All that the data depend on, except the time. */
  readonly parameters: Parameters;
  readonly #options: InstationaryProblemOptions;

  constructor(options: InstationaryProblemOptions) {
    checkOptions('InstationaryProblem', options, OPTIONS);
    const { stationaryPart, initialData, T = 1 } = options;
    if (!(stationaryPart instanceof StationaryProblem)) {
      throw new InputError('An InstationaryProblem needs a StationaryProblem as its stationaryPart.');
    }
    if (!(Number.isFinite(T) && T > 0)) throw new InputError(`The end time T must be a positive number, not ${T}.`);
    this.stationaryPart = stationaryPart;
    this.initialData = toFunction('initialData', initialData, stationaryPart.domain.dimension, SCALAR);
    this.T = T;
    this.parameterRanges = options.parameterRanges ?? stationaryPart.parameterRanges;
    this.name = options.name ?? stationaryPart.name;
    this.parameters = Parameters.merge(stationaryPart.parameters, this.initialData.parameters).without('t');
    this.#options = { ...options, initialData: this.initialData };
    Object.freeze(this);
  }

  /** The parameters with their ranges. It is an error to ask for it if the problem has parameters but no ranges. */
  get parameterSpace(): ParameterSpace {
    return spaceOf(this.parameters, this.parameterRanges);
  }

  /** A copy with some options replaced. */
  with(changes: Partial<InstationaryProblemOptions>): InstationaryProblem {
    return new InstationaryProblem({ ...this.#options, ...changes });
  }
}
