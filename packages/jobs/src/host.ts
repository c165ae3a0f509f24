import type { Mesh } from '@mor/mesh';
import type { SizeField } from '@mor/mesh/internal';
import type { InstationaryModel, StationaryModel } from '@mor/models';
import type { ParameterSpace } from '@mor/functions';
import type { Device } from '@mor/neurom';
import type { Sweep } from '@mor/reductors';

/** How a job asks for a mesh. `readMesh` and `loadMesh` take these options as they are. */
export interface MeshOptions {
  readonly size?: number | undefined;
  readonly order?: number | undefined;
  readonly dimension?: number | undefined;
  readonly glue?: boolean | undefined;
  readonly scale?: number | undefined;
  readonly unit?: 'm' | 'cm' | 'mm' | 'in' | undefined;
  /** Values for variables of a `.geo` file. */
  readonly variables?: Readonly<Record<string, number>> | undefined;
  /** @internal The mesh gets a group for each point, curve and face of its geometry. */
  readonly entities?: boolean | undefined;
  /** @internal The mesh gets a group for each face of its geometry. */
  readonly faces?: boolean | undefined;
  /** @internal The mesh only shows where the nodes of `order`, which may be 3, lie on the geometry. The job outlives its failure. */
  readonly guide?: boolean | undefined;
  /** @internal The sizes of a geometry's cells, in place of its own. */
  readonly sizes?: SizeField | undefined;
  /** @internal What the caller takes a 2D mesh for, as a job's key `plane` says it. A deck that says otherwise warns. */
  readonly plane?: string | undefined;
  readonly onWarning?: ((warning: string) => void) | undefined;
  readonly onNote?: ((note: string) => void) | undefined;
}

/** What a job takes from the program around it. Paths have forward slashes. */
export interface Host {
  /** The content of a file. It rejects if there is none. */
  readonly read: (path: string) => Promise<Uint8Array>;
  /** Reads a mesh, or meshes a geometry. Default: `readMesh` with no Gmsh, which is enough for mesh files. */
  readonly mesh?: ((path: string, options: MeshOptions) => Promise<Mesh>) | undefined;
  /** When a file last changed, or `undefined` if there is none. Without it, files are found by reading them. */
  readonly modified?: ((path: string) => Promise<number | undefined>) | undefined;
  /** The names in a folder, for suggestions. */
  readonly list?: ((folder: string) => Promise<readonly string[]>) | undefined;
  /** Shares out the full solves among processes that all run the job. */
  readonly sweep?: Sweep | undefined;
  /** @internal The bytes of memory that the job has to itself. All processes of one job must give the same. */
  readonly memory?: number | undefined;
  /** @internal Loads the matrices that an `.ini` file lists. */
  readonly model?:
    | ((path: string) => Promise<{ model: StationaryModel | InstationaryModel; parameterSpace: ParameterSpace }>)
    | undefined;
  /** @internal A TensorFlow.js device, or the reason why there is none. */
  readonly device?: ((backend: 'gpu' | 'wasm') => Promise<Device | string>) | undefined;
}
