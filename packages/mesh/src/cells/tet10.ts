import { defineCell } from '../elements/cell.js';
import { midpoints, TETRAHEDRON } from '../elements/polytopes.js';
import { quadraticSimplex } from '../elements/shapes.js';
import { tri6 } from './tri6.js';

/** The quadratic tetrahedron. */
export const tet10 = defineCell({
  type: 'tet10',
  polytope: TETRAHEDRON,
  order: 2,
  innerNodes: midpoints(TETRAHEDRON),
  shapes: () => quadraticSimplex(3, TETRAHEDRON.edges),
  faceCells: [tri6],
  msh: 11,
  vtk: { code: 24, nodes: [0, 1, 2, 3, 4, 5, 6, 7, 9, 8] },
});
