import type { LengthUnit } from '../gmsh/cad-unit.js';
import { withPlace } from '@mor/core';
import type { GeoFiles } from '../gmsh/files.js';
import type { Meshed } from '../gmsh/mesh-geometry.js';
import type { MeshSettings } from '../gmsh/run.js';
import type { GeoSources } from '../gmsh/sources.js';
import type { Remarks } from '../io/build-mesh.js';
import type { Mesh } from '../mesh.js';
import type { SizeField } from '../refine/size-field.js';

/** What is asked of a mesh. */
export interface MeshOptions {
  /** The largest element size, Gmsh's `-clmax`. */
  readonly size?: number | undefined;
  /** 1 or 2. A mesh file of order 1 is raised to order 2, with straight edges. */
  readonly order?: number | undefined;
  /** By default the highest that the geometry has. A mesh of another dimension is an error. */
  readonly dimension?: number | undefined;
  /** `true` joins parts that touch or overlap, and keeps their groups. `false` silences the warning of such parts. */
  readonly glue?: boolean | undefined;
  /** @internal The mesh only shows where the nodes of `order` lie on a geometry. That may be 3, and cells may fold. */
  readonly guide?: boolean | undefined;
  /** @internal The sizes of a geometry's cells, in place of its own. The mesh is then unstructured, of simplices. */
  readonly sizes?: SizeField | undefined;
  /** Multiplies the coordinates. `size` is in the lengths that result. */
  readonly scale?: number | undefined;
  /** For STEP and IGES: the unit of length that the mesh is to have. By default the file's own. */
  readonly unit?: LengthUnit | undefined;
  /** @internal Adds a group for each face of the geometry. See `FACE_TAGS`. */
  readonly faces?: boolean | undefined;
  /** @internal Adds such a group for each point and curve of the geometry too. */
  readonly entities?: boolean | undefined;
  /** Values for variables of a `.geo` file, in place of those that it gives them. */
  readonly variables?: Readonly<Record<string, number>> | undefined;
  /** @internal What the caller takes a 2D mesh for, as a job's key `plane` says it. A deck that says otherwise warns. */
  readonly plane?: string | undefined;
  /** The seconds that Gmsh may take; 600 by default. */
  readonly timeLimit?: number | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
  /** Hears what is no fault but worth knowing, such as which parts of a deck are not read. */
  readonly onNote?: ((message: string) => void) | undefined;
}

/** Where files and Gmsh come from: Node, or the caller of `readMesh`. */
export interface MeshHost {
  /** Rejects with an `InputError` that names the file. */
  read(path: string): Promise<Uint8Array>;
  /** The files around a geometry. */
  filesAround(path: string): GeoFiles;
  mesh(sources: GeoSources, settings: MeshSettings, timeLimit: number): Promise<Meshed>;
}

/** A kind of file that gives a mesh. */
export interface MeshFormat {
  /** What messages call it. */
  readonly name: string;
  /** In lower case, the usual one first. */
  readonly extensions: readonly string[];
  /** Whether it is meshed, so that a size applies, or holds its cells already. */
  readonly isGeometry: boolean;
  /** Whether it takes the option `unit`. */
  readonly hasUnit?: boolean | undefined;
  /** Whether it takes the option `variables`. */
  readonly hasVariables?: boolean | undefined;
  read(path: string, options: MeshOptions, host: MeshHost): Promise<Mesh>;
}

/** Passes on what a reader has to say, with the file's name in front. */
export function remarksOn(file: string, { onWarning, onNote }: MeshOptions): Remarks {
  return {
    warn: (message, place = { file }) => onWarning?.(withPlace(message, place)),
    note: (message) => onNote?.(withPlace(message, { file })),
  };
}
