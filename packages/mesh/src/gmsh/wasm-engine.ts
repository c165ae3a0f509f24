import { ComputationError } from '@mor/core';
import type { Engine } from './engine.js';
import { toVirtual } from './sources.js';

/** Gmsh as WebAssembly, if that optional package is installed and has its binary. */
export async function findWasmEngine(): Promise<{ run: Engine; version: string } | undefined> {
  const gmsh = await import('@mor/gmsh-wasm/node').catch((error: NodeJS.ErrnoException) => {
    if (error.code?.endsWith('MODULE_NOT_FOUND')) return undefined;
    throw error;
  });
  if (!gmsh?.isBuilt()) return undefined;
  const run: Engine = async ({ files, args, folder, output }, signal) => {
    const job = { files, args, folder: toVirtual(folder), outputs: [output] };
    const result = await gmsh.runGmsh(job, { signal, timeLimit: Infinity }).catch((cause: Error) => {
      // That package is never bundled, so beside a bundle it throws the errors of another copy of @mor/core.
      const foreign = cause.name === 'ComputationError' && !(cause instanceof ComputationError);
      throw foreign ? new ComputationError(cause.message, { cause }) : cause;
    });
    return { ...result, output: result.files[output] };
  };
  return { run, version: gmsh.GMSH_VERSION };
}
