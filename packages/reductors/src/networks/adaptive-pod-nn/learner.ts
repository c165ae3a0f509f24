import { type ProgressOption, Random } from '@mor/core';
import { matrix, type Matrix, norm } from '@mor/linalg';
import { NeuralNetwork } from '@mor/surrogate';
import { largest, tabulate } from '../../dense.js';
import { addGramian, type Encoded } from './encoding.js';
import { type Features, valuesAt } from './features.js';
import { fitOutput, type FitProblem, improveFit, stepCost, widened } from './shallow-fit.js';
import { joined, type Sample } from './solutions.js';
import { normalizeColumns } from './superposition.js';

/** Samples, what a network should give for them, and how much an error in each of their parts matters. */
export interface TrainingData {
  readonly samples: readonly Sample[];
  readonly encoded: readonly Encoded[];
  readonly weights: readonly Float64Array[];
}

/** A trained network, and the mean of its squared weighted errors on the training samples. */
export interface Trained {
  readonly network: NeuralNetwork;
  readonly loss: number;
}

/** Training pauses once `window` steps have not lowered the loss to `gain` times what it was. */
const PAUSE = { window: 5, gain: 0.85 };
/** The penalties per sample, relative to the squared goal. The ridge never falls to the level of rounding. */
const PENALTY = { ridge: 1e-6, leastRidge: 1e-14, decay: 1e-4 };

/** Trains a network with one hidden layer, which it keeps and widens from round to round. */
export class Learner {
  /** The operations spent so far. Unlike time, this is the same in every run and process. */
  effort = 0;
  #hidden: Matrix;
  readonly #random: Random;

  constructor(
    private readonly features: Features,
    private readonly options: { readonly seed?: number | undefined; readonly budget: number } & ProgressOption,
  ) {
    this.#hidden = matrix(features.inputs.length + 1, 0);
    this.#random = new Random(options.seed);
  }

  get width(): number {
    return this.#hidden.shape[1];
  }

  /** With no inputs there is nothing for neurons to do. */
  widen(width: number): this {
    if (this.features.inputs.length > 0 && width > this.width)
      this.#hidden = widened(this.#hidden, width, this.#random);
    return this;
  }

  /** Trains until each weighted error is within `goal`, or progress is slow. */
  train(trainingData: TrainingData, goal: number, maxSteps: number): Trained {
    const { budget, onProgress } = this.options;
    const count = trainingData.samples.length;
    const { problem, blockScales } = this.#problem(trainingData, goal);
    let fit = fitOutput(problem, this.#hidden);
    const losses = [fit.loss];
    const steps = improveFit(problem, fit);
    while (largestRow(fit.residuals) > goal && losses.length <= maxSteps && this.effort < budget) {
      this.effort += stepCost(problem, this.width);
      const step = steps.next();
      if (step.done) break;
      fit = step.value;
      onProgress?.({
        stage: 'training',
        done: losses.length,
        total: maxSteps,
        detail: `${this.width} neurons, ${count} samples`,
      });
      if (fit.loss > PAUSE.gain * (losses.at(-PAUSE.window) ?? Infinity)) break;
      losses.push(fit.loss);
    }
    this.#hidden = fit.hidden;
    return { network: this.#network(fit.output, blockScales), loss: norm(fit.residuals.data) ** 2 / count };
  }

  /** For each sample, the Gramian of the errors in its parts. */
  errors(network: NeuralNetwork, samples: readonly Sample[], encoded: readonly Encoded[]): Matrix[] {
    const [inputs, laws, mixers] = this.#valuesAt(samples);
    const outputs = network.evaluate(inputs).data;
    let at = 0;
    return encoded.map(({ codes, lost }, s) => {
      const [parts, length] = codes.shape;
      const errors = codes.data.slice();
      for (let m = 0; m < mixers.shape[1]; m++) {
        for (let q = 0; q < parts; q++) {
          const factor = mixers.get(s, m) * laws.get(s, q);
          for (let n = 0; n < length; n++) errors[q * length + n] -= factor * outputs[at++];
        }
      }
      const gramian = matrix(parts, parts, lost.data.slice());
      addGramian(gramian, matrix(parts, length, errors));
      return gramian;
    });
  }

  #valuesAt(samples: readonly Sample[]): Matrix[] {
    const { inputs, laws, mixers } = this.features;
    return [inputs, laws, mixers].map((functionals) => valuesAt(functionals, samples));
  }

  /** The fit in numbers near 1, and what takes each block of its outputs back to the problem's units. */
  #problem({ samples, encoded, weights }: TrainingData, goal: number): { problem: FitProblem; blockScales: number[] } {
    const { offset, scale } = this.features.inputScaling;
    const [inputs, laws, mixers] = this.#valuesAt(samples);
    const count = samples.length;
    const [parts, length] = encoded[0].codes.shape;
    // The parts of a sample share one weight in the fit: that of the part which needs the most.
    const needs = tabulate(count, parts, (s, q) => weights[s][q] * laws.get(s, q));
    const partSizes = normalizeColumns(needs);
    const shared = samples.map((_, s) => largest(needs.data.subarray(s * parts, (s + 1) * parts)));
    const factors = tabulate(count, mixers.shape[1], (s, m) => shared[s] * mixers.get(s, m));
    const mixerSizes = normalizeColumns(factors);
    const targets = matrix(count, parts * length, joined(encoded.map(({ codes }) => codes)));
    for (let s = 0, at = 0; s < count; s++) {
      for (let q = 0; q < parts; q++) {
        const weight = (shared[s] * partSizes[q]) / laws.get(s, q);
        for (let n = 0; n < length; n++) targets.data[at++] *= weight;
      }
    }
    const problem = {
      inputs: tabulate(count, scale.length + 1, (s, k) =>
        k < scale.length ? (inputs.get(s, k) - offset[k]) / scale[k] : 1,
      ),
      factors,
      targets,
      ridge: count * Math.max(PENALTY.leastRidge, PENALTY.ridge * goal ** 2),
      decay: count * PENALTY.decay * goal ** 2,
    };
    return {
      problem,
      blockScales: [...mixerSizes].flatMap((mixer) => Array.from(partSizes, (part) => 1 / mixer / part)),
    };
  }

  /** The output layers of the mixers, which the fit has one below another, go side by side. */
  #network(output: Matrix, blockScales: readonly number[]): NeuralNetwork {
    const { inputs, inputScaling, mixers } = this.features;
    const { width } = this;
    const targets = output.shape[1];
    const outputs = mixers.length * targets;
    const last = tabulate(width + 1, outputs, (j, k) =>
      output.get(Math.floor(k / targets) * (width + 1) + j, k % targets),
    );
    const scale = new Float64Array(outputs).map((_, k) => blockScales[Math.floor((k * blockScales.length) / outputs)]);
    return new NeuralNetwork(
      { inputs: inputs.length, hidden: width > 0 ? [width] : [], outputs, units: 'tanh' },
      {
        weights: joined([this.#hidden, last]),
        inputScaling,
        outputScaling: { offset: new Float64Array(outputs), scale },
      },
    );
  }
}

function largestRow({ data, shape: [rows, columns] }: Matrix): number {
  return largest(new Float64Array(rows).map((_, i) => norm(data.subarray(i * columns, (i + 1) * columns))));
}
