import { checkOptions } from '@mor/core';
import { type Backpropagation, type Batch, type NetworkTrainer, trainNeuralNetwork } from '@mor/reductors';
import type { NetworkArchitecture } from '@mor/surrogate';
import type { Rank, Scalar, Tensor, Tensor2D } from '@tensorflow/tfjs';
import { type BackendOption, loadTensorFlow, type TensorFlow } from './backend.js';

/**
 * A trainer for `reduceAsync` of any network reductor. TensorFlow.js runs the forward and backward passes, in float32.
 * The optimizers, the options and the resulting model are those of `reduce`.
 */
export function tfjsTrainer(settings: BackendOption = {}): NetworkTrainer {
  checkOptions('tfjsTrainer', settings, ['backend']);
  const { backend } = settings;
  return async (network, training, validation, options) => {
    const backpropagation = backpropagationOn(await loadTensorFlow(backend));
    return trainNeuralNetwork(network, training, validation, { ...options, backpropagation });
  };
}

/** Losses and gradients by automatic differentiation. It leaves no tensor behind. */
export function backpropagationOn(tf: TensorFlow): Backpropagation {
  return ({ architecture, layers }, batch, gradient) =>
    tf.tidy(() => {
      const weights = layers.map(({ data, shape }) => tf.tensor2d(new Float32Array(data), [shape[0], shape[1]]));
      let loss = NaN;
      // The loss is computed outside the graph. Outputs times its slopes have the same gradient.
      const linearized = (...matrices: Tensor[]): Scalar => {
        const outputs = forward(tf, architecture, matrices as Tensor2D[], batch);
        const slopes = new Float64Array(outputs.size);
        loss = batch.loss(outputs.dataSync(), slopes);
        return tf.sum(tf.mul(outputs, tf.tensor2d(new Float32Array(slopes), outputs.shape)));
      };
      if (!gradient) linearized(...weights);
      else {
        let at = 0;
        for (const part of tf.grads(linearized)(weights)) gradient.set(part.dataSync(), (at += part.size) - part.size);
      }
      return loss;
    });
}

function forward(
  tf: TensorFlow,
  { units }: NetworkArchitecture,
  weights: readonly Tensor2D[],
  { inputs, steps }: Batch,
): Tensor2D {
  let values = tf.tensor2d(new Float32Array(inputs.data), [inputs.shape[0], inputs.shape[1]]);
  for (const layer of weights.slice(0, -1)) {
    values = units === 'lstm' ? lstm(tf, values, layer, steps) : tf[units](affine(tf, [values], layer));
  }
  return affine(tf, [values], weights[weights.length - 1]);
}

/** The parts side by side, and a column of ones for the bias, times the layer. */
function affine(tf: TensorFlow, parts: readonly Tensor2D[], layer: Tensor2D): Tensor2D {
  const ones = tf.ones<Rank.R2>([parts[0].shape[0], 1]);
  return tf.matMul(tf.concat([...parts.filter(({ size }) => size > 0), ones], 1), layer);
}

function lstm(tf: TensorFlow, inputs: Tensor2D, layer: Tensor2D, steps: number): Tensor2D {
  const [rows, fanIn] = inputs.shape;
  const [count, width] = [rows / steps, layer.shape[1] / 4];
  let state = tf.zeros<Rank.R2>([count, width]);
  let cell = state;
  const states = tf.split<Tensor2D>(tf.reshape(inputs, [count, steps * fanIn]), steps, 1).map((input) => {
    const [i, f, g, o] = tf.split<Tensor2D>(affine(tf, [input, state], layer), 4, 1);
    cell = tf.add(tf.mul(tf.sigmoid(f), cell), tf.mul(tf.sigmoid(i), tf.tanh(g)));
    return (state = tf.mul(tf.sigmoid(o), tf.tanh(cell)));
  });
  return tf.reshape(tf.concat(states, 1), [rows, width]);
}
