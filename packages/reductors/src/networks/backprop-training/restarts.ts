import { checkOptions, ComputationError, Random } from '@mor/core';
import type { NeuralNetwork } from '@mor/surrogate';
import { checkLimits, checkTolerances } from '../../checks.js';
import type { NetworkDataset } from './dataset.js';
import { withRandomWeights } from './initial-network.js';
import {
  type NetworkTrainer,
  TRAINING_OPTIONS,
  type TrainingOptions,
  type TrainingResult,
  type TrainingTask,
  trainNeuralNetwork,
} from './train.js';

/** Options of `multipleRestartsTraining`. */
export interface RestartOptions extends TrainingOptions {
  /** Trainings from new random weights, after the first. Default: 10. */
  readonly restarts?: number | undefined;
  /** The loss over both sets to reach. Without one, all restarts are run and the least validation loss wins. */
  readonly targetLoss?: number | undefined;
}

/** No training reached the loss that was asked for. */
export class NeuralNetworkTrainingError<Best = unknown> extends ComputationError {
  override name = 'NeuralNetworkTrainingError';
  // Private, or Node would print every weight with the message.
  readonly #best: Best;

  constructor(message: string, best: Best) {
    super(message);
    this.#best = best;
  }

  /** What came nearest: a training's result, or a reductor's model. */
  get best(): Best {
    return this.#best;
  }
}

/** A loss to reach. */
export interface Target {
  readonly loss: number;
  /** For a message: what is measured, and how to do without a target. */
  readonly what: string;
  readonly waiver: string;
  measure(result: TrainingResult): number;
}

/** Work that hands out its trainings and is sent their results, so that one text serves every kind of trainer. */
export type Trainings<Result> = Generator<TrainingTask, Result, TrainingResult>;

/** Trains a network from its own weights and then from random ones, until one meets `targetLoss` or all have run. */
export function multipleRestartsTraining(
  network: NeuralNetwork,
  training: NetworkDataset,
  validation: NetworkDataset,
  given: RestartOptions = {},
): TrainingResult {
  checkOptions('multipleRestartsTraining', given, [...TRAINING_OPTIONS, 'restarts', 'targetLoss']);
  const { targetLoss, ...options } = given;
  checkTolerances({ targetLoss });
  const target =
    targetLoss === undefined
      ? undefined
      : {
          loss: targetLoss,
          what: 'loss',
          waiver: 'leave out targetLoss',
          measure: ({ losses }: TrainingResult) => losses.full,
        };
  return runTrainings(restarted([network, training, validation, options], target, (result) => result));
}

/** The restarts, and then `finish` on the best result. */
export function* restarted<Result>(
  [first, training, validation, { restarts = 10, ...options }]: [
    NeuralNetwork,
    NetworkDataset,
    NetworkDataset,
    RestartOptions,
  ],
  target: Target | undefined,
  finish: (best: TrainingResult) => Result,
): Trainings<Result> {
  checkLimits({ restarts });
  const random = new Random(options.seed);
  let best: { result: TrainingResult; score: number } | undefined;
  for (let run = 0; !best || run <= restarts; run++) {
    const seed = random.integer(2 ** 31);
    const result = yield [
      run === 0 ? first : withRandomWeights(first, random),
      training,
      validation,
      { ...options, seed },
    ];
    const score = target ? target.measure(result) : result.losses.validation;
    if (!best || score < best.score) best = { result, score };
    options.onProgress?.({
      stage: 'restarts',
      done: run + 1,
      total: restarts + 1,
      detail: `best loss ${best.score.toExponential(2)}`,
    });
    if (target && score <= target.loss) return finish(result);
  }
  if (!target) return finish(best.result);
  throw new NeuralNetworkTrainingError(
    `After ${restarts} restarts the least ${target.what} is ${best.score.toExponential(2)}, above the target of ${target.loss.toExponential(2)}. ` +
      `Allow more neurons, epochs or restarts, or ${target.waiver} to take the best network.`,
    finish(best.result),
  );
}

/** Does the trainings in float64. */
export function runTrainings<Result>(work: Trainings<Result>): Result {
  let step = work.next();
  while (!step.done) step = work.next(trainNeuralNetwork(...step.value));
  return step.value;
}

/** Has `trainer` do the trainings. */
export async function runTrainingsWith<Result>(trainer: NetworkTrainer, work: Trainings<Result>): Promise<Result> {
  let step = work.next();
  while (!step.done) step = work.next(await trainer(...step.value));
  return step.value;
}
