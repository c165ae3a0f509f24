import { defineCell } from '../elements/cell.js';
import { HEXAHEDRON, midpoints, quadrangleCentres } from '../elements/polytopes.js';
import { tensorProduct } from '../elements/shapes.js';
import { quad9 } from './quad9.js';

/** The triquadratic hexahedron. */
export const hex27 = defineCell({
  type: 'hex27',
  polytope: HEXAHEDRON,
  order: 2,
  innerNodes: [...midpoints(HEXAHEDRON), ...quadrangleCentres(HEXAHEDRON), [0, 0, 0]],
  shapes: (nodes) => tensorProduct(3, 2, nodes),
  faceCells: [quad9],
  msh: 12,
  vtk: {
    code: 29,
    nodes: [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26],
  },
});
