import { ComputationError } from '@mor/core';
import type { Engine } from './engine.js';

/** `runGmsh` of `@mor/gmsh-wasm`, spelt out so that these types need no optional package. */
export type GmshRunner = (
  job: {
    readonly args: readonly string[];
    readonly files: Readonly<Record<string, Uint8Array | string>>;
    readonly outputs: readonly string[];
    readonly folder: string;
  },
  options: { readonly timeLimit: number; readonly signal: AbortSignal },
) => Promise<{
  readonly status: number;
  readonly log: string[];
  readonly files: Record<string, Uint8Array>;
  readonly crash?: string | undefined;
}>;

/** Gmsh as WebAssembly. */
export function wasmEngine(run: GmshRunner): Engine {
  return async ({ files, args, folder, output }, signal) => {
    const job = { files, args, folder, outputs: [output] };
    const result = await run(job, { signal, timeLimit: Infinity }).catch((cause: Error) => {
      // That package is never bundled, so beside a bundle it throws the errors of another copy of @mor/core.
      const foreign = cause.name === 'ComputationError' && !(cause instanceof ComputationError);
      throw foreign ? new ComputationError(cause.message, { cause }) : cause;
    });
    return { ...result, output: result.files[output] };
  };
}
