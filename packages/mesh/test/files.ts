import { readdirSync, readFileSync } from 'node:fs';
import { readMesh } from '@mor/mesh';
import { bytes, rows } from './helpers.js';

/** Reads the first of some files that are in memory, and keeps what was said. */
export async function open(files, options = {}) {
  const warnings = [];
  const notes = [];
  const read = (path) => (typeof files[path] === 'string' ? bytes(files[path]) : files[path]);
  const listeners = { onWarning: (text) => warnings.push(text), onNote: (text) => notes.push(text) };
  const mesh = await readMesh(Object.keys(files)[0], read, { glue: false, ...listeners, ...options });
  return { mesh, warnings, notes };
}

/** The coordinates of the nodes of a group. */
export function pointsOfGroup(mesh, name, dimension?) {
  const points = rows(mesh.nodes, mesh.dimension);
  return Array.from(mesh.groupNodes(mesh.group(name, { dimension })), (node) => points[node]);
}

const folder = new URL('vtk-files/', import.meta.url);

/** What VTK wrote, by name. */
export const VTK_FILES = Object.fromEntries(
  readdirSync(folder)
    .filter((name) => /\.vt[uk]$/.test(name))
    .map((name) => [name, new Uint8Array(readFileSync(new URL(name, folder)))]),
);

/** Two unit cubes along x. */
export const BAR = `*HEADING
A bar, of 2 cells
*NODE, NSET=All
1, 0, 0, 0
2, 1, 0, 0
3, 1, 1, 0
4, 0, 1, 0
5, 0, 0, 1
6, 1, 0, 1
7, 1, 1, 1
8, 0, 1, 1
** The second cube
20, 2.0, 0, 0
30, 2.0, 1, 0
60, 2.0, 0, 1
70, 2.0, 1, 1
*ELEMENT, TYPE=C3D8, ELSET=Near
1, 1, 2, 3, 4, 5, 6, 7, 8
*ELEMENT, TYPE=C3D8, ELSET=Far
9, 2, 20, 30, 3,
6, 60, 70, 7
*NSET, NSET=Wall
1, 4, 5, 8
*SURFACE, NAME=Tip
Far, S4
`;

/** The bar twice, as Abaqus/CAE writes it. */
export const ASSEMBLY = `*Part, name="The bar"
${BAR}*End Part
*Assembly, name=Assembly
*Instance, name=Bar-1, part="the bar"
*End Instance
*Instance, name=Bar-2, part="The bar"
 5., 0., 0.
 5., 0., 0., 5., 0., 3., 90.
*End Instance
*Nset, nset=End, instance=Bar-2, generate
 20, 70, 10
*Elset, elset=End, instance=Bar-2
 9,
*Elset, elset=_Tops_S2, internal
 Bar-1.1, Bar-2.Far
*Surface, type=ELEMENT, name=Tops
_Tops_S2, S2
*End Assembly
`;

/** A unit square, with a triangle on its right side. */
export const MEDIT = `MeshVersionFormatted 2
# Made by hand
Dimension
2
Vertices 5
0 0 1
1 0 1
1 1 0
0 1 0
2e0 0.5 0
Corners 1 5
Edges
1
4 1 7
Quadrilaterals
1
1 2 3 4 1
Triangles 1
2 5 3 2
End
`;
