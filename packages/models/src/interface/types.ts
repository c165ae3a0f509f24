import type { Mu, ParametersLike } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import type { Operator } from '@mor/operators';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import type { Cache } from '../cache/memory.js';
import type { SolveOptions } from './evaluation.js';
import type { Model } from './model.js';
import type { OutputDMuResult } from './output-derivatives.js';

/** Inner products on the solution space, by name. */
export type Products = Readonly<Record<string, Operator>>;

/** Bounds or estimates the error of a solution `U`. `muAt` adds the time and the input to `mu`. */
export interface ErrorEstimator {
  /** True if the estimate is a proved bound. False if it is none, such as a residual with no coercivity given. */
  readonly certified?: boolean | undefined;
  /** One number for each vector of `U`. */
  estimateError(U: VectorArray, mu: Mu, model: Model, muAt?: (t: number) => Mu): Float64Array;
  /** In shape (U.length, dimOutput). */
  estimateOutputError?(U: VectorArray, mu: Mu, model: Model, muAt?: (t: number) => Mu): Matrix;
}

/** Options of `visualize`. */
export interface VisualizeOptions {
  readonly file?: string | undefined;
  readonly names?: readonly string[] | undefined;
  /** The time of each vector. A model fills in its own for a whole trajectory. */
  readonly times?: ArrayLike<number> | undefined;
}

/** Shows or writes vectors of a solution space. */
export interface Visualizer {
  visualize(U: VectorArray, options: VisualizeOptions): void;
  /** Shows several arrays of one length side by side. */
  visualizeAll?(arrays: readonly VectorArray[], options: VisualizeOptions): void;
}

/** What every model can be given. */
export interface ModelOptions<P extends Products = Products> {
  /** Maps a solution to the outputs. */
  readonly outputFunctional?: Operator | undefined;
  readonly products?: P | undefined;
  readonly errorEstimator?: ErrorEstimator | undefined;
  readonly visualizer?: Visualizer | undefined;
  /** Parameters to take even if no operator uses them. They come first, in this order. */
  readonly parameters?: ParametersLike | undefined;
  /** Where solutions are kept. By default none are. */
  readonly cache?: Cache | undefined;
  /**
   * Names the model in its cache, so that a later process finds its solutions. Change it whenever the model changes.
   * By default each model has a random name, and `with` never passes one on.
   */
  readonly cacheId?: string | undefined;
  readonly name?: string | undefined;
}

/** What a subclass of `Model` says about itself. `parameters` are all that it takes. */
export interface ModelTraits<P extends Products = Products> extends ModelOptions<P> {
  readonly solutionSpace: VectorSpace;
  readonly linear: boolean;
  /** The times of the vectors of a solution, if it has several. */
  readonly times?: Float64Array | undefined;
  /** For a subclass that computes outputs with no `outputFunctional`. */
  readonly dimOutput?: number | undefined;
}

/** What `compute` returns. Each quantity is as the method of the like name returns it. */
export interface ComputeResult {
  solution?: VectorArray | undefined;
  output?: Matrix | undefined;
  /** By parameter name, then by index. */
  solutionDMu?: Record<string, VectorArray[]> | undefined;
  outputDMu?: OutputDMuResult | undefined;
  errorEstimate?: Float64Array | undefined;
  outputErrorEstimate?: Matrix | undefined;
}

/** The name of something that `compute` can return. */
export type Quantity = keyof ComputeResult;

/** Which quantities `compute` is to return. */
export interface ComputeOptions
  extends SolveOptions, Partial<Record<Exclude<Quantity, 'solutionDMu'>, boolean | undefined>> {
  /** True for all entries of all parameters, or a list of [name, index]. */
  readonly solutionDMu?: boolean | readonly (readonly [string, number])[] | undefined;
  /** An earlier result at the same parameter values and input. What it holds is not computed again. */
  readonly data?: ComputeResult | undefined;
}
