import type { ProgressOption } from '@mor/core';
import type { Mu, ParameterSpace } from '@mor/functions';
import { validationSamples } from '@mor/functions/internal';
import type { Matrix } from '@mor/linalg';
import type { ReductionStep } from '../../tolerance/types.js';
import { chooseEncoding, type Encoding, encode, type Encoded } from './encoding.js';
import { chooseFeatures, type Features } from './features.js';
import { Learner, type TrainingData, type Trained } from './learner.js';
import type { LoadStructure } from './loads.js';
import { maximinSamples } from './maximin-samples.js';
import type { Solutions } from './solutions.js';
import type { Superposition } from './superposition.js';

/** Settings of the search. */
export interface SearchOptions extends ProgressOption {
  readonly space: ParameterSpace;
  readonly loads: LoadStructure;
  readonly superposition: Superposition;
  readonly tolerance: number;
  /** The most modes to learn, and the number of those that come before them. */
  readonly maxModes: number;
  readonly liftingModes: number;
  readonly seed: number | undefined;
}

/** A network, and what its outputs mean. */
export interface Candidate extends Trained {
  readonly encoding: Encoding;
  /** The samples so far, by that encoding. */
  readonly encoded: Encoded[];
}

/** Shares of the tolerance: for dropped modes, for the network on its own samples, and for the whole error on unseen ones. */
const SHARE = { modes: 0.2, training: 0.25, accepted: 0.7 };
/** Limits on the effort: samples, their stored numbers, neurons, operations in training, and idle rounds in a row. */
const LIMIT = { samples: 4000, numbers: 2 ** 25, width: 300, operations: 5e11, idleRounds: 3 };
/** The most steps of training in a round, and in a trial of the inputs' scales. */
const STEPS = { round: 40, trial: 12 };
/** A round is idle if it leaves more than this share of the least error so far. */
const PROGRESS = 0.85;
/** How near a network should come to the least error that its modes allow. */
const ABOVE_FLOOR = 1.2;
const GROWTH = { width: 1.5, samples: 0.4 };
/** This share of new samples fills the widest gaps. They are picked from a pool so many times as large as all. */
const MAXIMIN = { share: 0.6, pool: 12 };
/** Fewer samples than this for each weight of an output would let the network learn them by heart. */
const SAMPLES_PER_WEIGHT = 3;
/** A network that errs this much more on unseen samples than on its own needs samples, not neurons. */
const OVERFITTED = 2.5;

/** Trains in rounds. Each ends with a test on fresh solutions, which then join the training set. */
export class NetworkSearch {
  readonly history: ReductionStep[] = [];
  readonly features: Features;
  readonly #learner: Learner;
  /** The fewest values that are drawn for a test. */
  readonly #batch: number;
  #draws = 0;

  constructor(
    private readonly solutions: Solutions,
    private readonly options: SearchOptions,
  ) {
    const { space, loads, tolerance, seed, onProgress } = options;
    const dimension = loads.inputs.reduce((sum, name) => sum + space.parameters.sizes[name], 0);
    this.#batch = 24 + 20 * dimension + (loads.linear ? 0 : 12 * loads.factors.length);
    solutions.add(this.#draw(this.#batch));
    const { trainingData } = this.#prepare();
    const width = Math.max(1, Math.min(this.#widest(), 4 + 3 * dimension));
    const learner = (features: Features, progress?: ProgressOption): Learner =>
      new Learner(features, { seed, budget: LIMIT.operations, ...progress }).widen(width);
    const trial = (features: Features): number =>
      learner(features).train(trainingData, SHARE.training * tolerance, STEPS.trial).loss;
    this.features = chooseFeatures(loads, space, solutions.samples, trial);
    this.#learner = learner(this.features, { onProgress });
  }

  /** The best candidate, whose step ends the history. */
  run(): Candidate {
    const learner = this.#learner;
    let best: { candidate: Candidate; error: number } | undefined;
    for (let idle = 0; ;) {
      const { candidate, goal, ownError } = this.#train();
      this.#solveMore();
      const error = this.#error(candidate);
      this.#record(candidate, error);
      // An earlier network may have been lucky in its test, so it takes the new one too.
      if (best) best.error = this.#error(best.candidate);
      idle = best && error > PROGRESS * best.error ? idle + 1 : 0;
      if (!best || error <= best.error) best = { candidate, error };
      const outOfMeans = idle >= LIMIT.idleRounds || this.#full() || this.#spent();
      if (error <= goal || outOfMeans) {
        if (best.candidate !== candidate) this.#record(best.candidate, best.error);
        return best.candidate;
      }
      const needsNeurons = ownError > goal || (ownError > goal / 2 && error < OVERFITTED * ownError);
      if (needsNeurons) learner.widen(Math.min(this.#nextWidth(), this.#widest()));
    }
  }

  /** Widens the network while it misses its own samples, and they allow it. */
  #train(): { candidate: Candidate; goal: number; ownError: number } {
    const learner = this.#learner;
    const { trainingData, encoding } = this.#prepare();
    const encoded = [...trainingData.encoded];
    // Where the modes are too few for the tolerance, no network can do better than they allow.
    const floor = this.#largestError(encoded.map(({ lost }) => lost));
    const { tolerance } = this.options;
    const withinReach = floor < tolerance ? (floor + tolerance) / 2 : Infinity;
    const goal = Math.max(SHARE.accepted * tolerance, Math.min(ABOVE_FLOOR * floor, withinReach));
    for (;;) {
      const trained = learner.train(trainingData, (SHARE.training / SHARE.accepted) * goal, STEPS.round);
      const candidate = { ...trained, encoding, encoded };
      const ownError = this.#error(candidate);
      const canWiden = learner.width > 0 && this.#nextWidth() <= this.#widest() && !this.#spent();
      if (ownError <= goal || !canWiden) return { candidate, goal, ownError };
      learner.widen(this.#nextWidth());
    }
  }

  #prepare(): { trainingData: TrainingData; encoding: Encoding } {
    const { superposition, tolerance, maxModes } = this.options;
    const samples = [...this.solutions.samples];
    const weights = superposition.weights(samples.map(({ gramian }) => gramian));
    const encoding = chooseEncoding(samples, weights, SHARE.modes * tolerance, maxModes);
    return {
      trainingData: { samples, weights, encoded: samples.map((sample) => encode(encoding, sample)) },
      encoding,
    };
  }

  #solveMore(): void {
    const { solutions } = this;
    const count = Math.max(this.#batch, GROWTH.samples * solutions.samples.length);
    const drawn = this.#draw((1 - MAXIMIN.share) * count);
    const known = [...solutions.samples.map(({ mu }) => mu), ...drawn];
    const inGaps = maximinSamples(this.#draw(MAXIMIN.pool * count), known, MAXIMIN.share * count, this.features);
    solutions.add([...drawn, ...inGaps]);
  }

  #draw(count: number): Mu[] {
    const { space, seed } = this.options;
    return validationSamples(space, Math.ceil(count), { seed, round: this.#draws++ });
  }

  /** The largest relative error on all samples so far. */
  #error({ network, encoding, encoded }: Candidate): number {
    const { samples } = this.solutions;
    encoded.push(...samples.slice(encoded.length).map((sample) => encode(encoding, sample)));
    return this.#largestError(this.#learner.errors(network, samples, encoded));
  }

  #largestError(errors: readonly Matrix[]): number {
    return this.options.superposition.largestError(
      this.solutions.samples.map(({ gramian }) => gramian),
      errors,
    );
  }

  #record({ encoding, loss }: Candidate, error: number): void {
    const modes = this.options.liftingModes + encoding.modes.shape[0];
    const done = this.history.push({ modes, error, loss });
    this.options.onProgress?.({ stage: 'pod-nn', done, detail: `${modes} modes, error ${error.toExponential(1)}` });
  }

  #nextWidth(): number {
    return Math.ceil(GROWTH.width * this.#learner.width);
  }

  #widest(): number {
    const { linear, factors } = this.options.loads;
    const perNeuron = SAMPLES_PER_WEIGHT * (linear ? 1 : factors.length);
    return Math.min(LIMIT.width, Math.floor(this.solutions.samples.length / perNeuron));
  }

  #full(): boolean {
    const { samples } = this.solutions;
    const { coordinates } = samples[samples.length - 1];
    return samples.length >= Math.min(LIMIT.samples, LIMIT.numbers / (coordinates.length * coordinates[0].size));
  }

  #spent(): boolean {
    return this.#learner.effort >= LIMIT.operations;
  }
}
