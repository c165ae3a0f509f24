import { describe, expect, test } from '@jest/globals';
import { ComputationError, InputError } from '@mor/core';
import { fromRows, norm, toRows } from '@mor/linalg';
import { Adam, stepSchedule } from '@mor/optim';
import {
  createNetwork,
  EarlyStoppingScheduler,
  multipleRestartsTraining,
  NetworkDataset,
  NeuralNetworkTrainingError,
  trainNeuralNetwork,
} from '../../src/index.js';

const grid = (count, shift = 0) => Array.from({ length: count }, (_, i) => (i + shift) / (count - 1 + 2 * shift));
const setsOf = (example) => [grid(30), grid(7, 0.5)].map((points) => NetworkDataset.from(points.map(example)));
const sine = setsOf((x) => [[x], [Math.sin(3 * x)]]);
const train = (options, sets = sine, shape = {}) =>
  trainNeuralNetwork(createNetwork(sets[0], { hidden: [8], ...shape }), ...sets, options);
const at = ({ network }, ...input) => network.evaluate(fromRows([input])).data;

describe('a training', () => {
  test.each([true, false])(
    'with a constant input and a target near 1000 predicts in those units (refit %s)',
    (refit) => {
      const result = train(
        { refit, epochs: 30 },
        setsOf((x) => [[5, x], [1000 + x * x]]),
      );
      expect(result.network.weights.every(Number.isFinite)).toBe(true);
      expect(at(result, 5, 0.3)[0]).toBeCloseTo(1000.09, 2);
    },
  );

  test('returns the best epoch, not the last', () => {
    // Steps of 0.1 × 2 × the error take the bias from 0 through 0.2 and 0.36 towards the training target 1.
    const [training, validation] = [1, 0.4].map((target) => NetworkDataset.from([[[], [target]]]));
    const network = createNetwork(
      NetworkDataset.from([
        [[], [-1]],
        [[], [1]],
      ]),
      { hidden: [] },
    );
    const options = { optimizer: 'sgd', learningRate: 0.1, refit: false, earlyStopping: { patience: 3 } };
    const result = trainNeuralNetwork(network, training, validation, options);
    expect(at(result)[0]).toBeCloseTo(0.36, 14);
    expect(result.epochs).toBe(5);
    expect(result.losses.training).toBeCloseTo(0.64 ** 2, 14);
    expect(result.losses.validation).toBeCloseTo(0.04 ** 2, 14);
    expect(result.losses.full).toBeCloseTo((0.64 ** 2 + 0.04 ** 2) / 2, 14);
    expect([...network.weights]).toEqual([0]);
  });

  test('gives the same weights in any units', () => {
    const [plain, scaled] = [1, 2 ** -60].map((unit) =>
      train(
        { epochs: 3 },
        setsOf((x) => [[x / unit], [unit * Math.sin(3 * x)]]),
      ),
    );
    expect(scaled.network.weights).toEqual(plain.network.weights);
    expect(scaled.losses.full).toBe(plain.losses.full * 2 ** -120);
  });

  test.each([
    { optimizer: 'lbfgs', epochs: 10 },
    { optimizer: 'adam', learningRate: 0.03, batchSize: 7, epochs: 300 },
    { optimizer: 'sgd', schedule: stepSchedule(0.1, { every: 100, factor: 0.5 }), batchSize: 4, epochs: 300 },
    { optimizer: () => new Adam({ learningRate: 0.03 }), epochs: 300 },
  ])('learns a sine by descent alone (%#)', (options) => {
    const result = train({ ...options, refit: false, earlyStopping: { patience: Infinity } });
    expect(Math.abs(at(result, 0.41)[0] - Math.sin(1.23))).toBeLessThan(0.02);
  });

  test('takes a step for each batch, at the rate of the schedule, and reports as often as asked', () => {
    const [rates, reports] = [[], []];
    const optimizer = () => ({ reset() {}, step: (_objective, _x, { learningRate }) => rates.push(learningRate) });
    const onProgress = ({ done }) => reports.push(done);
    train({ optimizer, epochs: 4, batchSize: 20, schedule: (epoch) => 2 ** -epoch, logLossFrequency: 2, onProgress });
    expect(rates).toEqual([1, 1, 0.5, 0.5, 0.25, 0.25, 0.125, 0.125]);
    train({ epochs: 2, logLossFrequency: 0, onProgress });
    expect(reports).toEqual([2, 4]);
  });

  test('with weight decay finds the ridge solution', () => {
    // The least of (w - 1)² + λ w² / 2 is at w = 2 / (2 + λ).
    const data = NetworkDataset.from([
      [[-1], [-1]],
      [[1], [1]],
    ]);
    expect(at(train({ weightDecay: 0.5 }, [data, data], { hidden: [] }), 1)[0]).toBeCloseTo(0.8, 8);
  });

  test('minimises a loss of the caller', () => {
    // The mean of y - target × log y is least at the mean target.
    const data = NetworkDataset.from([100, 200, 900].map((target) => [[], [target]]));
    const lossFunction = ({ data: outputs }, { data: targets }, slopes) => {
      slopes.data.set(outputs.map((y, i) => (1 - targets[i] / y) / 3));
      return outputs.reduce((sum, y, i) => sum + (y - targets[i] * Math.log(y)) / 3, 0);
    };
    expect(at(train({ lossFunction }, [data, data], { hidden: [] }))[0]).toBeCloseTo(400, 3);
  });

  test('with scaled outputs learns a small one beside a large one', () => {
    const sets = setsOf((x) => [[x], [1e9 * x, 1e-9 * Math.sin(3 * x)]]);
    const result = train({ refit: false, epochs: 20 }, sets, { scaleOutputs: true });
    expect(at(result, 0.41)[1] * 1e9).toBeCloseTo(Math.sin(1.23), 2);
  });

  test('leaves inputs alone if asked to', () => {
    const network = createNetwork(sine[0], { hidden: [], scaleInputs: false });
    expect(toRows(network.scaleInputs(fromRows([[7]])))).toEqual([[7]]);
  });

  test('that diverges says so', () => {
    const run = () => train({ optimizer: 'sgd', learningRate: 1e200, batchSize: 1 });
    expect(run).toThrow(ComputationError);
    expect(run).toThrow(/Lower the learning rate/);
  });

  test.each([
    [{ optimizer: 'rprop' }, /"lbfgs" or "adam" or "sgd"/],
    [{ batchSize: 0 }, /batchSize/],
    [{ epochs: 1.5 }, /epochs/],
    [{ learningRate: -1 }, /learningRate/],
    [{ learningRate: 1, schedule: () => 1 }, /leave out learningRate/],
    [{ lossFunction: { weights: [1, 2] } }, /needs 1 weights/],
    [{ lossFunction: 'l1' }, /must be "mse"/],
    [{ earlyStopping: { delta: -1 } }, /delta/],
  ])('refuses %j', (options, message) => {
    expect(() => train(options)).toThrow(InputError);
    expect(() => train(options)).toThrow(message);
  });
});

describe('restarts', () => {
  const network = createNetwork(sine[0], { hidden: [3] });
  const run = (options) => {
    const losses = [];
    const onProgress = ({ stage, detail }) => stage === 'training' && losses.push(Number(detail.split(' ').at(-1)));
    return {
      losses,
      result: multipleRestartsTraining(network, ...sine, { epochs: 1, restarts: 4, onProgress, ...options }),
    };
  };

  test('all run if there is no target, and the least validation loss wins', () => {
    const { losses, result } = run({});
    expect(new Set(losses).size).toBe(5);
    expect(Number(result.losses.validation.toExponential(2))).toBe(Math.min(...losses));
  });

  test('end at the target', () => expect(run({ targetLoss: 0.1 }).losses).toHaveLength(1));

  test('that miss the target throw, and keep the best network', async () => {
    const error = await Promise.resolve({ targetLoss: 1e-40 })
      .then(run)
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(NeuralNetworkTrainingError);
    expect(error.message).toMatch(/After 4 restarts.*1.00e-40/);
    expect(at(error.best, 0.41)[0]).toBeCloseTo(Math.sin(1.23), 1);
  });

  test('follow the seed', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => run({ seed }).losses);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });
});

test('early stopping counts only a fall by more than delta, but keeps a copy of the very best', () => {
  const scheduler = new EarlyStoppingScheduler({ patience: 3, delta: 1 });
  const weights = new Float64Array(1);
  const stops = [10, 9.5, 8, 7.5, NaN, 7.8].map((loss) =>
    scheduler.update({ training: 0, validation: loss, full: loss }, weights.fill(loss)),
  );
  expect(stops).toEqual([false, false, false, false, false, true]);
  expect(norm(scheduler.best.weights)).toBe(7.5);
});

test('a data set has a length, gives its examples back, and names a bad one', () => {
  const sequence = (x) => [
    fromRows([[x], [x + 1]]),
    fromRows([
      [0, x],
      [1, -x],
    ]),
  ];
  const data = NetworkDataset.from([sequence(1), sequence(5)]);
  expect(data.length).toBe(2);
  expect(data.at(1).map(toRows)).toEqual(sequence(5).map(toRows));
  expect(() => data.at(2)).toThrow(/no example 2/);
  expect(() => NetworkDataset.from([sequence(1), sequence(NaN)])).toThrow(/input of example 1 is not finite/);
  expect(() => NetworkDataset.from([sequence(1), [[1], [1, 2]]])).toThrow(/input of example 1 has shape \(1, 1\)/);
});
