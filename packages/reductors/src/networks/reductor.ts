import { checkChoice, checkOptions, InputError } from '@mor/core';
import { ExpressionFunction, type Mu, Parameters } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import type { Model, ModelOptions } from '@mor/models';
import type { Activation, NetworkArchitecture } from '@mor/surrogate';
import type { VectorArray } from '@mor/vectorarrays';
import { stacked, tabulate } from '../dense.js';
import { checkedEntries, type Entries, type SampleSet, type ValidationOptions } from './examples.js';
import { NeuralNetworkModel } from './model.js';
import { parameterEntries } from './surrogate.js';
import type { Loss } from './backprop-training/batches.js';
import { NetworkDataset } from './backprop-training/dataset.js';
import { createNetwork, type ScalingOptions } from './backprop-training/initial-network.js';
import {
  restarted,
  type RestartOptions,
  runTrainings,
  runTrainingsWith,
  type Target,
  type Trainings,
} from './backprop-training/restarts.js';
import { checkTrainingOptions, type NetworkTrainer, TRAINING_OPTIONS } from './backprop-training/train.js';

/** Options of `reduce`, for every kind of network. */
export interface NetworkReduceOptions extends Omit<RestartOptions, 'lossFunction' | 'targetLoss'> {
  /** `'weighted-mse'` weights the square of each coefficient by its mode's singular value. Default: `'mse'`. */
  readonly lossFunction?: Loss | 'weighted-mse' | undefined;
}

/** Options of `reduce` for a feed-forward network. In text, N is the number of its outputs, and P that of the parameter values. */
export interface FeedForwardOptions extends NetworkReduceOptions {
  /** Default: `'[(N + P) * 3, (N + P) * 3]'`. */
  readonly hiddenLayers?: readonly number[] | string | undefined;
  /** Default: `'tanh'`. */
  readonly activation?: Activation | undefined;
}

/** Options of `reduce` for an LSTM. In text, N is the number of its outputs, and P that of the parameter values. */
export interface LstmOptions extends NetworkReduceOptions {
  /** Default: `'3 * N + P'`. */
  readonly hiddenDimension?: number | string | undefined;
  /** Default: 1. */
  readonly numberLayers?: number | undefined;
}

/** What a network takes: parameter values, those and the time, or the sequence of those. */
export type Form = 'stationary' | 'instationary' | 'lstm';

/** What a network is to give, and what that means. */
export interface Syllabus {
  /** In shape (times, outputs), for the training set and then for the validation set. */
  readonly targets: readonly Matrix[];
  readonly times: Float64Array | undefined;
  readonly basis?: VectorArray;
  readonly singularValues?: Float64Array;
  readonly modelOptions?: ModelOptions;
  readonly target: (training: NetworkDataset) => Target | undefined;
}

/** The options that the constructors of all six reductors take. */
export const SHARED_OPTIONS = [
  'validationSet',
  'validationRatio',
  'seed',
  'scaleInputs',
  'scaleOutputs',
  'onProgress',
] as const;

const REDUCE_OPTIONS = [...TRAINING_OPTIONS, 'restarts'];

/** All that the six network reductors do, but for finding what their network is to give. */
export abstract class NetworkReductor<Result, Options extends NetworkReduceOptions> {
  protected readonly entries: Entries<Result>;
  #syllabus: Syllabus | undefined;

  constructor(
    private readonly form: Form,
    readonly fom: Model | undefined,
    trainingSet: SampleSet<Result>,
    private readonly scaling: ValidationOptions<Result> & ScalingOptions,
  ) {
    if (fom && (form === 'stationary') === (fom.times !== undefined)) {
      const [kind, which] = fom.times ? ['depends on time', 'with'] : ['is stationary', 'without'];
      throw new InputError(`${fom.name} ${kind}. Use a reductor ${which} "Instationary" in its name.`);
    }
    this.entries = checkedEntries(fom, trainingSet, scaling);
    if (form !== 'stationary' && this.entries.parameters.has('t')) {
      throw new InputError(
        'The samples cannot have a parameter "t": that is the time. Give each its whole trajectory.',
      );
    }
  }

  /** Trains in float64. Throws a `NeuralNetworkTrainingError`, which holds the best model, if the target loss is missed. */
  reduce(options?: Options): NeuralNetworkModel {
    return runTrainings(this.#trainings(options));
  }

  /** `reduce` with another trainer, such as that of `@mor/tfjs`. */
  reduceAsync(trainer: NetworkTrainer, options?: Options): Promise<NeuralNetworkModel> {
    return runTrainingsWith(trainer, this.#trainings(options));
  }

  /** What the network learns from. The full model is run only once, at the first need. */
  computeTrainingData(): { training: NetworkDataset; validation: NetworkDataset } {
    const { targets, times } = this.syllabus;
    const { parameters, training, validation } = this.entries;
    const steps = times?.length ?? 1;
    const dataset = (samples: readonly { mu: Mu }[], start: number): NetworkDataset => {
      const values = samples.map(({ mu }) => parameters.flatten(mu));
      const inputs = tabulate(samples.length * steps, parameters.dimension + (times ? 1 : 0), (row, k) =>
        k < parameters.dimension ? values[Math.floor(row / steps)][k] : times![row % steps],
      );
      const wanted = stacked(targets.slice(start, start + samples.length), targets[0].shape[1]);
      return new NetworkDataset(inputs, wanted, this.form === 'lstm' ? steps : 1);
    };
    return { training: dataset(training, 0), validation: dataset(validation, training.length) };
  }

  protected get syllabus(): Syllabus {
    return (this.#syllabus ??= this.computeSyllabus(this.form !== 'stationary'));
  }

  protected abstract computeSyllabus(transient: boolean): Syllabus;

  *#trainings(given: FeedForwardOptions & LstmOptions = {}): Trainings<NeuralNetworkModel> {
    const { hiddenLayers, activation, hiddenDimension, numberLayers, lossFunction, ...options } = given;
    const own = this.form === 'lstm' ? ['hiddenDimension', 'numberLayers'] : ['hiddenLayers', 'activation'];
    checkOptions('reduce', given, [...REDUCE_OPTIONS, ...own]);
    checkTrainingOptions(options);
    if (typeof lossFunction === 'string') checkChoice('The loss', lossFunction, ['mse', 'weighted-mse']);
    const { parameters } = this.entries;
    const { times, basis, singularValues, modelOptions, target } = this.syllabus;
    const { training, validation } = this.computeTrainingData();
    if (lossFunction === 'weighted-mse' && !singularValues) {
      throw new InputError(
        'A state-free reductor has no singular values for "weighted-mse". Give the loss as { weights }.',
      );
    }
    const loss = lossFunction === 'weighted-mse' ? { weights: singularValues! } : lossFunction;

    const sizes = Float64Array.of(training.targets.shape[1], parameters.dimension);
    const layers =
      this.form === 'lstm'
        ? lstmLayers(sizes, hiddenDimension, numberLayers)
        : { hidden: widths(sizes, hiddenLayers), units: activation };
    const { scaleInputs, scaleOutputs } = this.scaling;
    const network = createNetwork(training, { scaleInputs, scaleOutputs, ...layers, seed: options.seed });
    const inputs = parameterEntries(times ? Parameters.merge(parameters, { t: 1 }) : parameters);
    return yield* restarted(
      [network, training, validation, { ...options, lossFunction: loss }],
      target(training),
      (best) =>
        new NeuralNetworkModel(
          { parameters, basis, losses: best.losses, map: { network: best.network, inputs, times } },
          modelOptions,
        ),
    );
  }
}

/** Refuses results that differ in their number of times. */
export function checkTimeCount(label: string, count: number, expected: number): void {
  if (count === expected) return;
  const hint = expected === 1 ? ' For trajectories, use a reductor with "Instationary" in its name.' : '';
  throw new InputError(`${label} has results at ${count} times, not at ${expected}.${hint}`);
}

/** `sizes` holds N and P. */
function widths(
  sizes: Float64Array,
  layers: readonly number[] | string = '[(N + P) * 3, (N + P) * 3]',
): readonly number[] {
  if (typeof layers !== 'string') return layers;
  return [...new ExpressionFunction(layers, { dimDomain: 2, coordinates: ['N', 'P'] }).evaluateFlat(sizes)];
}

function lstmLayers(
  sizes: Float64Array,
  width: number | string = '3 * N + P',
  count = 1,
): Pick<NetworkArchitecture, 'hidden' | 'units'> {
  const given = typeof width === 'string' ? widths(sizes, width) : [width];
  if (given.length !== 1)
    throw new InputError(`hiddenDimension must be one number, but "${width}" gives ${given.length}.`);
  if (!(Number.isInteger(count) && count >= 1))
    throw new InputError(`numberLayers must be a whole number, 1 or more, not ${count}.`);
  return { hidden: new Array<number>(count).fill(given[0]), units: 'lstm' };
}
