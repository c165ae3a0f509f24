import { cad } from './cad.js';
import type { MeshFormat } from './format.js';
import { geo } from './geo.js';
import { msh } from './msh.js';

/** Every kind of file that gives a mesh. */
export const MESH_FORMATS: readonly MeshFormat[] = [geo, cad, msh];

/** The format that a file's extension stands for. */
export function meshFormatOf(path: string): MeshFormat | undefined {
  const name = path.toLowerCase();
  return MESH_FORMATS.find(({ extensions }) => extensions.some((extension) => name.endsWith(extension)));
}
