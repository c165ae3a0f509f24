import { didYouMean, InputError } from '@mor/core';
import { registerSegmentSum } from './segment-sum.js';

/** Where TensorFlow.js computes: CUDA, WebAssembly, or plain JavaScript. All use float32. */
export type Backend = 'gpu' | 'wasm' | 'cpu';

/** The TensorFlow.js API. */
export type TensorFlow = typeof import('@tensorflow/tfjs');

/** The choice of a backend. */
export interface BackendOption {
  /** Default: `'wasm'`. */
  readonly backend?: Backend | undefined;
}

/** The backend that was asked for is not installed, or does not start on this machine. */
export class BackendUnavailableError extends InputError {
  override name = 'BackendUnavailableError';
}

/** The names under which the backends register themselves. */
const REGISTERED = { gpu: 'tensorflow', wasm: 'wasm', cpu: 'cpu' };
/** An optional peer. Importing it through a variable keeps compilers and bundlers from looking for it. */
const GPU_PACKAGE = '@tensorflow/tfjs-node-gpu';
const GPU_NEEDS = 'It needs Node on Linux or Windows, an NVIDIA driver, CUDA 11.2 and cuDNN 8.';

/** Loads TensorFlow.js and makes `backend` its current one, for the whole program. */
export async function loadTensorFlow(backend: Backend = 'wasm'): Promise<TensorFlow> {
  if (!Object.hasOwn(REGISTERED, backend)) {
    const hint = didYouMean(String(backend), Object.keys(REGISTERED));
    throw new InputError(`The backend must be "gpu", "wasm" or "cpu", not "${backend}".${hint}`);
  }
  const tf = backend === 'gpu' ? await importForGpu() : exportsOf(await import('@tensorflow/tfjs'));
  if (backend === 'wasm') await import('@tensorflow/tfjs-backend-wasm');

  // Outside production mode, a backend prints advice when it starts and when it gets its first tensor.
  const production = tf.env().getBool('PROD');
  tf.env().set('PROD', true);
  try {
    if (!(await tf.setBackend(REGISTERED[backend]))) {
      throw new BackendUnavailableError(`The backend "${backend}" of TensorFlow.js did not start. Use "cpu".`);
    }
    tf.scalar(0).dispose();
  } finally {
    tf.env().set('PROD', production);
  }

  if (backend !== 'gpu') registerSegmentSum(tf, backend);
  else if (Reflect.get(tf.backend(), 'isUsingGpuDevice') === false) {
    throw new BackendUnavailableError(
      `${GPU_PACKAGE} found no GPU. ${GPU_NEEDS} Without them, use the backend "wasm".`,
    );
  }
  return tf;
}

/** The package exports all of TensorFlow.js, and registers its backend as it loads. */
async function importForGpu(): Promise<TensorFlow> {
  if (typeof process === 'object') prepareNode();
  try {
    return exportsOf((await import(GPU_PACKAGE)) as TensorFlow);
  } catch (cause) {
    const reason = String(cause).split('\n')[0];
    const fault = reason.includes(`'${GPU_PACKAGE}'`) ? 'is not installed' : `did not load (${reason})`;
    throw new BackendUnavailableError(
      `The backend "gpu" needs ${GPU_PACKAGE}, which ${fault}. Run "npm install ${GPU_PACKAGE}". ` +
        `${GPU_NEEDS} Without them, use the backend "wasm".`,
      { cause },
    );
  }
}

function prepareNode(): void {
  // The native library logs to standard error unless it is told otherwise before it loads.
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '3';
  // tfjs-node-gpu 4.22 calls these. Node 23 removed the first, and the second is deprecated.
  const util: { isNullOrUndefined?: unknown; isArray?: unknown } | undefined = process.getBuiltinModule?.('node:util');
  if (!util) return;
  util.isNullOrUndefined ??= (value: unknown): boolean => value === null || value === undefined;
  util.isArray ??= Array.isArray;
}

/** In Node these packages are CommonJS, whose whole API is certain to be there only as the default export. */
function exportsOf(module: TensorFlow & { default?: TensorFlow }): TensorFlow {
  return module.default ?? module;
}
