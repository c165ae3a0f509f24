import { checkOptions, InputError } from '@mor/core';
import { DataFunction, type Mu } from '@mor/functions';
import {
  type Evaluation,
  Model,
  type ModelOptions,
  type SolveOptions,
  type VisualizeOptions,
  type Visualizer,
} from '@mor/models';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import type { ObjectId } from '../loop/object-id.js';
import * as onRanks from './model-functions.js';
import { itself } from './operator-functions.js';
import { MPIVectorSpace } from './space.js';

/** Rank 0's view of one model on each rank, of any class. A solve is one command: the local models solve together. */
export class MPIModel extends Model {
  declare readonly solutionSpace: MPIVectorSpace;
  readonly #id: ObjectId<Model>;
  readonly #options: ModelOptions;
  readonly #differentiable: boolean;

  /** @internal `mpiWrapModel` makes it. */
  constructor(localModels: ObjectId<Model>, solutionSpace: MPIVectorSpace, options: ModelOptions) {
    const own = localModels.loop.call(itself<Model>, localModels);
    const { parameters, linear, times, name } = own;
    const dimOutput = options.outputFunctional?.range.dim ?? own.dimOutput;
    super({ name, ...options, solutionSpace, parameters, linear, times, dimOutput });
    this.#id = localModels;
    this.#options = { ...options, cacheId: undefined };
    this.#differentiable = own.computableQuantities().includes('solutionDMu');
  }

  with(changes: ModelOptions): MPIModel {
    checkOptions('with', changes, [
      'outputFunctional',
      'products',
      'errorEstimator',
      'visualizer',
      'parameters',
      'cache',
      'cacheId',
      'name',
    ]);
    return new MPIModel(this.#id, this.solutionSpace, { ...this.#options, ...changes });
  }

  protected override get differentiable(): boolean {
    return this.#differentiable;
  }

  protected computeSolution(evaluation: Evaluation): VectorArray {
    const { solutionSpace: space } = this;
    const solve = (guess?: ObjectId<VectorArray>): ObjectId<VectorArray> =>
      space.loop.manage(onRanks.solveModel, this.#id, ...requestOf(evaluation), guess);
    return space.makeArray(evaluation.initialGuess ? space.withLocalArrays(evaluation.initialGuess, solve) : solve());
  }

  protected override computeOutput(evaluation: Evaluation, solution: () => VectorArray): VectorArray {
    if (this.outputFunctional || this.dimOutput === 0) return super.computeOutput(evaluation, solution);
    const { solutionSpace: space } = this;
    const outputs = space.withLocalArrays(solution(), (U) =>
      space.loop.call(onRanks.outputOf, this.#id, ...requestOf(evaluation), U),
    );
    return new NdVectorSpace(this.dimOutput).fromNdarray(outputs);
  }

  protected override computeSolutionDMu(
    name: string,
    index: number,
    evaluation: Evaluation,
    solution: () => VectorArray,
  ): VectorArray {
    if (!this.#differentiable) return super.computeSolutionDMu(name, index, evaluation, solution);
    const { solutionSpace: space } = this;
    return space.makeArray(space.loop.manage(onRanks.solveDMu, this.#id, name, index, ...requestOf(evaluation)));
  }
}

/** Hands each rank's part of the vectors to the visualizer of that rank's model, all with the same options. */
export class MPIVisualizer implements Visualizer {
  constructor(private readonly localModels: ObjectId<Model>) {}

  visualize(U: VectorArray, options: VisualizeOptions): void {
    const { space } = U;
    if (!(space instanceof MPIVectorSpace))
      throw new InputError(`An MPIVisualizer cannot show an array of ${space.toString()}.`);
    space.withLocalArrays(U, (local) => space.loop.call(onRanks.visualize, this.localModels, local, options));
  }
}

/** The parameter values and the input, as the caller gave them. */
function requestOf({ mu, input }: Evaluation): [Mu, SolveOptions['input']] {
  if (typeof input === 'function' || input instanceof DataFunction) {
    throw new InputError('A function cannot go to other ranks. Give the input as numbers, or as an expression of t.');
  }
  const { input: _, ...others } = mu;
  return [input === undefined ? mu : others, input];
}
