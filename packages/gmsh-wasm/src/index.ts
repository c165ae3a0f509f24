import { ComputationError } from '@mor/core';
import type { GmshJob, GmshResult, Reply, Request, RunOptions } from './job.js';
import { checkRun, supervise } from './supervise.js';

export { GMSH_VERSION, type GmshJob, type GmshResult, type RunOptions } from './job.js';

/** Runs Gmsh in a Web Worker. The package's `dist` and `binary` folders must be served side by side. */
export async function runGmsh(job: GmshJob, options: RunOptions = {}): Promise<GmshResult> {
  checkRun(job, options);
  const address = new URL('../binary/gmsh.wasm', import.meta.url);
  const response = await fetch(address, { signal: options.signal });
  if (!response.ok) {
    throw new ComputationError(
      `${address.href} gave status ${response.status}. Serve the binary folder of @mor/gmsh-wasm.`,
    );
  }
  // Streaming compilation would fail on servers that do not know the type of .wasm files.
  const module = await WebAssembly.compile(await response.arrayBuffer());
  const request: Request = { job, module, glue: new URL('../binary/gmsh.js', import.meta.url).href };
  return supervise((answer) => {
    const worker = new Worker(new URL('./browser-worker.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => answer(data);
    worker.onerror = ({ message }) => answer({ failure: message ?? 'its worker did not load' });
    worker.postMessage(request);
    return () => worker.terminate();
  }, options);
}
