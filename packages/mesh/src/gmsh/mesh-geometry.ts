import { InputError } from '@mor/core';
import { assembleMesh } from '../io/msh/assemble.js';
import { parseMsh } from '../io/msh/read.js';
import { Scanner } from '../io/msh/scanner.js';
import { MeshCache, type Meshed } from './cache.js';
import type { EngineName, EngineResult } from './engine.js';
import { findNativeGmsh, installAdvice } from './find-native.js';
import { failureOf, type GeoMessage, gmshMessages, lacksFeature } from './messages.js';
import { nativeEngine } from './native-engine.js';
import { type MeshSettings, runGmsh } from './run.js';
import { reported } from './scripts.js';
import type { GeoSources } from './sources.js';
import { findWasmEngine } from './wasm-engine.js';

/** Takes a geometry's mesh from the cache, or else makes it with the first engine that can. */
export async function meshGeometry(
  sources: GeoSources,
  settings: MeshSettings,
  engine: EngineName | 'auto',
  timeLimit: number,
): Promise<Meshed> {
  const cache = new MeshCache(sources, settings);
  const automatic = engine === 'auto';
  const byWasm = engine === 'native' ? undefined : cache.read('wasm');
  if (byWasm) return byWasm;
  const byNative = engine === 'wasm' ? undefined : cache.read('native');
  // A mesh from a run that forced native Gmsh must not change what 'auto' gives.
  if (byNative && (!automatic || byNative.automatic || sources.usesOpenCascade)) return byNative;

  const finish = (name: EngineName, result: EngineResult, program?: string): Meshed => {
    const meshed = { ...readResult(result, sources, settings), automatic };
    cache.write(name, meshed, program);
    return meshed;
  };
  const skipsWasm = engine === 'native' || (automatic && sources.usesOpenCascade && findNativeGmsh() !== undefined);
  const wasm = skipsWasm ? undefined : await findWasmEngine();
  let refusal: EngineResult | undefined;
  if (wasm) {
    const result = await runGmsh(wasm.run, sources, settings, timeLimit);
    if (!lacksFeature(result)) return finish('wasm', result);
    refusal = result;
  }
  if (byNative) return byNative;
  const program = engine === 'wasm' ? undefined : findNativeGmsh();
  if (!program) throw noEngineError(sources, engine, refusal);
  return finish('native', await runGmsh(nativeEngine(program), sources, settings, timeLimit), program);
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
  const [said] = gmshMessages(refusal.log, 'Error', sources);
  const reason = refusal.log.some((line) => /^Error.*OpenCASCADE/i.test(line))
    ? 'has no OpenCASCADE'
    : `cannot mesh it (${refusal.crash ?? said.text})`;
  const cure = engine === 'wasm' ? `To use native Gmsh, ${unforce}.` : 'It needs native Gmsh.';
  return error(`Gmsh as WebAssembly ${reason}. ${cure} ${installAdvice()}`);
}

function readResult(result: EngineResult, sources: GeoSources, settings: MeshSettings): Omit<Meshed, 'automatic'> {
  const failure = failureOf(result, sources);
  if (failure) throw failure;
  const warnings: GeoMessage[] = gmshMessages(result.log, 'Warning', sources).map((said) => ({
    ...said,
    text: `Gmsh: ${said.text}`,
  }));
  const [size, order] = reported(result.log, 'settings') ?? [];
  const overridden = (option: string, used: number | undefined, asked: number | undefined): void => {
    if (asked === undefined || used === undefined || used === asked) return;
    warnings.push({
      text: `it sets ${option} = ${used}, which overrides the ${asked} asked for. Remove that line to use ${asked}.`,
    });
  };
  overridden('Mesh.MeshSizeMax', size, settings.size);
  overridden('Mesh.ElementOrder', order, settings.order);

  // The user never sees Gmsh's file, so errors name the geometry and no line.
  const records = parseMsh(new Scanner(result.output!, sources.name, { givesPlaces: false }));
  return { mesh: assembleMesh(records, (text) => warnings.push({ text })), warnings };
}
