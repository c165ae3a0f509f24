import { checkChoice, checkOptions } from '@mor/core';
import { readBytes } from '@mor/core/node';
import type { MeshOptions } from '../../formats/format.js';
import type { Mesh } from '../../mesh.js';
import { MESH_OPTIONS, openMesh } from '../../open-mesh.js';
import { meshOnThisMachine } from './choose-engine.js';
import { filesOnDisk } from './files.js';
import { findNativeGmsh, nativeVersion } from './find-native.js';
import { findWasmEngine } from './find-wasm.js';

const ENGINES = ['auto', 'wasm', 'native'] as const;

/** How to mesh a geometry. */
export interface LoadMeshOptions extends MeshOptions {
  /** By default `MOR_MESHER`, else `'auto'`: WebAssembly where it is installed and able, and else native Gmsh. */
  readonly engine?: (typeof ENGINES)[number] | undefined;
}

/** Reads a mesh file, or meshes a geometry with Gmsh. Meshes are cached by the content of all files involved. */
export async function loadMesh(path: string, options: LoadMeshOptions = {}): Promise<Mesh> {
  checkOptions('loadMesh', options, [...MESH_OPTIONS, 'engine']);
  return openMesh(path, options, {
    read: (file) => Promise.resolve(file).then(readBytes),
    filesAround: filesOnDisk,
    mesh(sources, settings, timeLimit) {
      const engine = options.engine ?? (process.env.MOR_MESHER || 'auto');
      checkChoice(options.engine ? 'The engine' : 'MOR_MESHER', engine, ENGINES);
      return meshOnThisMachine(sources, settings, engine, timeLimit);
    },
  });
}

/** The forms of Gmsh that work on this machine. */
export interface Meshers {
  readonly native?: { readonly path: string; readonly version: string };
  readonly wasm?: { readonly version: string };
}

/** Looks for both forms of Gmsh. A `MOR_GMSH` that names no program is an `InputError`. */
export async function findMeshers(): Promise<Meshers> {
  const path = findNativeGmsh();
  const [version, wasm] = await Promise.all([path && nativeVersion(path), findWasmEngine()]);
  return { ...(path && version && { native: { path, version } }), ...(wasm && { wasm: { version: wasm.version } }) };
}
