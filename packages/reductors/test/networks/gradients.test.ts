import { describe, expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { dot, matmul, matrix } from '@mor/linalg';
import { tabulate } from '../../src/dense.js';
import { createNetwork, NetworkDataset } from '../../src/index.js';
import { fitOutput, gaussNewton } from '../../src/networks/adaptive-pod-nn/shallow-fit.js';
import { passesOf } from '../../src/networks/backprop-training/backpropagation.js';
import { Batches } from '../../src/networks/backprop-training/batches.js';

const random = new Random(3);
const noise = (rows, columns, size = 1) => tabulate(rows, columns, () => size * random.normal());

/** The largest distance of a gradient from central differences, relative to its largest entry. */
function gradientError(f, x, gradient) {
  const differences = x.map((value, i) => (f(x.with(i, value + 1e-6)) - f(x.with(i, value - 1e-6))) / 2e-6);
  return (
    Math.max(...differences.map((slope, i) => Math.abs(slope - gradient[i]))) / Math.max(...differences.map(Math.abs))
  );
}

const quartic = (outputs, targets, slopes) =>
  outputs.data.reduce((sum, value, i) => {
    slopes.data[i] = 4 * (value - targets.data[i]) ** 3;
    return sum + (value - targets.data[i]) ** 4;
  }, 0);

describe.each([
  ['tanh', [7, 5], 1],
  ['tanh', [], 1],
  ['sigmoid', [4, 3], 1],
  ['relu', [6, 6], 1],
  ['elu', [4, 3], 1],
  ['softplus', [4, 3], 2],
  ['lstm', [5], 4],
  ['lstm', [4, 3], 3],
  ['lstm', [2], 1],
])('%s layers of %j on sequences of %i', (units, hidden, steps) => {
  const data = new NetworkDataset(noise(9 * steps, 3, 50), noise(9 * steps, 2, 7), steps);
  const blank = createNetwork(data, { hidden, units });
  const network = blank.withWeights(noise(1, blank.weights.length, 0.5).data);
  const passes = passesOf(network.architecture);

  test.each([['mse'], [{ weights: [3, 0.5] }], [quartic]])('the gradient matches differences (loss %#)', (loss) => {
    const { whole } = new Batches(network, data, loss);
    const gradient = new Float64Array(network.weights.length).fill(NaN);
    passes(whole).run(network, whole, gradient.slice());
    passes(whole).run(network, whole, gradient);
    const lossAt = (weights) => passes(whole).run(network.withWeights(weights), whole);
    expect(gradientError(lossAt, network.weights, gradient)).toBeLessThan(1e-7);
  });

  test('the loss of a batch is the mean squared error of what the saved network gives', () => {
    const batches = new Batches(network, data, 'mse');
    const chosen = Int32Array.of(7, 0, 3);
    const squares = [...chosen].flatMap((i) => {
      const [inputs, targets] = data.at(i);
      return [...network.evaluate(inputs).data].map((value, k) => (value - targets.get(k >> 1, k & 1)) ** 2);
    });
    const batch = batches.select(chosen);
    const loss = batches.unit * passes(batch).run(network, batch);
    expect((loss * squares.length) / squares.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
  });
});

describe('variable projection', () => {
  const inputs = tabulate(40, 3, (_, k) => (k < 2 ? random.uniform(-1, 1) : 1));
  const problem = { inputs, factors: noise(40, 2), targets: noise(40, 3), ridge: 1e-3, decay: 1e-2 };
  const hidden = noise(3, 4);

  test('the direction of descent is minus half the gradient', () => {
    const { descent } = gaussNewton(problem, fitOutput(problem, hidden));
    const lossAt = (weights) => fitOutput(problem, matrix(3, 4, weights)).loss;
    expect(
      gradientError(
        lossAt,
        hidden.data,
        descent.map((value) => -2 * value),
      ),
    ).toBeLessThan(1e-6);
  });

  test('at an exact fit, the curvature is that of the loss', () => {
    const targets = matmul(fitOutput(problem, hidden).design, noise(10, 3));
    const exact = { ...problem, targets, ridge: 1e-13, decay: 0 };
    const fit = fitOutput(exact, hidden);
    const step = noise(12, 1, 1e-4);
    const predicted = dot(step.data, matmul(gaussNewton(exact, fit).curvature, step).data);
    const rise = (sign) =>
      fitOutput(
        exact,
        matrix(
          3,
          4,
          hidden.data.map((w, i) => w + sign * step.data[i]),
        ),
      ).loss - fit.loss;
    expect((rise(1) + rise(-1)) / 2 / predicted).toBeCloseTo(1, 3);
  });
});
