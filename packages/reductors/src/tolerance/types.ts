import type { ProgressOption } from '@mor/core';
import type { ParameterFunctional } from '@mor/functions';
import type { InstationaryModel, StationaryModel } from '@mor/models';
import type { Operator } from '@mor/operators';
import type { Surrogate } from '@mor/surrogate';
import type { SurrogateExtras } from '../surrogate-data.js';
import type { SweepOption } from '../sweep.js';

/** What is to be reduced. A `Discretization` fits. */
export interface ReductionProblem {
  readonly model: StationaryModel | InstationaryModel;
  /** The model with the true data, where `model` interpolates them. */
  readonly exactModel?: StationaryModel | InstationaryModel | undefined;
  /** A lower bound of the coercivity: in the model's product `energy_0` if it has one, else in the given `product`. */
  readonly coercivityBound?: ParameterFunctional | undefined;
}

/** How far to reduce. */
export interface ReductionOptions extends ProgressOption, SweepOption {
  /** The largest relative nodal l2 error. A trajectory counts as one vector. */
  readonly tolerance: number;
  /** Default: 150. */
  readonly maxModes?: number | undefined;
  /** The inner product of the basis. */
  readonly product?: Operator | undefined;
  readonly seed?: number | undefined;
}

/** One state of a reduction on its way. */
export interface ReductionStep {
  readonly modes: number;
  readonly error: number;
  readonly loss?: number | undefined;
}

/** The best model that was found, which may miss the tolerance. */
export interface Reduction {
  /** The last entry is the result. */
  readonly history: readonly ReductionStep[];
  /** Sets the parameters and times. The model's outputs become "output_1", … unless `data` gives outputs. */
  toSurrogate(data?: SurrogateExtras): Surrogate;
}
