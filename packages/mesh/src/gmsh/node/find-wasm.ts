import type { Engine } from '../engine.js';
import { wasmEngine } from '../wasm-engine.js';

/** Gmsh as WebAssembly, if that optional package is installed and has its binary. */
export async function findWasmEngine(): Promise<{ run: Engine; version: string } | undefined> {
  const gmsh = await import('@mor/gmsh-wasm/node').catch((error: NodeJS.ErrnoException) => {
    if (error.code?.endsWith('MODULE_NOT_FOUND')) return undefined;
    throw error;
  });
  if (!gmsh?.isBuilt()) return undefined;
  return { run: wasmEngine(gmsh.runGmsh), version: gmsh.GMSH_VERSION };
}
