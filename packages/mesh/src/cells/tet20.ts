import { defineCell } from '../elements/cell.js';
import { cubicSimplex, thirds } from '../elements/cubic.js';
import { TETRAHEDRON } from '../elements/polytopes.js';
import { tri10 } from './tri10.js';

const { vertices, faces } = TETRAHEDRON;
const faceCentres = faces.map((face) => [0, 1, 2].map((k) => face.reduce((sum, a) => sum + vertices[a][k], 0) / 3));

/** The cubic tetrahedron. */
export const tet20 = defineCell({
  type: 'tet20',
  polytope: TETRAHEDRON,
  order: 3,
  innerNodes: [...thirds(TETRAHEDRON), ...faceCentres],
  shapes: (nodes) => cubicSimplex(3, nodes),
  faceCells: [tri10],
  msh: 29,
  vtk: { code: 71, nodes: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 10, 15, 14, 13, 12, 17, 19, 18, 16] },
});
