import { expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { ParameterSpace } from '@mor/functions';
import { fromRows, matrix } from '@mor/linalg';
import {
  NeuralNetworkLSTMInstationaryStatefreeOutputReductor,
  NeuralNetworkModel,
  NeuralNetworkStatefreeOutputReductor,
} from '@mor/reductors';
import { NeuralNetwork, readSurrogate, writeSurrogate } from '@mor/surrogate';
import { loadTensorFlow } from '../src/backend.js';
import { backpropagationOn, tfjsTrainer } from '../src/networks.js';

test.each([
  ...['tanh', 'sigmoid', 'relu', 'elu', 'softplus', 'lstm'].map((units) => ['wasm', units]),
  ['cpu', 'tanh'],
  ['cpu', 'lstm'],
])('on %s, the loss and gradient of %s layers are those of the saved network', async (backend, units) => {
  const tf = await loadTensorFlow(backend);
  const random = new Random(1);
  const noise = (count) => new Float64Array(count).map(() => random.uniform(-1, 1));
  const blank = new NeuralNetwork({ inputs: 2, hidden: [3, 2], outputs: 2, units });
  const weights = noise(blank.weights.length);
  const [inputs, slopes] = [matrix(6, 2, noise(12)), noise(12)];
  const weighted = (outputs) => slopes.reduce((sum, slope, i) => sum + slope * outputs[i], 0);
  const lossAt = (values) =>
    weighted([0, 3].flatMap((row) => [...blank.withWeights(values).evaluate(inputs.lo(row, 0).hi(3, 2)).data]));

  const tensors = tf.memory().numTensors;
  const gradient = new Float64Array(weights.length);
  const batch = { inputs, steps: 3, loss: (outputs, out) => (out.set(slopes), weighted(outputs)) };
  expect(backpropagationOn(tf)(blank.withWeights(weights), batch, gradient)).toBeCloseTo(lossAt(weights), 5);
  const errors = weights.map((w, i) =>
    Math.abs(gradient[i] - (lossAt(weights.with(i, w + 1e-6)) - lossAt(weights.with(i, w - 1e-6))) / 2e-6),
  );
  expect(Math.max(...errors)).toBeLessThan(1e-5);
  expect(tf.memory().numTensors).toBe(tensors);
});

const space = new ParameterSpace({ k: 1 }, [1, 2]);
const samples = space.sampleUniformly(20);

test.each([
  [{ epochs: 5, refit: false }, 1e-2],
  [
    {
      epochs: 150,
      refit: false,
      optimizer: 'adam',
      learningRate: 0.02,
      batchSize: 10,
      earlyStopping: { patience: 150 },
    },
    3e-2,
  ],
  [{ epochs: 2 }, 1e-3],
])('a feed-forward network is trained with %j, and saved', async (options, tolerance) => {
  const reductor = new NeuralNetworkStatefreeOutputReductor(
    undefined,
    samples.map((mu) => [mu, [1e6 / mu.k]]),
  );
  const rom = await reductor.reduceAsync(tfjsTrainer(), { restarts: 0, ...options });
  expect(rom).toBeInstanceOf(NeuralNetworkModel);
  const saved = readSurrogate(writeSurrogate(rom.toSurrogate(space)));
  expect(Math.abs(saved.outputs({ k: 1.25 }).output_1 / 8e5 - 1)).toBeLessThan(tolerance);
});

test('an LSTM is trained by its float32 gradients alone', async () => {
  const decay = ({ k }) => [0, 0.5, 1].map((t) => Math.exp(-k * t));
  const pairs = samples.map((mu) => [mu, fromRows(decay(mu).map((y) => [y]))]);
  const reductor = new NeuralNetworkLSTMInstationaryStatefreeOutputReductor(undefined, pairs, { T: 1 });
  const rom = await reductor.reduceAsync(tfjsTrainer({ backend: 'wasm' }), { restarts: 0, epochs: 5, refit: false });
  const outputs = rom.output({ k: 1.4 }).data;
  expect(Math.max(...decay({ k: 1.4 }).map((y, i) => Math.abs(y - outputs[i])))).toBeLessThan(1e-2);
});
