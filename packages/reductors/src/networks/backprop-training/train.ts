import { checkChoice, checkOptions, ComputationError, InputError, type ProgressOption, Random } from '@mor/core';
import { axpy, dot, type Matrix, rowMajor } from '@mor/linalg';
import { Adam, Lbfgs, type Objective, type Optimizer, type Schedule, Sgd } from '@mor/optim';
import type { NeuralNetwork } from '@mor/surrogate';
import { checkLimits, checkTolerances } from '../../checks.js';
import { type Backpropagation, type Batch, passesOf } from './backpropagation.js';
import { Batches, type Loss } from './batches.js';
import type { NetworkDataset } from './dataset.js';
import { type EarlyStoppingOptions, EarlyStoppingScheduler, type Losses } from './early-stopping.js';
import { leastSquaresLayer } from './refit.js';

/** Options of one training. */
export interface TrainingOptions extends ProgressOption {
  /** Default: `'lbfgs'`. A function makes one of the caller's own. */
  readonly optimizer?: 'lbfgs' | 'adam' | 'sgd' | (() => Optimizer) | undefined;
  /** At most so many. One is a pass over all batches, or 20 steps of L-BFGS. Default: 1000. */
  readonly epochs?: number | undefined;
  /** Examples in a step; L-BFGS takes all. Default: 20. */
  readonly batchSize?: number | undefined;
  /** Default: the optimizer's own, which is 1 for L-BFGS, 1e-3 for Adam and 1e-2 for SGD. */
  readonly learningRate?: number | undefined;
  /** The learning rate of each epoch, in place of a fixed one. */
  readonly schedule?: Schedule | undefined;
  /** Default: `'mse'`. */
  readonly lossFunction?: Loss | undefined;
  readonly earlyStopping?: EarlyStoppingOptions | undefined;
  /** Half of this, times the squares of all weights, is added to the scaled loss. Default: 0. */
  readonly weightDecay?: number | undefined;
  /**
   * Whether each epoch also tries the last layer that least squares give, and counts as the better of the two on
   * the validation set. Default: true, but for weight decay or a loss of the caller's own.
   */
  readonly refit?: boolean | undefined;
  /** `onProgress` gets the losses after every so many epochs, or never if this is 0. Default: 1. */
  readonly logLossFrequency?: number | undefined;
  readonly seed?: number | undefined;
  /** What computes losses and gradients. Default: float64 on the kernels of `@mor/linalg`. */
  readonly backpropagation?: Backpropagation | undefined;
}

/** The names of `TrainingOptions`. */
export const TRAINING_OPTIONS = [
  'optimizer',
  'epochs',
  'batchSize',
  'learningRate',
  'schedule',
  'lossFunction',
  'earlyStopping',
  'weightDecay',
  'refit',
  'logLossFrequency',
  'seed',
  'backpropagation',
  'onProgress',
];

/** The network of the epoch with the least validation loss. */
export interface TrainingResult {
  readonly network: NeuralNetwork;
  readonly losses: Losses;
  /** How many were run. */
  readonly epochs: number;
}

/** The arguments of `trainNeuralNetwork`. */
export type TrainingTask = [
  network: NeuralNetwork,
  training: NetworkDataset,
  validation: NetworkDataset,
  options: TrainingOptions,
];

/** Does the work of `trainNeuralNetwork` by other means. */
export type NetworkTrainer = (...task: TrainingTask) => Promise<TrainingResult>;

const LBFGS_STEPS_PER_EPOCH = 20;
const OPTIMIZERS = {
  lbfgs: () => new Lbfgs(),
  adam: () => new Adam(),
  sgd: () => new Sgd({ learningRate: 1e-2 }),
};
/** While its loss is within this factor of a refit's, a descent that still gains is given time to overtake that. */
const CATCHING_UP = 100;

/** Trains a copy of a network, from the weights that it has. */
export function trainNeuralNetwork(
  network: NeuralNetwork,
  training: NetworkDataset,
  validation: NetworkDataset,
  options: TrainingOptions = {},
): TrainingResult {
  checkOptions('trainNeuralNetwork', options, TRAINING_OPTIONS);
  checkTrainingOptions(options);
  const { epochs = 1000, earlyStopping, logLossFrequency = 1, onProgress } = options;
  const run = new Training(network, training, validation, options);
  // One follows the better of each epoch and its refit; the other the descent alone.
  const [overall, descent] = [new EarlyStoppingScheduler(earlyStopping), new EarlyStoppingScheduler(earlyStopping)];
  const start = run.measure();
  overall.update(start, run.network.weights);
  descent.update(start, run.network.weights);
  if (!overall.best) {
    throw new ComputationError(
      `The loss is ${start.full} before training. Check the loss function, and the size of the data.`,
    );
  }
  let done = 0;
  for (let stop = false; done < epochs && !stop;) {
    const moved = run.epoch(done++);
    const own = run.measure();
    if (!Number.isFinite(own.training) && descent.best?.losses === start) throw diverged(done);
    const [losses, weights] = run.refitted(own);
    const [overallIdle, descentIdle] = [overall.update(losses, weights), descent.update(own, run.network.weights)];
    const hopeless = descentIdle || own.validation > CATCHING_UP * overall.best.losses.validation;
    stop = (overallIdle && hopeless) || !moved || !Number.isFinite(own.training);
    if (logLossFrequency === 0 || done % logLossFrequency !== 0) continue;
    const detail = `loss ${losses.training.toExponential(2)}, validation ${losses.validation.toExponential(2)}`;
    onProgress?.({ stage: 'training', done, total: epochs, detail });
  }
  return { network: network.withWeights(overall.best.weights), losses: overall.best.losses, epochs: done };
}

/** Refuses options that no training can follow. */
export function checkTrainingOptions(options: TrainingOptions): void {
  const { optimizer = 'lbfgs', epochs, batchSize, learningRate, schedule, weightDecay, logLossFrequency } = options;
  if (typeof optimizer !== 'function') checkChoice('The optimizer', optimizer, Object.keys(OPTIMIZERS));
  checkLimits({ epochs, batchSize, logLossFrequency });
  checkTolerances({ weightDecay, learningRate });
  if (batchSize === 0 || learningRate === 0)
    throw new InputError(`${batchSize === 0 ? 'batchSize' : 'learningRate'} must be more than 0.`);
  if (schedule && learningRate !== undefined) {
    throw new InputError(
      'A schedule gives the learning rate of each epoch. Pass the first rate to it, and leave out learningRate.',
    );
  }
}

/** The state of one training. */
class Training {
  readonly network: NeuralNetwork;
  readonly #sets: readonly [Batches, Batches];
  readonly #optimizer: Optimizer;
  readonly #random: Random;
  readonly #passes: ReturnType<typeof passesOf>;
  readonly #backpropagation: Backpropagation;
  /** One function for all epochs, so that L-BFGS can reuse its last gradient. */
  readonly #wholeObjective: Objective;

  constructor(
    start: NeuralNetwork,
    private readonly training: NetworkDataset,
    private readonly validation: NetworkDataset,
    private readonly options: TrainingOptions,
  ) {
    const { optimizer = 'lbfgs', lossFunction = 'mse', seed, backpropagation } = options;
    this.network = start.withWeights(start.weights.slice());
    this.#sets = [new Batches(start, training, lossFunction), new Batches(start, validation, lossFunction)];
    this.#optimizer = (typeof optimizer === 'function' ? optimizer : OPTIMIZERS[optimizer])();
    this.#optimizer.reset();
    this.#random = new Random(seed);
    this.#passes = passesOf(start.architecture);
    this.#backpropagation =
      backpropagation ?? ((network, batch, gradient) => this.#passes(batch).run(network, batch, gradient));
    this.#wholeObjective = this.#objective(this.#sets[0].whole);
  }

  /** Returns whether more epochs can change the weights. */
  epoch(epoch: number): boolean {
    const { batchSize = 20, schedule } = this.options;
    const step = { learningRate: schedule?.(epoch) ?? this.options.learningRate };
    const { weights } = this.network;
    if (this.#optimizer instanceof Lbfgs) {
      if (step.learningRate === 0) return false;
      for (let i = 0; i < LBFGS_STEPS_PER_EPOCH; i++)
        if (this.#optimizer.step(this.#wholeObjective, weights, step).stalled) return false;
      return true;
    }
    const order = this.#random.permutation(this.training.length);
    for (let start = 0; start < order.length; start += batchSize) {
      const batch = this.#sets[0].select(order.subarray(start, start + batchSize));
      try {
        this.#optimizer.step(this.#objective(batch), weights, step);
      } catch (error) {
        throw error instanceof ComputationError ? diverged(epoch + 1, error) : error;
      }
    }
    return true;
  }

  measure(): Losses {
    return this.#losses(this.#sets.map(({ whole }) => this.#backpropagation(this.network, whole)));
  }

  /** The losses and weights after a refit, if that beats the present `losses`; else the present ones. */
  refitted(losses: Losses): [Losses, Float64Array] {
    const { weights } = this.network;
    const { lossFunction, weightDecay, refit = typeof lossFunction !== 'function' && !weightDecay } = this.options;
    if (!refit || !Number.isFinite(losses.full)) return [losses, weights];
    // Descent is slowest on what least squares settle at once. The optimizer goes on from its own, smaller weights.
    let layer: Matrix | undefined;
    const refitted = this.#losses(
      this.#sets.map(({ whole }) => {
        const pass = this.#passes(whole);
        pass.run(this.network, whole);
        return pass.finish((layer ??= leastSquaresLayer(pass.features.withOnes, whole.targets)), whole);
      }),
    );
    if (!layer || !(refitted.validation < losses.validation)) return [losses, weights];
    const better = weights.slice();
    better.set(rowMajor(layer), weights.length - layer.size);
    return [refitted, better];
  }

  #losses(scaled: readonly number[]): Losses {
    const [training, validation] = scaled.map((loss) => loss * this.#sets[0].unit);
    const share = this.training.length / (this.training.length + this.validation.length);
    return { training, validation, full: share * training + (1 - share) * validation };
  }

  #objective(batch: Batch): Objective {
    const { weightDecay = 0 } = this.options;
    return (weights, gradient) => {
      const network = weights === this.network.weights ? this.network : this.network.withWeights(weights);
      const loss = this.#backpropagation(network, batch, gradient);
      if (weightDecay === 0) return loss;
      axpy(weightDecay, weights, gradient);
      return loss + (weightDecay / 2) * dot(weights, weights);
    };
  }
}

function diverged(epoch: number, cause?: unknown): ComputationError {
  return new ComputationError(`The training diverged in epoch ${epoch}. Lower the learning rate.`, { cause });
}
