import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { ParameterSpace } from '@mor/functions';
import { fromRows, toRows } from '@mor/linalg';
import { Model } from '@mor/models';
import { readSurrogate, writeSurrogate } from '@mor/surrogate';
import {
  NeuralNetworkInstationaryReductor,
  NeuralNetworkInstationaryStatefreeOutputReductor,
  NeuralNetworkLSTMInstationaryReductor,
  NeuralNetworkLSTMInstationaryStatefreeOutputReductor,
  NeuralNetworkReductor,
  NeuralNetworkStatefreeOutputReductor,
  NeuralNetworkTrainingError,
  pod,
  trainNeuralNetwork,
} from '../../src/index.js';
import {
  box,
  diagonal,
  outputsOf,
  relativeError,
  space,
  stationary,
  steadyState,
  trajectory,
  transient,
} from './models.js';

const samples = box.sampleUniformly(6);
const validationSet = box.sampleRandomly(6, { seed: 1 });
const unseen = box.sampleRandomly(8, { seed: 2 });
const quick = { restarts: 0, epochs: 4 };
const basis = { basisSize: 4, annMse: null };

describe.each([
  [NeuralNetworkReductor, stationary, steadyState, basis, 1e-4],
  [NeuralNetworkInstationaryReductor, transient, trajectory, basis, 5e-3],
  [NeuralNetworkLSTMInstationaryReductor, transient, trajectory, basis, 5e-3],
  [NeuralNetworkStatefreeOutputReductor, stationary, steadyState, undefined, 1e-3],
  [NeuralNetworkInstationaryStatefreeOutputReductor, transient, trajectory, undefined, 1e-2],
  [NeuralNetworkLSTMInstationaryStatefreeOutputReductor, transient, trajectory, undefined, 1e-2],
])('%p', (Reductor, fom, exact, stateOptions, tolerance) => {
  const samples = box.sampleUniformly(fom.times ? 6 : 10);
  const options = { ...quick, epochs: 10, ...(!Reductor.name.includes('LSTM') && { hiddenLayers: [50] }) };
  const check = (reductor, rom) => {
    const errors = unseen.map((mu) =>
      stateOptions
        ? relativeError(reductor.reconstruct(rom.solve(mu)).toNdarray(), exact(mu))
        : relativeError(rom.output(mu), outputsOf(exact(mu))),
    );
    expect(Math.max(...errors)).toBeLessThan(tolerance);
  };

  test('is accurate at values that it never saw, and so is its file', () => {
    const reductor = new Reductor(fom, samples, { validationSet, ...stateOptions });
    const rom = reductor.reduce(options);
    expect(rom).toBeInstanceOf(Model);
    check(reductor, rom);
    // The file lists the parameters in another order than the model.
    const saved = readSurrogate(writeSurrogate(rom.toSurrogate(new ParameterSpace({ b: 1, a: 1 }, [1, 2]))));
    const [mu] = unseen;
    const times = [...(fom.times ?? [undefined])];
    const outputs = times.map((time) => Object.values(saved.outputs(mu, { time })));
    expect(relativeError(rom.output(mu), outputs)).toBeLessThan(1e-9);
    expect(relativeError(fromRows(outputs), outputsOf(exact(mu)))).toBeLessThan(2 * tolerance);
    if (stateOptions)
      expect(relativeError(fromRows(times.map((time) => saved.solve(mu, { time }))), exact(mu))).toBeLessThan(
        tolerance,
      );
    else expect(() => rom.solve(mu)).toThrow(/Call output/);
  });

  test('learns from data with no full model', () => {
    const pairs = (values) =>
      values.map((mu) => [mu, stateOptions ? space.fromArrays(exact(mu)) : fromRows(outputsOf(exact(mu)))]);
    const reductor = new Reductor(undefined, pairs(samples), {
      validationSet: pairs(validationSet),
      ...stateOptions,
      ...(fom.times && { T: 1 }),
    });
    const rom = reductor.reduce(options);
    check(reductor, rom);
    expect(rom.times?.[1]).toBe(fom.times && 0.2);
  });
});

describe('options', () => {
  const reductor = (options) =>
    new NeuralNetworkReductor(stationary, samples, { validationSet, annMse: null, ...options });
  const snapshots = space.fromArrays(samples.flatMap(steadyState));
  const architecture = (source, options) => source.reduce({ restarts: 0, epochs: 0, ...options }).network.architecture;

  test.each([{ rtol: 1e-3 }, { atol: 1e-4 }, { l2Err: 1e-5 }])('%j limits the basis as it does a POD', (limit) => {
    expect(reductor(limit).reducedBasis.length).toBe(pod(snapshots, limit).modes.length);
  });

  test('the basis is orthonormal in the product, and coefficients are taken in it', () => {
    const product = diagonal({ 1: (x) => 100 * x }).assemble();
    const made = reductor({ basisSize: 4, podOptions: { product } });
    expect(made.reducedBasis.norm(product)[3]).toBeCloseTo(1, 10);
    expect(
      relativeError(made.reconstruct(made.reduce(quick).solve(unseen[0])).toNdarray(), steadyState(unseen[0])),
    ).toBeLessThan(1e-3);
  });

  test('a ratio holds back samples that training does not get', () => {
    const { training, validation } = reductor({
      validationSet: undefined,
      validationRatio: 0.25,
    }).computeTrainingData();
    expect([training.length, validation.length]).toEqual([27, 9]);
    expect(new Set([...toRows(training.inputs), ...toRows(validation.inputs)].map(String)).size).toBe(36);
  });

  test('layers are sized by numbers, or by expressions of N and P', () => {
    const three = reductor({ basisSize: 3 });
    expect(architecture(three)).toEqual({ inputs: 2, hidden: [15, 15], outputs: 3, units: 'tanh' });
    expect(architecture(three, { hiddenLayers: '[N * P, 4, N**2]', activation: 'elu' })).toMatchObject({
      hidden: [6, 4, 9],
      units: 'elu',
    });
    expect(architecture(three, { hiddenLayers: [5] }).hidden).toEqual([5]);
    const lstm = new NeuralNetworkLSTMInstationaryReductor(transient, samples, basis);
    expect(architecture(lstm)).toEqual({ inputs: 3, hidden: [14], outputs: 4, units: 'lstm' });
    expect(architecture(lstm, { hiddenDimension: 'N + P', numberLayers: 2 }).hidden).toEqual([6, 6]);
  });

  test('the weighted loss weights each square by its singular value', () => {
    const made = reductor({ basisSize: 2 });
    const { network, losses } = made.reduce({ restarts: 0, epochs: 0, lossFunction: 'weighted-mse' });
    const { inputs, targets } = made.computeTrainingData().training;
    const { singularValues } = pod(snapshots);
    const sum = network
      .evaluate(inputs)
      .data.reduce((total, y, i) => total + singularValues[i % 2] * (y - targets.data[i]) ** 2, 0);
    expect(losses.training / (sum / targets.size)).toBeCloseTo(1, 10);
  });

  test('restarts end once the network is as good as the basis', async () => {
    let trainings = 0;
    const trainer = async (...task) => (trainings++, trainNeuralNetwork(...task));
    const rom = await reductor({ basisSize: 2, annMse: undefined }).reduceAsync(trainer, { epochs: 4 });
    expect(trainings).toBe(1);
    expect(rom.losses.training).toBeLessThan(pod(snapshots, { modes: 2 }).error ** 2 / samples.length);
  });

  test('a missed annMse or validationLoss is an error that holds the best model', async () => {
    const statefree = new NeuralNetworkStatefreeOutputReductor(stationary, samples, { validationLoss: 1e-40 });
    for (const made of [reductor({ basisSize: 3, annMse: 1e-40 }), statefree]) {
      const error = await made.reduceAsync(trainNeuralNetwork, { ...quick, restarts: 1 }).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(NeuralNetworkTrainingError);
      expect(relativeError(error.best.output(unseen[0]), outputsOf(steadyState(unseen[0])))).toBeLessThan(1e-2);
    }
  });

  test('nt sets the times of an output model', () => {
    const pairs = samples.map((mu) => [mu, fromRows([[0], [mu.a], [2 * mu.a]])]);
    const made = new NeuralNetworkInstationaryStatefreeOutputReductor(undefined, pairs, { T: 2, nt: 5 });
    const rom = made.reduce({ ...quick, hiddenLayers: [20] });
    expect([...rom.times]).toEqual([0, 0.5, 1, 1.5, 2]);
    expect(relativeError(rom.output({ a: 1.5, b: 1.5 }), [[0], [0.75], [1.5], [2.25], [3]])).toBeLessThan(1e-2);
  });

  test('the same seed gives the same model, with either method, and the samples are solved once', async () => {
    let solves = 0;
    const made = reductor({ basisSize: 2, onProgress: () => solves++ });
    const options = { restarts: 1, epochs: 2, optimizer: 'adam', seed: 5 };
    const { weights } = made.reduce(options).network;
    expect((await made.reduceAsync(trainNeuralNetwork, options)).network.weights).toEqual(weights);
    expect(made.reduce({ ...options, seed: 6 }).network.weights).not.toEqual(weights);
    expect(solves).toBe(42);
  });

  const pair = (U) => [samples[0], U];
  test.each([
    [() => new NeuralNetworkReductor(transient, samples), /with "Instationary" in its name/],
    [() => new NeuralNetworkInstationaryReductor(stationary, samples), /is stationary/],
    [() => new NeuralNetworkReductor(stationary, []), /training set is empty/],
    [() => new NeuralNetworkReductor(undefined, samples), /Sample 0 of the training set has no result/],
    [() => new NeuralNetworkReductor(stationary, [samples[0], { a: 1 }]), /Sample 1 of the training set.*"b"/],
    [() => new NeuralNetworkReductor(stationary, samples, { validationRatio: 0 }), /validationRatio/],
    [
      () => new NeuralNetworkReductor(undefined, [pair(space.ones(1)), pair(space.ones(2))]).reduce(),
      /results at 2 times/,
    ],
    [
      () => new NeuralNetworkReductor(undefined, [pair(space.zeros(1)), pair(space.zeros(1))]).reduce(),
      /basis is empty/,
    ],
    [
      () => new NeuralNetworkInstationaryReductor(undefined, [pair(space.ones(2)), pair(space.ones(2))]).reduce(),
      /final time/,
    ],
    [
      () => new NeuralNetworkStatefreeOutputReductor(undefined, [pair([1]), pair([NaN])]).reduce(),
      /Sample 1.*not finite/,
    ],
    [
      () => new NeuralNetworkStatefreeOutputReductor(stationary.with({ outputFunctional: undefined }), samples),
      /no outputs/,
    ],
    [
      () => new NeuralNetworkStatefreeOutputReductor(stationary, samples).reduce({ lossFunction: 'weighted-mse' }),
      /singular values/,
    ],
    [() => reductor({ l2err: 1 }), /Did you mean "l2Err"/],
    [() => reductor({}).reduce({ hiddenDimension: 3 }), /no option "hiddenDimension"/],
    [() => reductor({}).reduce({ hiddenLayers: '[P / 3]' }), /whole number of neurons/],
    [() => reductor({}).reduce({ activation: 'swish' }), /activation must be one of/],
  ])('bad input is named (%#)', (run, message) => {
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });
});
