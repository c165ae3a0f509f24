import { extname } from 'node:path';
import { checkChoice, checkOptions, InputError } from '@mor/core';
import { readBytes } from '@mor/core/node';
import { readMsh } from '../io/msh/read.js';
import type { Mesh } from '../mesh.js';
import { raiseOrder } from '../refine/raise-order.js';
import { findNativeGmsh, nativeVersion } from './find-native.js';
import { meshGeometry } from './mesh-geometry.js';
import { showMessage } from './messages.js';
import { GeoSources } from './sources.js';
import { findWasmEngine } from './wasm-engine.js';

const ENGINES = ['auto', 'wasm', 'native'] as const;

/** How to mesh a geometry. */
export interface LoadMeshOptions {
  /** The largest element size, Gmsh's `-clmax`. */
  readonly size?: number | undefined;
  /** 1 or 2. A `.msh` file of order 1 is raised to order 2, with straight edges. */
  readonly order?: number | undefined;
  /** By default the highest that the geometry has. A mesh of another dimension is an error. */
  readonly dimension?: number | undefined;
  /** By default `MOR_MESHER`, else `'auto'`: WebAssembly where it is installed and able, and else native Gmsh. */
  readonly engine?: (typeof ENGINES)[number] | undefined;
  /** The seconds that Gmsh may take; 600 by default. */
  readonly timeLimit?: number | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** Reads a `.msh` file, or meshes a `.geo` file with Gmsh. Meshes are cached by the content of all files involved. */
export async function loadMesh(path: string, options: LoadMeshOptions = {}): Promise<Mesh> {
  checkOptions('loadMesh', options, ['size', 'order', 'dimension', 'engine', 'timeLimit', 'onWarning']);
  checkSettings(options);
  const extension = extname(path).toLowerCase();
  if (!/^\.(geo|geo_unrolled|msh[24]?)$/.test(extension)) {
    const cure = `To mesh a CAD file, write a .geo file with the line: Merge "part.step";`;
    throw new InputError(`expected a Gmsh geometry (.geo) or mesh (.msh). ${cure}`, { file: path });
  }
  const mesh = extension.startsWith('.msh') ? loadMsh(path, options) : await loadGeo(path, options);
  const { dimension = mesh.dimension } = options;
  if (mesh.dimension !== dimension) {
    const cure = `Ask for ${mesh.dimension}D, or use a geometry with a ${dimension}D physical group.`;
    throw new InputError(`its mesh is ${mesh.dimension}D, where ${dimension}D was asked for. ${cure}`, { file: path });
  }
  return mesh;
}

function checkSettings({ size, order, dimension, timeLimit }: LoadMeshOptions): void {
  const check = (value: number | undefined, isValid: (value: number) => boolean, rule: string): void => {
    if (value !== undefined && !isValid(value)) throw new InputError(`${rule}, not ${value}.`);
  };
  check(size, (h) => Number.isFinite(h) && h > 0, 'The element size must be a positive number');
  check(order, (p) => [1, 2].includes(p), 'The order of a mesh is 1 or 2');
  check(dimension, (d) => [1, 2, 3].includes(d), 'The dimension of a mesh is 1, 2 or 3');
  check(timeLimit, (seconds) => seconds > 0, 'The time limit must be a positive number of seconds');
}

function loadMsh(path: string, { size, order, onWarning }: LoadMeshOptions): Mesh {
  const mesh = readMsh(readBytes(path), { file: path, onWarning });
  if (size !== undefined)
    onWarning?.(`${path}: it is a mesh already, so the size ${size} has no effect. Give its .geo file to mesh again.`);
  if (order === 1 && mesh.order === 2)
    onWarning?.(`${path}: its cells have order 2, and keep it. Give its .geo file to mesh at order 1.`);
  return order === 2 ? raiseOrder(mesh) : mesh;
}

async function loadGeo(path: string, options: LoadMeshOptions): Promise<Mesh> {
  const { size, order, dimension, timeLimit = 600, onWarning } = options;
  const engine = options.engine ?? (process.env.MOR_MESHER || 'auto');
  checkChoice(options.engine ? 'The engine' : 'MOR_MESHER', engine, ENGINES);
  const sources = new GeoSources(path);
  const { mesh, warnings } = await meshGeometry(sources, { size, order, dimension }, engine, timeLimit);
  for (const warning of warnings) onWarning?.(showMessage(warning, sources));
  return mesh;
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
