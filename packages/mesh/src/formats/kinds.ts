import { cad } from './cad.js';
import type { MeshFormat } from './format.js';
import { geo } from './geo.js';
import { inp } from './inp.js';
import { medit } from './medit.js';
import { msh } from './msh.js';
import { vtk } from './vtk.js';

/** Every kind of file that gives a mesh. */
export const MESH_FORMATS: readonly MeshFormat[] = [geo, cad, msh, inp, vtk, medit];

/** The format that a file's extension stands for. */
export function meshFormatOf(path: string): MeshFormat | undefined {
  const name = path.toLowerCase();
  return MESH_FORMATS.find(({ extensions }) => extensions.some((extension) => name.endsWith(extension)));
}
