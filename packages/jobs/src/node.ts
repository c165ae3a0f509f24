import { readdir, stat } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { readBytes } from '@mor/core/node';
import { loadMesh } from '@mor/mesh/node';
import type { Host } from './host.js';

/** The host of a job in Node: real files, Gmsh with its cache, matrices from disk, and TensorFlow.js if it is installed. */
export const nodeHost: Host = {
  read: (path) => new Promise((resolve) => resolve(readBytes(path))),
  mesh: loadMesh,
  // A container may have less than its machine.
  memory: Math.min(totalmem(), process.constrainedMemory() || Infinity),
  modified: (path) =>
    stat(path).then(
      ({ mtimeMs }) => mtimeMs,
      () => undefined,
    ),
  list: (folder) => readdir(folder).catch(() => []),
  model: async (path) => (await import('@mor/discretizers/node')).loadModel(path),
  async device(backend) {
    const { BackendUnavailableError, tfjsDevice } = await import('@mor/tfjs');
    try {
      return await tfjsDevice({ backend });
    } catch (error) {
      if (error instanceof BackendUnavailableError) return error.message;
      if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
      return 'Run "npm install @tensorflow/tfjs @tensorflow/tfjs-backend-wasm".';
    }
  },
};
