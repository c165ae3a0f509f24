import { InputError } from '@mor/core';
import { matrix, type Matrix } from '@mor/linalg';
import type { NeuralNetwork } from '@mor/surrogate';
import { largest, tabulate } from '../../dense.js';
import type { Batch } from './backpropagation.js';
import type { NetworkDataset } from './dataset.js';

/** The mean loss of outputs in the user's units, one row for each step of each example. It fills `slopes` with its derivatives. */
export type LossFunction = (outputs: Matrix, targets: Matrix, slopes: Matrix) => number;

/** The mean squared error, the same with a weight for each output's square, or a loss of the caller's own. */
export type Loss = 'mse' | { readonly weights: ArrayLike<number> } | LossFunction;

/** A batch that shows its targets, scaled like the outputs of the last layer. */
export interface ScaledBatch extends Batch {
  readonly targets: Matrix;
}

/** Turns a data set into batches whose loss is near 1 at the start, whatever the units. */
export class Batches {
  readonly whole: ScaledBatch;
  /** The user's loss is this times that of a batch. */
  readonly unit: number;
  readonly #weights: Float64Array;

  constructor(
    private readonly network: NeuralNetwork,
    data: NetworkDataset,
    private readonly loss: Loss,
  ) {
    const { offset, scale } = network.outputScaling;
    const [rows, columns] = data.targets.shape;
    if (columns !== scale.length)
      throw new InputError(`The network has ${scale.length} outputs, but the targets have ${columns}.`);
    if (scale.includes(0)) throw new InputError('A network cannot be trained if one of its outputs has the scale 0.');
    this.#weights = checkedWeights(loss, columns);
    const heaviest = largest(this.#weights);
    this.#weights = this.#weights.map((weight) => weight / heaviest);
    this.unit = heaviest * largest(scale.map(Math.abs)) ** 2;
    const targets = tabulate(rows, columns, (i, k) => (data.targets.get(i, k) - offset[k]) / scale[k]);
    this.whole = this.#batch(network.scaleInputs(data.inputs), targets, data.steps);
  }

  /** A batch of some examples. */
  select(examples: Int32Array): Batch {
    const { inputs, targets, steps } = this.whole;
    const rowsOf = ({ data, shape }: Matrix): Matrix => {
      const size = steps * shape[1];
      const part = matrix(examples.length * steps, shape[1]);
      examples.forEach((example, i) => part.data.set(data.subarray(example * size, (example + 1) * size), i * size));
      return part;
    };
    return this.#batch(rowsOf(inputs), rowsOf(targets), steps);
  }

  #batch(inputs: Matrix, targets: Matrix, steps: number): ScaledBatch {
    const loss =
      typeof this.loss === 'function' ? this.#inUserUnits(this.loss, targets) : meanSquare(targets.data, this.#weights);
    return { inputs, targets, steps, loss };
  }

  #inUserUnits(loss: LossFunction, targets: Matrix): Batch['loss'] {
    const { offset, scale } = this.network.outputScaling;
    const [rows, columns] = targets.shape;
    const unscaled = (values: ArrayLike<number>): Matrix =>
      tabulate(rows, columns, (i, k) => offset[k] + scale[k] * values[i * columns + k]);
    const wanted = unscaled(targets.data);
    return (outputs, slopes) => {
      const value = loss(unscaled(outputs), wanted, matrix(rows, columns, slopes.fill(0)));
      for (let at = 0; at < slopes.length; at++) slopes[at] *= scale[at % columns] / this.unit;
      return value / this.unit;
    };
  }
}

function meanSquare(targets: Float64Array, weights: Float64Array): Batch['loss'] {
  const factors = weights.map((weight) => weight / targets.length);
  return (outputs, slopes) => {
    let sum = 0;
    for (let at = 0; at < targets.length;) {
      for (let k = 0; k < factors.length; k++, at++) {
        const error = outputs[at] - targets[at];
        sum += factors[k] * error * error;
        slopes[at] = 2 * factors[k] * error;
      }
    }
    return sum;
  };
}

function checkedWeights(loss: Loss, outputs: number): Float64Array {
  if (loss === 'mse' || typeof loss === 'function') return new Float64Array(outputs).fill(1);
  if (typeof loss !== 'object')
    throw new InputError(`The loss must be "mse", { weights } or a function, not "${String(loss)}".`);
  const weights = Float64Array.from(loss.weights);
  if (
    weights.length === outputs &&
    weights.every((weight) => weight >= 0 && weight < Infinity) &&
    weights.some(Boolean)
  )
    return weights;
  throw new InputError(
    `The loss needs ${outputs} weights, one for each output, none negative and not all zero, but got [${weights.join(', ')}].`,
  );
}
