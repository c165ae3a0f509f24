import { InputError } from '@mor/core';
import type { EngineName, EngineResult } from '../engine.js';
import { type Meshed, meshGeometry } from '../mesh-geometry.js';
import { explainLack, lacksFeature } from '../messages.js';
import { type MeshSettings, runGmsh } from '../run.js';
import type { GeoSources } from '../sources.js';
import { MeshCache } from './cache.js';
import { findNativeGmsh, installAdvice } from './find-native.js';
import { findWasmEngine } from './find-wasm.js';
import { nativeEngine } from './native-engine.js';

/** Takes a geometry's mesh from the cache, or else makes it with the first engine that can. */
export async function meshOnThisMachine(
  sources: GeoSources,
  settings: MeshSettings,
  engine: EngineName | 'auto',
  timeLimit: number,
): Promise<Meshed> {
  const cache = new MeshCache(sources, settings);
  const automatic = engine === 'auto';
  const byWasm = engine === 'native' ? undefined : await cache.read('wasm');
  if (byWasm) return byWasm;
  const byNative = engine === 'wasm' ? undefined : await cache.read('native');
  // A mesh from a run that forced native Gmsh must not change what 'auto' gives.
  if (byNative && (!automatic || byNative.automatic || sources.usesOpenCascade)) return byNative;

  const prefersNative = sources.usesOpenCascade || sources.needsRealFiles;
  const skipsWasm = engine === 'native' || (automatic && prefersNative && findNativeGmsh() !== undefined);
  let wasm = skipsWasm ? undefined : await findWasmEngine();
  if (!wasm && byNative) return byNative;
  let program: string | undefined;
  const meshed = await meshGeometry(sources, settings, async (attempt) => {
    const result = wasm && (await runGmsh(wasm.run, sources, attempt, timeLimit));
    // Only a run shows that a computed name leads through a link.
    const mayDiffer = automatic && sources.needsRealFiles && findNativeGmsh() !== undefined;
    if (result && !lacksFeature(result) && !mayDiffer) return result;
    program = engine === 'wasm' ? undefined : findNativeGmsh();
    if (!program) throw noEngineError(sources, engine, result);
    wasm = undefined;
    return runGmsh(nativeEngine(program), sources, attempt, timeLimit);
  });
  cache.write(program ? 'native' : 'wasm', { ...meshed, automatic }, program);
  return meshed;
}

function noEngineError(sources: GeoSources, engine: string, refusal: EngineResult | undefined): InputError {
  const error = (message: string): InputError => new InputError(message, { file: sources.name });
  const unforce = 'set the engine (MOR_MESHER) to auto';
  if (!refusal) {
    return engine === 'wasm'
      ? error(
          `Gmsh as WebAssembly is not there. Install @mor/gmsh-wasm from a clone of mor (node tools/gmsh-wasm/build.mjs, then: npm run add -- PROJECT gmsh-wasm), or ${unforce}.`,
        )
      : error(`meshing it needs Gmsh, which was not found. ${installAdvice()}`);
  }
  const cure = engine === 'wasm' ? `To use native Gmsh, ${unforce}.` : 'It needs native Gmsh.';
  return error(`${explainLack(refusal, sources)} ${cure} ${installAdvice()}`);
}
