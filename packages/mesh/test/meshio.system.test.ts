import { execFileSync } from 'node:child_process';
import { expect, test } from '@jest/globals';
import { referenceElement, writeMsh, writeVtk, writeVtu } from '@mor/mesh';
import { CELL_TYPES, oneCell, rows, useFolder } from './helpers.js';

const { write } = useFolder('native');
// meshio cannot hold a prism with 15 nodes, and does not reorder one with 18.
const TYPES = CELL_TYPES.filter((type) => type !== 'prism15' && type !== 'prism18');
const NAMES = [
  ...['line', 'line3', 'triangle', 'triangle6', 'quad', 'quad8', 'quad9', 'tetra', 'tetra10'],
  ...['hexahedron', 'hexahedron20', 'hexahedron27', 'wedge'],
];
const READ = `
import json, sys, meshio
meshes = [meshio.read(path, "gmsh" if path.endswith("msh") else None) for path in sys.argv[1:]]
print(json.dumps([{
    "type": m.cells[0].type,
    "corners": m.points[m.cells[0].data[0]].tolist(),
    "u": m.point_data["u"].ravel().tolist() if "u" in m.point_data else None,
    "s": m.cell_data["s"][0].ravel().tolist() if "s" in m.cell_data else None,
} for m in meshes]))`;

test('meshio reads the same cells from our VTU, VTK and MSH files, and the fields', () => {
  const field = (type) => Array.from({ length: referenceElement(type).nodeCount }, (_, a) => Math.PI * a);
  const files = TYPES.flatMap((type) => {
    const mesh = oneCell(type);
    const data = {
      pointData: { u: { components: 1, values: field(type) } },
      cellData: { s: { components: 3, values: [1, 2, 3] } },
    };
    return [
      write(`${type}.vtu`, writeVtu(mesh, data)),
      write(`${type}.vtk`, writeVtk(mesh, data)),
      write(`${type}.msh`, writeMsh(mesh)),
    ];
  });
  const read = JSON.parse(
    execFileSync(process.env.MOR_PYTHON ?? 'python3', ['-c', READ, ...files], { encoding: 'utf8' }),
  );
  TYPES.forEach((type, i) => {
    // meshio turns Gmsh's node order into VTK's by its own tables.
    const [vtu, vtk, msh] = read.slice(3 * i);
    // It also mirrors a linear wedge, for older versions of VTK. The coordinates of VTK 9.7 are Gmsh's.
    const corners = type === 'prism6' ? [0, 2, 1, 3, 5, 4].map((a) => msh.corners[a]) : msh.corners;
    expect(vtu).toEqual({ type: NAMES[i], corners, u: field(type), s: [1, 2, 3] });
    expect(vtk).toEqual(vtu);
    const { nodes, dimension } = referenceElement(type);
    expect(msh.corners.slice(0, 8)).toEqual(
      rows(nodes, dimension)
        .map((x) => [...x, 0, 0].slice(0, 3))
        .slice(0, 8),
    );
  });
});
