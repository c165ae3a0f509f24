import type { KernelBackend, KernelFunc } from '@tensorflow/tfjs';
import type { TensorFlow } from './backend.js';

const KERNEL = 'UnsortedSegmentSum';

/** The gradient of `gather` needs this kernel. The WebAssembly backend has none, and the plain one takes quadratic time. */
export function registerSegmentSum(tf: TensorFlow, backendName: string): void {
  if (tf.getKernel(KERNEL, backendName)) tf.unregisterKernel(KERNEL, backendName);
  tf.registerKernel({ kernelName: KERNEL, backendName, kernelFunc: segmentSum });
}

const segmentSum: KernelFunc = ({ inputs, attrs, backend }) => {
  const store = backend as KernelBackend;
  const [x, segmentIds] = [inputs.x!, inputs.segmentIds!];
  const count = attrs!.numSegments as number;
  const values = store.readSync(x.dataId) as Float32Array | Int32Array;
  const segments = store.readSync(segmentIds.dataId) as Int32Array;
  const rowShape = x.shape.slice(segmentIds.shape.length);
  const width = rowShape.reduce((product, length) => product * length, 1);
  const sums = x.dtype === 'int32' ? new Int32Array(count * width) : new Float32Array(count * width);
  segments.forEach((segment, row) => {
    if (segment < 0 || segment >= count) return;
    for (let k = 0; k < width; k++) sums[segment * width + k] += values[row * width + k];
  });
  const shape = [count, ...rowShape];
  return { dataId: store.write(sums, shape, x.dtype), shape, dtype: x.dtype };
};
