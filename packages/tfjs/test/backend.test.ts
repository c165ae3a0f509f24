import { afterEach, expect, jest, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { BackendUnavailableError, loadTensorFlow, tfjsDevice, tfjsTrainer } from '../src/index.js';

const GPU = '@tensorflow/tfjs-node-gpu';
afterEach(() => jest.restoreAllMocks());

test.each(['cpu', 'wasm'])('%s starts without a word, and can differentiate gather', async (backend) => {
  const spies = ['log', 'warn', 'error'].map((method) => jest.spyOn(console, method));
  const tf = await loadTensorFlow(backend);
  expect(tf.getBackend()).toBe(backend);
  const slopes = tf.grad((x) => tf.sum(tf.square(tf.gather(x, [2, 0, 2]))))(tf.tensor2d([1, 2, 3, 4, 5, 6], [3, 2]));
  expect([...slopes.dataSync()]).toEqual([2, 4, 0, 0, 20, 24]);
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  expect(tf.env().getBool('PROD')).toBe(false);
});

test('an unknown backend is refused', async () => {
  await expect(loadTensorFlow('wsam')).rejects.toThrow(InputError);
});

test('without its package, the GPU backend says how to install it', async () => {
  const error = await loadTensorFlow('gpu').catch((thrown) => thrown);
  expect(error).toBeInstanceOf(BackendUnavailableError);
  expect(error.message).toContain(`is not installed. Run "npm install ${GPU}"`);
});

test('the function that Node 23 removed is there when the GPU package loads', async () => {
  const util = process.getBuiltinModule('node:util');
  delete util.isNullOrUndefined;
  await expect(loadTensorFlow('gpu')).rejects.toThrow(BackendUnavailableError);
  expect([null, undefined, 0, ''].map((value) => util.isNullOrUndefined(value))).toEqual([true, true, false, false]);
});

test('a misspelt option is refused, and does not fall back on another backend', async () => {
  expect(() => tfjsTrainer({ device: 'gpu' })).toThrow('tfjsTrainer has no option "device"');
  await expect(tfjsDevice('gpu')).rejects.toThrow('tfjsDevice takes its options by name');
});

test('with a stand-in for that package, its backend is chosen, provided that it has a GPU', async () => {
  const tf = await loadTensorFlow('cpu');
  const backend = Object.assign(new tf.MathBackendCPU(), { isUsingGpuDevice: true });
  tf.registerBackend('tensorflow', () => backend);
  jest.unstable_mockModule(GPU, () => ({ default: tf }), { virtual: true });
  expect((await loadTensorFlow('gpu')).getBackend()).toBe('tensorflow');
  backend.isUsingGpuDevice = false;
  await expect(loadTensorFlow('gpu')).rejects.toThrow(/found no GPU/);
});
