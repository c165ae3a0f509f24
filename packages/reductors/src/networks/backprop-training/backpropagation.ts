import { gemm, matrix, type Matrix } from '@mor/linalg';
import type { NetworkArchitecture, NeuralNetwork } from '@mor/surrogate';
import { DenseLayer, type Layer, linearBackward, Signal } from './layers.js';
import { LstmLayer } from './lstm-layer.js';

/** Examples as the layers get them: scaled, row-major, and step after step within each example. */
export interface Batch {
  readonly inputs: Matrix;
  readonly steps: number;
  /** Returns the loss of the last layer's outputs, and writes its derivatives by them to `slopes`. */
  loss(outputs: ArrayLike<number>, slopes: Float64Array): number;
}

/** Runs a network's layers on a batch. Returns the loss and, if asked, writes its derivatives by the weights. */
export type Backpropagation = (network: NeuralNetwork, batch: Batch, gradient?: Float64Array) => number;

/** The forward and backward passes in float64, with arrays that serve every batch of one size. */
export class Pass {
  /** What the last layer got in the latest run. */
  readonly features: Signal;
  readonly #input: Signal;
  readonly #layers: Layer[];
  readonly #outputs: Matrix;
  readonly #slopes: Matrix;

  constructor({ inputs, hidden, outputs, units }: NetworkArchitecture, rows: number, steps: number) {
    let signal = (this.#input = new Signal(rows, inputs));
    this.#layers = hidden.map((width) => {
      const layer = units === 'lstm' ? new LstmLayer(signal, width, steps) : new DenseLayer(signal, width, units);
      signal = layer.output;
      return layer;
    });
    this.features = signal;
    [this.#outputs, this.#slopes] = [matrix(rows, outputs), matrix(rows, outputs)];
  }

  /** A `Backpropagation`. */
  run({ layers, weights }: NeuralNetwork, batch: Batch, gradient?: Float64Array): number {
    const { rows, width, values } = this.#input;
    const given = batch.inputs.data;
    for (let i = 0; i < rows; i++)
      for (let k = 0; k < width; k++) values.data[i * (width + 1) + k] = given[i * width + k];
    const last = this.#layers.length;
    this.#layers.forEach((layer, l) => layer.forward(layers[l]));
    const loss = this.finish(layers[last], batch);
    if (!gradient) return loss;

    let end = weights.length;
    const next = ({ shape, size }: Matrix): Matrix =>
      matrix(shape[0], shape[1], gradient.subarray((end -= size), end + size));
    linearBackward(this.features, layers[last], this.#slopes, next(layers[last]), last > 0);
    for (let l = last - 1; l >= 0; l--) this.#layers[l].backward(layers[l], next(layers[l]), l > 0);
    return loss;
  }

  /** The loss with this last layer on the features of the latest run. */
  finish(layer: Matrix, batch: Batch): number {
    gemm(this.features.withOnes, layer, this.#outputs);
    return batch.loss(this.#outputs.data, this.#slopes.data);
  }
}

/** Gives the pass for a batch, which it makes once for each size. */
export function passesOf(architecture: NetworkArchitecture): (batch: Batch) => Pass {
  const passes = new Map<string, Pass>();
  return ({ inputs, steps }) => {
    const key = `${inputs.shape[0]} ${steps}`;
    if (!passes.has(key)) passes.set(key, new Pass(architecture, inputs.shape[0], steps));
    return passes.get(key)!;
  };
}
