import { TO_UNSTRUCTURED } from '../io/vtk/pieces.js';

const BY_GMSH = 'Convert it with: gmsh FILE -save -format msh41 -o new.msh';
const BY_MESHIO = 'Convert it with: meshio convert FILE new.vtu';
const AS_STEP = 'Export the part as STEP.';
const FILL = 'It has no cells inside. Give the CAD file that it came from, or fill it with tetrahedra in Gmsh.';

/** Files that people bring and that are not read: their extensions, what they are, and the way on. */
const OTHERS: readonly (readonly [extensions: string, name: string, cure: string])[] = [
  ['bdf nas fem', 'a Nastran deck', BY_GMSH],
  ['unv', 'an I-DEAS universal file', BY_GMSH],
  ['med rmed', 'a MED file', BY_GMSH],
  ['cgns', 'a CGNS file', BY_GMSH],
  ['e exo ex2 g', 'an Exodus file', BY_MESHIO],
  ['xdmf xmf', 'an XDMF file', BY_MESHIO],
  ['meshb', 'a binary Medit mesh', BY_MESHIO],
  ['vol', 'a Netgen mesh', BY_MESHIO],
  ['node ele', 'a TetGen mesh', BY_MESHIO],
  ['su2', 'an SU2 mesh', BY_MESHIO],
  ['cdb', 'an Ansys archive', 'Export the mesh as an Abaqus .inp deck.'],
  ['k key dyn', 'an LS-DYNA deck', 'Export the mesh as an Abaqus .inp deck.'],
  ['cae odb', 'an Abaqus database', 'Write the .inp deck of its job.'],
  ['frd', 'a CalculiX result', 'Give the .inp deck of its job.'],
  ['vtp vts vtr vti vtm pvtu pvd vtkhdf', 'a VTK file other than one unstructured grid', TO_UNSTRUCTURED],
  ['stl obj ply off 3mf', 'a surface of facets', FILL],
  ['sldprt sldasm x_t x_b sat ipt iam catpart prt fcstd f3d dwg dxf', "a CAD program's own file", AS_STEP],
  ['gz zip bz2 xz 7z', 'a compressed file', 'Unpack it first.'],
];

/** Says what a file of a format that is not read is, and what to do, if its extension tells. */
export function explainOtherFormat(path: string): string | undefined {
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '';
  const other = OTHERS.find(([extensions]) => extensions.split(' ').includes(extension));
  return other && `${other[1]} (.${extension}) is not supported. ${other[2]}`;
}
