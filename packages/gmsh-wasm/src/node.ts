import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import { ComputationError } from '@mor/core';
import type { GmshJob, GmshResult, Request, RunOptions } from './job.js';
import { checkRun, supervise } from './supervise.js';

export { GMSH_VERSION, type GmshJob, type GmshResult, type RunOptions } from './job.js';

const locate = (path: string): URL => new URL(`../${path}`, import.meta.url);
const [BINARY, GLUE, WORKER] = ['binary/gmsh.wasm', 'binary/gmsh.js', 'dist/node-worker.js'];

let compiled: Promise<WebAssembly.Module> | undefined;

/** Whether the binary is there. A packed copy carries it; a checkout gets it from `tools/gmsh-wasm/build.mjs`. */
export function isBuilt(): boolean {
  return [BINARY, GLUE, WORKER].every((path) => existsSync(locate(path)));
}

/** Runs Gmsh in a worker thread. It sees no real file, and cannot start programs. */
export async function runGmsh(job: GmshJob, options: RunOptions = {}): Promise<GmshResult> {
  checkRun(job, options);
  if (!isBuilt()) throw new ComputationError('Gmsh as WebAssembly is not built. Run: node tools/gmsh-wasm/build.mjs');
  const module = await (compiled ??= readFile(locate(BINARY)).then((bytes) => WebAssembly.compile(bytes)));
  const request: Request = { job, module, glue: locate(GLUE).href };
  return supervise((answer) => {
    // Some flags of the parent, such as --input-type, would stop a worker from starting.
    const worker = new Worker(locate(WORKER), {
      workerData: request,
      execArgv: [],
      resourceLimits: { stackSizeMb: 64 },
    });
    worker.once('message', answer);
    worker.once('error', ({ message }) => answer({ failure: message }));
    return () => void worker.terminate();
  }, options);
}
