import { checkOptions, InputError, MorError } from '@mor/core';
import type { MeshHost, MeshOptions } from './formats/format.js';
import { filesThrough } from './gmsh/files.js';
import { meshGeometry } from './gmsh/mesh-geometry.js';
import { explainLack, lacksFeature } from './gmsh/messages.js';
import { runGmsh } from './gmsh/run.js';
import { type GmshRunner, wasmEngine } from './gmsh/wasm-engine.js';
import type { Mesh } from './mesh.js';
import { MESH_OPTIONS, openMesh } from './open-mesh.js';

/** How to read a mesh without Node. */
export interface ReadMeshOptions extends MeshOptions {
  /** `runGmsh` of `@mor/gmsh-wasm`, which a geometry needs. It is under the GPL, so mor never imports it for you. */
  readonly gmsh?: GmshRunner | undefined;
}

/**
 * Reads a mesh file or meshes a geometry, in a browser or a worker too. `read` gives the bytes of a file, and
 * throws or gives undefined if there is none. It is also asked for each string in a script that may name a file.
 */
export async function readMesh(
  path: string,
  read: (path: string) => Uint8Array | undefined | Promise<Uint8Array | undefined>,
  options: ReadMeshOptions = {},
): Promise<Mesh> {
  checkOptions('readMesh', options, [...MESH_OPTIONS, 'gmsh']);
  const host: MeshHost = {
    async read(file) {
      try {
        const bytes = await read(file);
        if (!bytes) throw new InputError('cannot read it: no such file.', { file });
        return bytes;
      } catch (cause) {
        if (cause instanceof MorError) throw cause;
        throw new InputError(`cannot read it: ${cause instanceof Error ? cause.message : String(cause)}`, {
          file,
          cause,
        });
      }
    },
    filesAround: (name) => filesThrough(name, (file) => host.read(file).catch(() => undefined)),
    mesh(sources, asked, timeLimit) {
      const refuse = (message: string): InputError => new InputError(message, { file: sources.name });
      if (!options.gmsh) throw refuse('meshing it needs Gmsh. Pass runGmsh of @mor/gmsh-wasm as the option "gmsh".');
      const engine = wasmEngine(options.gmsh);
      return meshGeometry(sources, asked, async (settings) => {
        const result = await runGmsh(engine, sources, settings, timeLimit);
        if (!lacksFeature(result)) return result;
        throw refuse(`${explainLack(result, sources)} Mesh it with native Gmsh, and give the .msh file.`);
      });
    },
  };
  return openMesh(path, options, host);
}
