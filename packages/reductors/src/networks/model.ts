import { checkOptions, ComputationError, InputError } from '@mor/core';
import { Parameters, type ParameterSpace } from '@mor/functions';
import { identity, matrix } from '@mor/linalg';
import { type Evaluation, Model, type ModelOptions, type Quantity } from '@mor/models';
import {
  NetworkMap,
  type NetworkMapParts,
  type NeuralNetwork,
  type Surrogate,
  type SurrogateOutput,
} from '@mor/surrogate';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import { type SurrogateExtras, surrogateOutputs } from '../surrogate-data.js';
import { networkSurrogate } from './surrogate.js';
import type { Losses } from './backprop-training/early-stopping.js';

/** What a reductor has made. */
export interface TrainedParts {
  readonly parameters: Parameters;
  readonly map: NetworkMapParts;
  readonly losses: Losses;
  /** The modes whose coefficients the network gives. Without them it gives the outputs. */
  readonly basis: VectorArray | undefined;
}

/** A reduced model in which a network gives the coefficients of the solution or, if it is state-free, the outputs. */
export class NeuralNetworkModel extends Model {
  readonly network: NeuralNetwork;
  /** Those of its training. */
  readonly losses: Losses;
  readonly #map: NetworkMap;
  /** The space of what the network gives. */
  readonly #range: NdVectorSpace;

  /** The network reductors call this. */
  constructor(
    private readonly trained: TrainedParts,
    private readonly options: ModelOptions = {},
  ) {
    checkOptions('NeuralNetworkModel', options, [
      'outputFunctional',
      'products',
      'errorEstimator',
      'visualizer',
      'parameters',
      'cache',
      'cacheId',
      'name',
    ]);
    const parameters = Parameters.merge(
      options.parameters,
      trained.parameters,
      options.outputFunctional?.parameters.without('t'),
    );
    const map = new NetworkMap(parameters, trained.map);
    const range = new NdVectorSpace(map.size);
    const shape = trained.basis
      ? { solutionSpace: range }
      : { solutionSpace: new NdVectorSpace(0), dimOutput: map.size };
    super({ ...options, ...shape, parameters, linear: false, times: trained.map.times });
    [this.network, this.losses, this.#map, this.#range] = [trained.map.network, trained.losses, map, range];
  }

  with(changes: ModelOptions): NeuralNetworkModel {
    return new NeuralNetworkModel(this.trained, { ...this.options, cacheId: undefined, ...changes });
  }

  override computableQuantities(): Quantity[] {
    return this.trained.basis ? super.computableQuantities() : ['output'];
  }

  /** The model as `@mor/surrogate` saves and evaluates it. Its outputs become "output_1", … unless `data` gives outputs. */
  toSurrogate(space: ParameterSpace, data?: SurrogateExtras): Surrogate {
    const { map, basis } = this.trained;
    const { size } = this.#map;
    const units = this.#range.fromNdarray(identity(size));
    const outputs = (): SurrogateOutput[] =>
      basis
        ? surrogateOutputs(this.outputFunctional, units)
        : Array.from({ length: size }, (_, k) => ({ name: `output_${k + 1}`, weights: units.toArray(k) }));
    return networkSurrogate(
      { parameters: this.parameters, parts: map, basis: basis?.toNdarray() ?? matrix(size, 0), outputs },
      space,
      data,
    );
  }

  protected computeSolution(evaluation: Evaluation): VectorArray {
    if (this.trained.basis) return this.#predict(evaluation);
    throw new InputError(`${this.name} has learned outputs, not solutions. Call output.`);
  }

  protected override computeOutput(evaluation: Evaluation, solution: () => VectorArray): VectorArray {
    return this.trained.basis ? super.computeOutput(evaluation, solution) : this.#predict(evaluation);
  }

  #predict({ mu, input }: Evaluation): VectorArray {
    const constant =
      input === undefined || typeof input === 'number' || (typeof input === 'object' && 'length' in input);
    if (this.times && !constant)
      throw new InputError(`${this.name} has learned only inputs that are constant in time. Give numbers.`);
    const values = matrix(this.times?.length ?? 1, this.#map.size);
    this.#map.evaluate(this.parameters.flatten(mu), values.data);
    if (values.data.every(Number.isFinite)) return this.#range.fromNdarray(values, { copy: false });
    throw new ComputationError(
      `${this.name} gives no finite result at ${JSON.stringify(mu)}, far from where it was trained.`,
    );
  }
}
